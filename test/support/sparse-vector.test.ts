import { expect, it } from 'vitest';
import { HashedVector, SparseVector } from '../../src/support/sparse-vector.js';
import { forSeeds, range } from '../helpers/random-programs.js';

it.each([SparseVector, HashedVector])('sums as a Map does, use after use: %o', (Vector) => {
  forSeeds(10, (random) => {
    const vector = new Vector(1000);
    for (const count of [5, 900, 0, 40]) {
      const sums = new Map();
      vector.clear();
      for (const key of range(count).map(() => random.below(1000))) {
        sums.set(key, (sums.get(key) ?? 0) + key + 1);
        const slot = vector.add(key, key + 1);
        expect(vector.keys[slot]).toBe(key);
      }
      expect([...vector.keys.subarray(0, vector.size)]).toEqual([...sums.keys()]);
      expect(range(1000).map((key) => vector.get(key))).toEqual(range(1000).map((key) => sums.get(key) ?? 0));
    }
  });
});
