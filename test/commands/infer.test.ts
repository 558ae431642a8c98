import { expect, it } from 'vitest';
import { infer, load, parseRules } from '../../src/index.js';

it.each([{ redis: 'redis://127.0.0.1:1' }, { resume: true }])(
  'refuses %o for MAP, which is one task',
  async (flags) => {
    const graph = await load([{ head: 'a', relation: 'r', tail: 'b' }]);
    await expect(infer(graph, parseRules('1 r(x,y) => r(y,x)'), flags)).rejects.toThrow(/is one task/);
  },
);
