import { beforeAll, describe, expect, it } from 'vitest';
import { World } from '../../../src/graph/world.js';
import { evaluate, explain, learn, load, loadModel, run, split } from '../../../src/index.js';
import { columnsOf, Likeness } from '../../../src/ranker/shortlist/likeness.js';
import { Nearness } from '../../../src/ranker/shortlist/nearness.js';
import { Random } from '../../../src/support/random.js';
import { folderOf, listener, tableOf } from '../../helpers/environment.js';
import { forSeeds, randomGraph, range } from '../../helpers/random-programs.js';

it('spreads PageRank as power iteration does, within its tolerance', () => {
  forSeeds(20, (random) => {
    const { graph, facts } = randomGraph(random, 10, 2, 0.12);
    const edges = facts.flatMap(([head, , tail]) => [
      [head, tail],
      [tail, head],
    ]);
    const source = edges[0][0];
    let ranks = range(10).map(() => 0);
    for (let step = 0; step < 100; step++)
      ranks = range(10).map(
        (to) =>
          (to === source ? 0.2 : 0) +
          edges.reduce((sum, [from, own]) => sum + (own === to ? (0.8 * ranks[from]) / graph.degree(from) : 0), 0),
      );
    const nearness = new Nearness(new World(graph));
    nearness.spreadFrom(source);
    for (const entity of range(10))
      expect(Math.abs(nearness.rankAt(nearness.met.find(entity)) - ranks[entity])).toBeLessThanOrEqual(
        3e-4 * graph.degree(entity),
      );
  });
});

it('finds peers whose cosines and coefficients are those of the written-out vectors', () => {
  forSeeds(15, (random) => {
    const { graph } = randomGraph(random, 10, 2, 0.2);
    const population = range(10).filter((entity) => graph.degree(entity) > 0).length;
    const vectorOf = (entity) =>
      range(40).map((i) =>
        graph.hasEdge(entity, i % 4, i >> 2) ? Math.log(population / graph.fanOut(i >> 2, (i % 4) ^ 1)) : 0,
      );
    const product = (a, b) => vectorOf(a).reduce((sum, value, i) => sum + value * vectorOf(b)[i], 0);
    const { entities, cosines, ridge } = columnsOf(new Likeness(graph).peersOf(0, new World(graph)));
    expect([...entities].sort()).toEqual(range(10).filter((other) => other > 0 && product(0, other) > 0));
    entities.forEach((peer, i) => {
      expect(cosines[i]).toBeCloseTo(product(0, peer) / Math.sqrt(product(0, 0) * product(peer, peer)), 4);
      expect(entities.reduce((sum, other, j) => sum + ridge[j] * product(peer, other), 10 * ridge[i])).toBeCloseTo(
        product(0, peer),
        3,
      );
    });
  });
});

describe('with a second stage', () => {
  // People like six of the ten things of their group. A first stage with paths of one step cannot see that.
  const SETTINGS = { pathLength: 1, constantRules: false, values: false };
  const read = (part) => tableOf(dataset.facts(part));
  let dataset, model;
  beforeAll(async () => {
    const random = new Random(1);
    const likes = range(300).flatMap((i) =>
      [...random.permutation(10).subarray(0, 6)].map((j) => ({
        head: `p${i}`,
        relation: 'likes',
        tail: `t${10 * (i % 15) + j}`,
      })),
    );
    dataset = split(await load(likes), { validShare: 0.15 });
    model = await learn(dataset, { ...SETTINGS, threads: 1 });
  });

  it('ranks better than without it', async () => {
    const [both, first] = [await evaluate(dataset, model), await evaluate(dataset, model, { rerank: false })];

    expect(both.metrics.both.mrr).toBeGreaterThan(first.metrics.both.mrr + 0.3);
  });

  it('learns the same model on two threads', async () => {
    expect(await learn(dataset, { ...SETTINGS, threads: 2 })).toEqual(model);
  });

  it('scores a query the same whatever the test file holds', async () => {
    const [shared] = read('test').split('\n');
    const relation = shared.split('\t')[1];
    const scoresWith = async (others) => {
      const own = await load(
        folderOf({ 'train.tsv': read('train'), 'valid.tsv': read('valid'), 'test.tsv': `${shared}\n${others}` }),
      );
      const [{ tails }] = (await evaluate(own, model, { rankings: true })).rankings;
      return Object.fromEntries(
        tails
          .filter(({ entity }) => !entity.startsWith('new'))
          .slice(0, 40)
          .map(({ entity, score }) => [entity, score]),
      );
    };
    const alone = await scoresWith('');
    expect(Object.keys(alone).length).toBeGreaterThan(20);
    expect(
      await scoresWith(
        range(10)
          .map((i) => `new${i}\t${i % 2 ? relation : 'other'}\tnewer${i}\n`)
          .join(''),
      ),
    ).toMatchObject(alone);
  });

  it('explains a score in parts that add up, and names the peers', () => {
    const all = [...dataset.facts('test'), ...dataset.facts()]
      .filter((_, i) => i % 15 === 0)
      .map((fact) => explain(dataset, model, fact));
    for (const { score, contributions } of all)
      expect(contributions.reduce((sum, { value }) => sum + value, 0)).toBeCloseTo(score, 4);
    const alike = all
      .flatMap(({ contributions }) => contributions)
      .find(({ rule }) => /is like \S+ and \S+, which both have/.test(rule));
    expect(alike.facts).toHaveLength(2);
  });

  it('warns that the validation facts cannot judge it', async () => {
    const progress = listener();
    await evaluate(dataset, model, { split: 'valid', progress });
    expect(progress.warnings.join()).toContain('fitted on the validation facts');
  });

  it('ranks a graph of other entities as it ranks its own', async () => {
    const renamed = (part) => read(part).replace(/^(\S+)(\t\S+\t)(\S+)$/gm, 'other$1$2other$3');
    const [inference, out] = [
      folderOf({ 'train.tsv': renamed('train'), 'valid.tsv': renamed('valid'), 'test.tsv': renamed('test') }),
      folderOf(),
    ];
    const { metrics, protocol } = await run(dataset, out, { ...SETTINGS, skip: 'complete', inference });
    const own = await evaluate(dataset.heldOutAsTest(), await loadModel(out));
    expect([protocol.facts, metrics]).toEqual([450, own.metrics]);
  });
});
