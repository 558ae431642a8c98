import { expect, it } from 'vitest';
import { bestCandidates } from '../../../src/evaluation/best-candidates.js';
import { backward, forward } from '../../../src/graph/direction.js';
import { Common, FeatureLayout } from '../../../src/ranker/features/layout.js';
import { RuleScorer } from '../../../src/ranker/rule-scorer.js';
import { RelationLearner } from '../../../src/ranker/training/relation-learner.js';
import { Random } from '../../../src/support/random.js';
import { graphOf, range } from '../../helpers/random-programs.js';

const SETTINGS = {
  seed: 1,
  pathLength: 2,
  paths: 10,
  pathWork: 1000,
  queries: 500,
  linkedRate: 1,
  constantRules: false,
  optimizer: 'adagrad',
  learningRate: 0.1,
  epochs: 6,
  priorVariance: 1,
};
const BUDGET = { ...SETTINGS, proposing: 400, sharedSample: 4000 };
const [LIVES_IN, WORKS_AT, IS_IN, VISITS] = range(4);
const [TRUE_PATH, NOISE] = [[forward(WORKS_AT), forward(IS_IN)], [forward(VISITS)]];

/** 200 people live in the city of their office, one of 20, and visit some city at random. */
function learnerOf(settings = {}) {
  const random = new Random(1);
  const people = range(200).flatMap((i) => [
    [i, WORKS_AT, 200 + (i % 20)],
    [i, LIVES_IN, 220 + (i % 20)],
    [i, VISITS, 220 + random.below(20)],
  ]);
  const graph = graphOf([...people, ...range(20).map((i) => [200 + i, IS_IN, 220 + i])], 240, 4);
  return { graph, learner: new RelationLearner(graph, { ...SETTINGS, ...settings }) };
}

const weightOf = ({ keys, values }, rule) => values[keys.indexOf(new FeatureLayout(4).rule(rule))];
const zeros = () => new Float64Array(Common.Count);

it('finds the planted path, and counts a hit for each query that it was tried on', () => {
  const [plan] = learnerOf().learner.prepare(LIVES_IN, BUDGET);
  expect(plan.tried).toBe(100);
  expect(plan.rules.find(({ body }) => String(body) === String(TRUE_PATH))).toMatchObject({ hits: 100, cases: 100 });
});

it('keeps no more paths than its budget, and the best among them', () => {
  const [plan] = learnerOf().learner.prepare(LIVES_IN, { ...BUDGET, paths: 1 });
  expect(plan.rules.map(({ body }) => body)).toEqual([TRUE_PATH]);
});

it('drops a path through the type of everybody, unless it was given', () => {
  const [KNOWS, IS_A, people] = [0, 1, 5000];
  const random = new Random(1);
  const facts = range(people).flatMap((i) => [
    [i, KNOWS, random.below(people)],
    [i, IS_A, people],
  ]);
  const learner = new RelationLearner(graphOf(facts, people + 1, 2), SETTINGS);
  const everybody = [forward(IS_A), backward(IS_A)];
  const kept = (given) =>
    learner.prepare(KNOWS, { ...BUDGET, pathWork: 100_000 }, given)[0].rules.map(({ body }) => body);
  expect(kept()).not.toContainEqual(everybody);
  expect(kept([[everybody], []])).toEqual([everybody]);
});

it('learns weights under which a hidden answer comes first', () => {
  const { graph, learner } = learnerOf();
  const [plan] = learner.prepare(LIVES_IN, BUDGET, [[TRUE_PATH, NOISE], []]);
  const { model, curve } = learner.fit(plan, [], zeros());
  expect(model.confidences[0]).toBeCloseTo(100 / 105, 3);
  expect(weightOf(model, 0)).toBeGreaterThan(Math.max(0.2, weightOf(model, 1)));
  expect(curve.at(-1)).toBeLessThan(0.1);
  const scorer = new RuleScorer(graph, { constantRules: false }).use(model);
  const best = (i) => bestCandidates(scorer.score(i, undefined, [220 + (i % 20)]), 1, () => false)[0].entity;
  expect(range(200).map(best)).toEqual(range(200).map((i) => 220 + (i % 20)));
});

it('leaves a pinned rule as it was written', () => {
  const { learner } = learnerOf();
  const [plan] = learner.prepare(LIVES_IN, BUDGET, [[TRUE_PATH, NOISE], []]);
  const { model } = learner.fit(plan, [{ rule: 1, weight: 1.23456, perLog: 0, confidence: 0.5 }], zeros());
  expect([weightOf(model, 1), model.confidences[1]]).toEqual([1.23456, 0.5]);
});

it('fits a relation the same whatever it fitted before', () => {
  const fit = (learner, relation) => learner.fit(learner.prepare(relation, BUDGET)[0], [], zeros());
  const { learner } = learnerOf({ constantRules: true });
  fit(learner, VISITS);
  expect(fit(learner, LIVES_IN)).toEqual(fit(learnerOf({ constantRules: true }).learner, LIVES_IN));
});
