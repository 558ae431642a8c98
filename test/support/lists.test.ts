import { expect, it } from 'vitest';
import { risingOrder } from '../../src/support/lists.js';
import { Random } from '../../src/support/random.js';

it('orders numbers as a comparison sort does, however they tie or are skewed', () => {
  const random = new Random(1);
  const kinds = [() => random.next() - 0.5, () => random.below(4), () => 2 ** (600 * random.next() - 300), () => 7];
  for (const draw of kinds) {
    for (const length of [0, 1, 24, 25, 3000]) {
      const values = Float64Array.from({ length }, draw);
      expect([...risingOrder(values)]).toEqual([...values.keys()].sort((a, b) => values[a] - values[b]));
    }
  }
});
