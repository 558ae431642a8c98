import { expect, it } from 'vitest';
import { TupleSet } from '../../src/support/tuple-set.js';
import { forSeeds, range } from '../helpers/random-programs.js';

it('holds what a plain set does after random additions and removals', () => {
  forSeeds(30, (random) => {
    const [fast, plain] = [new TupleSet(2), new Set()];
    for (let i = 0; i < 600; i++) {
      fast.key.set([random.below(15) - 3, random.below(15)]);
      const key = fast.key.join();
      expect(fast.find() >= 0).toBe(plain.has(key));
      if (random.next() < 0.4) expect(fast.remove()).toBe(plain.delete(key));
      else {
        fast.add();
        plain.add(key);
      }
    }
    expect(
      range(fast.size)
        .map((id) => `${fast.at(id, 0)},${fast.at(id, 1)}`)
        .sort(),
    ).toEqual([...plain].sort());
  });
});
