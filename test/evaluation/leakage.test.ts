import { expect, it } from 'vitest';
import { evaluate, learn, load, split } from '../../src/index.js';
import { fixture, listener } from '../helpers/environment.js';

it('warns where a model was trained on the facts that it ranks, and not where it was not', async () => {
  const all = await load(fixture('models/facts.tsv'));
  const parts = split(all);
  const warningsOf = async (training) => {
    const progress = listener();
    await evaluate(parts, await learn(training, { paths: 5 }), { progress });
    return progress.warnings;
  };
  expect(await warningsOf(parts)).toEqual([]);
  expect(await warningsOf(all)).toEqual([expect.stringContaining('trained on the test facts that it ranks')]);
  expect(await warningsOf(split(all, { seed: 2 }))).toEqual([
    expect.stringContaining('If any test fact was among them'),
  ]);
});
