// What a researcher asks of a model: other protocols, scores for given facts, and a table over seeds and variants.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { benchmarkText } from '../../src/cli/benchmark-text.js';
import { pairedBootstrap } from '../../src/evaluation/bootstrap.js';
import { classification } from '../../src/evaluation/classification.js';
import { benchmark, evaluate, explain, learn, load, loadModel, scoreEntities, scoreFacts } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { fileOf, fixture, folderOf, lacuna, lacunaJson, lineOf, listener, tableOf } from '../helpers/environment.js';
import { forSeeds, range } from '../helpers/random-programs.js';

const [DATA, MODEL] = [fixture('models/kinship'), fixture('models/v3-kinship-ranking')];
const ONE = { threads: 1 };
let dataset, model, known, entities;
beforeAll(async () => {
  [dataset, model] = [await load(DATA), await loadModel(MODEL)];
  known = new Set(['train', 'valid', 'test'].flatMap((part) => [...dataset.facts(part)].map(lineOf)));
  entities = [...dataset.content.names.entities];
});

const mean = (values) => values.reduce((sum, own) => sum + own) / values.length;
const isKnown = ({ ask, ...fact }, entity) => known.has(lineOf({ ...fact, [ask]: entity }));

/** Counts, among the scores of all entities, the given rivals that beat the answer. */
function naiveRank({ head, relation, tail, ask }, rivals) {
  const { scores } = scoreEntities(dataset, model, ask === 'tail' ? { head, relation } : { relation, tail });
  const [own, ...others] = [{ head, tail }[ask], ...rivals].map((name) => scores[entities.indexOf(name)]);
  return 1 + others.filter((other) => other > own).length + others.filter((other) => other === own).length / 2;
}

async function expectRanks(options, rivalsOf) {
  const { ranks, metrics } = await evaluate(dataset, model, { ...options, ...ONE, ranks: true });
  expect(ranks).toHaveLength(2 * [...dataset.facts('test')].length);
  expect(ranks.map(({ rank }) => rank)).toEqual(ranks.map((query) => naiveRank(query, rivalsOf(query))));
  expect(metrics.both.mrr).toBeCloseTo(mean(ranks.map(({ rank }) => 1 / rank)), 9);
  return ranks;
}

describe('protocols', () => {
  const wrong = (query, names = entities) => names.filter((name) => !isKnown(query, name));

  it('ranks against all entities', () => expectRanks({}, wrong));

  it('ranks against a list', () => {
    const candidates = entities.filter((_, i) => i % 3 === 0);
    return expectRanks({ candidates }, (query) => wrong(query, candidates));
  });

  it('ranks against those that training has at that end', () =>
    expectRanks({ typed: 'relation' }, (query) => {
      const own = [...dataset.facts('train')].filter(({ relation }) => relation === query.relation);
      return wrong(query, [...new Set(own.map((fact) => fact[query.ask]))]);
    }));

  it("takes each query's given negatives as they are, and refuses a query that has none", async () => {
    const negativesOf = (query) => entities.slice(0, 9).filter((name) => name !== query[query.ask]);
    const queryNegatives = [...dataset.facts('test')].flatMap((fact) =>
      ['head', 'tail'].map((ask) => ({ ...fact, ask, negatives: negativesOf({ ...fact, ask }) })),
    );
    await expectRanks({ queryNegatives }, negativesOf);
    await expect(evaluate(dataset, model, { queryNegatives: queryNegatives.slice(1) })).rejects.toThrow(
      /no negatives are given for the head/,
    );
  });

  it('samples wrong answers only, and as many as asked', async () => {
    const all = await expectRanks({ sampledNegatives: entities.length }, wrong);
    const { ranks } = await evaluate(dataset, model, { sampledNegatives: 2, ranks: true, ...ONE });
    expect(ranks.filter(({ rank }, i) => rank > Math.min(3, all[i].rank))).toEqual([]);
    expect(ranks.some(({ rank }, i) => rank < all[i].rank)).toBe(true);
  });

  it('puts each query in the category of its relation and in the range of its degree', async () => {
    const train = 'a\tone\tb\nc\tone\td\na\tmany\tb\na\tmany\tc\na\tmany\td\n';
    const small = await load(folderOf({ 'train.tsv': train, 'test.tsv': 'b\tone\ta\nb\tmany\tc\n' }));
    const { categories, degrees } = await evaluate(small, await learn(small, ONE), ONE);
    expect(categories.map(({ category, both }) => [category, both.queries])).toEqual([
      ['1-1', 2],
      ['1-N', 2],
    ]);
    expect(degrees.map(({ from, to, queries }) => [from, to, queries])).toEqual([
      [1, 3, 3],
      [4, 15, 1],
    ]);
  });
});

it('gives as AUC the share of pairs in the right order, and the average precision of a small case', () => {
  forSeeds(20, (random) => {
    const [right, wrong] = [0, 1].map(() => range(1 + random.below(9)).map(() => random.below(5) / 4));
    const pairs = right.flatMap((a) => wrong.map((b) => (a > b ? 1 : a === b ? 0.5 : 0)));
    expect(classification(right, wrong).auc).toBeCloseTo(mean(pairs), 9);
  });
  expect(classification([0.9, 0.5], [0.7, 0.1]).averagePrecision).toBeCloseTo((1 + 2 / 3) / 2, 9);
});

describe('scores for given facts', () => {
  it('are the ranks of evaluate and the probabilities of explain, in the given order', async () => {
    const facts = [...dataset.facts('test')].reverse();
    const [scored, { ranks }] = [
      await scoreFacts(dataset, model, facts, ONE),
      await evaluate(dataset, model, { ranks: true, ...ONE }),
    ];
    const rankOf = (fact, ask) => ranks.find((own) => own.ask === ask && lineOf(own) === lineOf(fact)).rank;
    expect(scored.map((own) => [lineOf(own), own.headRank, own.tailRank])).toEqual(
      facts.map((fact) => [lineOf(fact), rankOf(fact, 'head'), rankOf(fact, 'tail')]),
    );
    for (const own of scored.slice(0, 5))
      expect(own.probability).toBeCloseTo(explain(dataset, model, own).probability, 6);
  });

  it('keep the row of a fact with an unknown name, and warn of it', () => {
    const [[fact], out] = [dataset.facts('test'), join(folderOf(), 'scores.csv')];
    const facts = fileOf('facts.tsv', tableOf([{ ...fact, tail: 'Nobody' }, fact]));
    expect(lacuna('predict', DATA, '--model', MODEL, '--facts', facts, '--out', out).stderr).toMatch(
      /Nobody.*1 fact gets no score/,
    );
    const rows = readFileSync(out, 'utf8').trimEnd().split(/\r?\n/);
    expect(rows.slice(1)).toEqual([expect.stringMatching(/Nobody,+$/), expect.stringMatching(/,0\.\d+,/)]);
  });
});

describe('benchmark', () => {
  const SMALL = { paths: 4, queries: 20, epochs: 2, rerank: false, ...ONE };
  const variants = { default: {}, 'short_%': { pathLength: 1 } };
  const figures = ({ rows }) => rows.map((row) => ({ ...row, seconds: undefined }));

  it('gives the mean of separate runs, and resumes to the same table', async () => {
    const whole = await benchmark({ kinship: dataset }, { ...SMALL, seeds: 2, variants });
    const alone = [];
    for (const seed of [1, 2])
      alone.push((await evaluate(dataset, await learn(dataset, { ...SMALL, seed }), ONE)).metrics.both.mrr);
    const [first, second] = whole.rows;
    expect(first.mrr.mean).toBeCloseTo(mean(alone), 9);
    expect(first.mrr.deviation).toBeCloseTo(Math.abs(alone[0] - alone[1]) / Math.SQRT2, 9);
    expect(second.gain.difference).toBeCloseTo(second.mrr.mean - first.mrr.mean, 9);

    let runs = 0;
    const advance = () => {
      // A checkpoint keeps nothing of its first second.
      if (runs === 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1100);
      if (++runs === 3) throw new Error('interrupted');
    };
    const options = { ...SMALL, seeds: 2, variants, checkpoint: join(folderOf(), 'runs') };
    const progress = { ...listener(), start: () => ({ advance, finish() {} }) };
    await expect(benchmark({ kinship: dataset }, { ...options, progress })).rejects.toThrow('interrupted');
    const resumed = await benchmark({ kinship: dataset }, { ...options, resume: true });
    expect([resumed.resumed, figures(resumed), existsSync(options.checkpoint)]).toEqual([3, figures(whole), false]);

    expect(benchmarkText(whole, 'latex', '')).toMatch(
      /\\caption\{.*filtered by train.*\}[^]*kinship & short\\_\\% & 0\.\d{3} \$\\pm\$/,
    );
    expect(benchmarkText(whole, 'csv', '').split('\n')).toHaveLength(3);
  });

  it('takes variants as flags, and run names it when it is given two benchmarks', () => {
    const small = ['--paths', '4', '--queries', '20', '--no-rerank', '--threads', '1'];
    const { rows } = lacunaJson(
      'benchmark',
      DATA,
      ...small,
      '--seeds',
      '1',
      '--variants',
      'default,path-length=1+no-values',
    );
    expect(rows[1].gain.difference).not.toBe(0);
    const other = folderOf({ 'train.tsv': 'a\tr\tb\n', 'test.tsv': 'b\tr\ta\n' });
    expect(lacuna('run', DATA, other, ...small, '--skip', 'complete', '--out', folderOf()).stderr).toContain(
      'lacuna benchmark',
    );
  });

  it('finds a difference about as often as its p-value says, where there is none', () => {
    const random = new Random(1);
    const ps = range(100).map(
      () =>
        pairedBootstrap(
          range(40).map(() => random.next() - 0.5),
          random,
        ).p,
    );
    expect(Math.abs(ps.filter((p) => p < 0.2).length - 20)).toBeLessThan(10);
    expect(
      pairedBootstrap(
        range(40).map(() => random.next()),
        random,
      ).p,
    ).toBeLessThan(0.002);
  });
});
