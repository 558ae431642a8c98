import { expect, it } from 'vitest';
import { marginalMetrics } from '../../src/evaluation/marginals.js';

it('scores marginals, with ties entering together', () => {
  expect(marginalMetrics([0.9, 0.5, 0.5, 0.1], [true, true, false, false])).toEqual({
    auc: expect.closeTo(5 / 6),
    cll: expect.closeTo(Math.log(0.45) / 2),
  });
});
