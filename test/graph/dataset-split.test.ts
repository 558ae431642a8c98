import { expect, it } from 'vitest';
import { load, split, stats } from '../../src/index.js';
import { range } from '../helpers/random-programs.js';

it('holds out at most 20,000 facts in each part, unless a share is given', async () => {
  const dataset = await load(
    range(250_000).map((i) => ({ head: `a${i % 500}`, relation: 'r', tail: `b${Math.floor(i / 500)}` })),
  );
  expect(stats(split(dataset, { testShare: 0.1 })).parts).toEqual({ train: 205_000, valid: 20_000, test: 25_000 });
});
