import { describe, expect, it } from 'vitest';
import { evaluate, load, parseRules } from '../../src/index.js';
import { factsOf, folderOf, tableOf } from '../helpers/environment.js';

describe('evaluate', () => {
  const modelOf = (text) => ({
    scorer: 'mln4kb',
    rules: parseRules(text),
    settings: {},
    training: { facts: 0, entities: 0, relations: 0, sha256: '' },
    learningCurve: [],
  });
  const benchmark = (parts) =>
    load(
      folderOf(
        Object.fromEntries(Object.entries(parts).map(([part, text]) => [`${part}.tsv`, tableOf(factsOf(text))])),
      ),
    );

  it('gives a model that scores everything alike the mean rank, not the first', async () => {
    const dataset = await benchmark({ train: 'a s b, c s d, e s e', test: 'a r c' });
    expect((await evaluate(dataset, modelOf(''))).metrics.both).toMatchObject({ meanRank: 3, hits1: 0 });
  });

  it('filters an answer that is only in the validation file, and counts unseen names', async () => {
    const dataset = await benchmark({
      train: 'a s b, a s c, a t b, b r c',
      valid: 'a r b',
      test: 'a r c, new r newer',
    });
    const { metrics, protocol } = await evaluate(dataset, modelOf('1 s(x,y) => r(x,y)\n1 t(x,y) => r(x,y)'));
    expect(metrics.tail.hits1).toBe(0.5);
    expect(protocol.unseen).toBe(1);
  });
});
