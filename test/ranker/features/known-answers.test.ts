import { expect, it } from 'vitest';
import { KnownAnswers } from '../../../src/ranker/features/known-answers.js';
import { graphOf, range } from '../../helpers/random-programs.js';

it('at a hub, a query knows its answers', () => {
  const known = new KnownAnswers(graphOf([[1, 0, 3], ...range(40_000).map((i) => [0, 0, 2 * i])], 80_000, 1));
  const answers = (source) => (known.take(source, 0), range(6).filter((entity) => known.has(entity)));
  expect([1, 0, 2, 1].map(answers)).toEqual([[3], [0, 2, 4], [], [3]]);
});
