import { expect, it } from 'vitest';
import { FactList } from '../../../src/graph/fact-list.js';
import { evaluate, learn, load } from '../../../src/index.js';
import { linkedRate } from '../../../src/ranker/training/linked-rate.js';
import { Random } from '../../../src/support/random.js';
import { fixture } from '../../helpers/environment.js';
import { graphOf, range } from '../../helpers/random-programs.js';

it('thins nothing where every pair is linked, and ranks well there', async () => {
  const dataset = await load(fixture('graphs/dense'));
  const model = await learn(dataset, { effort: 'quick', paths: 30, threads: 1 });
  expect(model.settings.linkedRate).toBe(1);
  expect((await evaluate(dataset, model)).metrics.both.mrr).toBeGreaterThan(0.88);
});

it('thins where half of the training facts are linked and no validation fact is', () => {
  const graph = graphOf(
    range(1000).flatMap((i) => [[i, 0, 1000 + i], ...(i % 3 ? [] : [[i, 1, 1000 + i]])]),
    2000,
    2,
  );
  const valid = new FactList(Int32Array.from(range(300).flatMap((i) => [i, 0, 1500 + i])));
  expect(linkedRate(graph, valid, new Random(1))).toBeCloseTo(5 / 305, 2);
});
