import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { Violations } from '../../src/counting/violations.js';
import { withoutComments } from '../../src/formats/program-parser.js';
import { World } from '../../src/graph/world.js';
import { complete, explain, learn, load, split, stats } from '../../src/index.js';
import { AppliedRanking } from '../../src/jobs/applied-ranking.js';
import { CalibrationSampler } from '../../src/learning/calibration-sample.js';
import { BodySize } from '../../src/mining/body-size.js';
import { ceilingsOf, probabilityOf } from '../../src/scoring/calibration.js';
import { KnownAnswers } from '../../src/scoring/known-answers.js';
import { PAIR_WIDTH, PairScorer, View } from '../../src/scoring/pair-scorer.js';
import { folderOf, lacuna, lacunaJson, lineOf } from '../helpers/environment.js';
import { forSeeds, graphOf, randomClause, range, violated } from '../helpers/random-programs.js';

const atom = (relation, head, tail) => ({ relation, head, tail });
/** 1(x,a) ^ 2(a,y) => 0(x,y) */
const CHAIN = {
  head: [atom(0, 0, 1)],
  body: [atom(1, 0, 2), atom(2, 2, 1)],
  variableCount: 3,
  constants: [],
  distinct: false,
};

describe('on a generated graph', () => {
  let folder, dataset, model;
  beforeAll(async () => {
    folder = folderOf();
    lacunaJson('generate', 'scale', '--facts', '8000', '--out', folder);
    dataset = await load(folder);
    model = await learn(dataset, { paths: 20, queries: 300 });
  });

  it('has just the facts asked for, and a hub', () => {
    const { facts, duplicates, byRelation } = stats(dataset);
    expect([facts, duplicates]).toEqual([8000, 0]);
    expect(byRelation.find(({ relation }) => relation === 'isA')).toMatchObject({
      tails: 1,
      heads: expect.toSatisfy((heads) => heads > 800),
    });
    expect(lacuna('generate', 'scale', '--entities', '50', '--out', folder).stderr).toContain('--facts');
  });

  it('finds nearly what asking every query finds, with the probabilities that explain gives', async () => {
    const [usual, all] = [
      await complete(dataset, { model, patience: 50 }),
      await complete(dataset, { model, patience: 1e9 }),
    ];
    expect(all.passedOver).toBe(0);
    expect(usual.passedOver).toBeGreaterThan(3000);
    expect(all.facts).toEqual(expect.arrayContaining(usual.facts));
    expect(usual.facts.length).toBeGreaterThan(0.9 * all.facts.length);
    expect(new Set(all.facts.map(lineOf)).size).toBe(all.facts.length);
    for (const fact of usual.facts.filter((_, i) => i % 40 === 0))
      expect(explain(dataset, model, fact).probability).toBe(fact.probability);
    const hidden = new Set(readFileSync(join(folder, 'truth/hidden.tsv'), 'utf8').split('\n'));
    expect(usual.facts.filter((fact) => hidden.has(lineOf(fact))).length).toBeGreaterThan(
      Math.max(0.8 * usual.facts.length, hidden.size / 3),
    );
  });

  it('calibrates on the candidates of a hub, however few queries it asks', () => {
    const applied = new AppliedRanking(dataset, model, { progress: { warn() {} } });
    const scorer = new PairScorer(applied.evidence, true).use(applied.parts(applied.names.relations.find('isA')));
    const untyped = readFileSync(join(folder, 'truth/hidden.tsv'), 'utf8').match(/\tisA\t/g).length;
    forSeeds(5, (random) => {
      const { views, weights } = new CalibrationSampler(scorer).sample([[], []], 0.04, random);
      const atHub = weights.filter((_, pair) => {
        const [tail, head] = [pair * PAIR_WIDTH, pair * PAIR_WIDTH + View.Count];
        return views[head + View.Known] > 0 && views[tail + View.Confidence] > 0.5;
      });
      expect(atHub.length).toBeGreaterThan(15);
      expect(atHub.reduce((sum, weight) => sum + weight, 0) / untyped).toSatisfy((ratio) => ratio > 0.5 && ratio < 2);
    });
  });
});

it('holds out at most 20,000 facts in each part, unless a share is given', async () => {
  const dataset = await load(
    range(250_000).map((i) => ({ head: `a${i % 500}`, relation: 'r', tail: `b${Math.floor(i / 500)}` })),
  );
  expect(stats(split(dataset, { testShare: 0.1 })).parts).toEqual({ train: 205_000, valid: 20_000, test: 25_000 });
});

it('gives little to a second answer where hardly any entity has one, and to a fact that no rule reaches', () => {
  const graph = graphOf(
    range(1999).map((i) => [i, 0, i % 3]),
    1999,
    1,
  );
  const scale = { weights: range(17).map((i) => (i === 0 ? 9 : 0)), factor: 1, ceilings: ceilingsOf(graph, 0) };
  const probability = (confidence, tails, heads) =>
    probabilityOf(Float64Array.of(0, 0, 0, confidence, tails, 0, 0, 0, 0, heads), 0, scale);
  expect([probability(0.5, 0, 600), probability(0.5, 1, 600), probability(0, 0, 600)]).toEqual([0.999, 0.1, 0.25]);
});

describe('at a hub', () => {
  it('a join counts as enumeration does', () => {
    const entities = 80;
    forSeeds(60, (random) => {
      const near = () => random.below(4);
      const spokes = range(entities).flatMap((i) =>
        [
          [0, 1, i],
          [i, 0, 1],
          [2, 0, i],
        ].filter(() => random.next() < 0.9),
      );
      const facts = [...spokes, ...range(20).map(() => [near(), random.below(2), near()])];
      const world = new World(graphOf(facts, entities, 2));
      const [head, relation, tail] = [near(), random.below(2), near()];
      if (!world.isTrue(tail, relation, head)) world.overlay.flip(world.overlay.atom(tail, relation, head));
      const clause = { ...randomClause(random, entities, 2), variableCount: 2, constants: [near()] };
      clause.body = range(3).map(() => atom(random.below(2), random.below(3), random.below(3)));
      clause.head = [atom(random.below(2), random.below(3), random.below(3))];
      expect(new Violations(world, [clause]).all(0)).toBe(
        violated(clause, entities, (...fact) => world.isTrue(...fact)).length,
      );
    });
  });

  it('a join goes by the narrow side, though the averages favour the other', () => {
    const facts = [
      ...range(50_000).flatMap((i) => [
        [0, 1, i],
        [i + 1, 1, i],
      ]),
      ...range(30).map((i) => [i, 2, 7]),
    ];
    const violations = new Violations(new World(graphOf(facts, 50_001, 3)), [CHAIN]);
    let found;
    violations.around(0, 0, 7, false, (_clause, count) => (found = count));
    expect([found, violations.meter.rows]).toEqual([30, 31]);
  });

  it('mining counts a body as a set of pairs does', () => {
    forSeeds(3, (random) => {
      const entities = 25_000;
      const ends = range(6).map((middle) => range(entities).filter(() => random.next() < (middle < 3 ? 0.5 : 0.01)));
      const middles = range(20).map(() => range(6).filter(() => random.next() < 0.4));
      const facts = [
        middles.flatMap((own, x) => own.map((a) => [x, 1, a])),
        ends.flatMap((own, a) => own.map((y) => [a, 2, y])),
      ].flat();
      const expected = middles.reduce((sum, own) => sum + new Set(own.flatMap((a) => ends[a])).size, 0);
      expect(new BodySize(new World(graphOf(facts, entities, 3))).count(CHAIN, 0)).toBe(expected);
    });
  });

  it('a query knows its answers', () => {
    const known = new KnownAnswers(graphOf([[1, 0, 3], ...range(40_000).map((i) => [0, 0, 2 * i])], 80_000, 1));
    const answers = (source) => (known.take(source, 0), range(6).filter((entity) => known.has(entity)));
    expect([1, 0, 2, 1].map(answers)).toEqual([[3], [0, 2, 4], [], [3]]);
  });
});

it('blanks comments line by line, so that no file need fit in one string', () => {
  expect(withoutComments(['a /* b', 'c // d', 'e */ f "//" // g', 'h /**/ i /* j'])).toEqual([
    'a',
    '',
    'f "//"',
    'h  i /* j',
  ]);
});
