import { expect, it } from 'vitest';
import { rankCountsOf } from '../../src/evaluation/ranks.js';
import { scoreOf } from '../../src/evaluation/scores.js';
import { factOfEdge } from '../../src/graph/direction.js';
import { partsOf } from '../../src/ranker/explain/contributions.js';
import { Common, FeatureLayout, roleKey } from '../../src/ranker/features/layout.js';
import { clauseOfBody } from '../../src/ranker/model-binding.js';
import { PairScorer, Feature } from '../../src/ranker/pair-scorer.js';
import { RuleScorer } from '../../src/ranker/rule-scorer.js';
import { ExampleBuilder } from '../../src/ranker/training/example-builder.js';
import { QueryExamples } from '../../src/ranker/training/query-examples.js';
import { QueryLikelihood } from '../../src/ranker/training/query-likelihood.js';
import { SparseVector } from '../../src/support/sparse-vector.js';
import { expectTrueGradient } from '../helpers/gradients.js';
import { forSeeds, graphOf, groundings, holds, randomGraph, range } from '../helpers/random-programs.js';

const [ENTITIES, RELATIONS] = [9, 2];
const layout = new FeatureLayout(RELATIONS);
const all = range(ENTITIES);

/** Random paths, a rule that needs a join, and a random weight on every feature. */
function randomCase(random, density = 0.05 + 0.25 * random.next()) {
  const { graph, facts } = randomGraph(random, ENTITIES, RELATIONS, density);
  const directed = random.below(2);
  const atom = (relation, head, tail) => ({ relation, head, tail });
  const branching = {
    head: [atom(0, 0, 1)],
    body: [atom(1, 0, 2), atom(0, 2, 1), atom(1, 1, 0)],
    variableCount: 3,
    constants: [],
    distinct: true,
  };
  const bodies = [branching, ...range(6).map(() => range(1 + random.below(3)).map(() => random.below(2 * RELATIONS)))];
  const values = Float64Array.from(range(layout.rule(bodies.length)), () => random.next() - 0.5);
  const model = {
    directed,
    bodies,
    confidences: Float64Array.from(bodies, () => random.next()),
    keys: Int32Array.from(values.keys()),
    values,
  };
  const source = random.below(ENTITIES);
  const hidden = [...graph.neighbours(source, directed)].filter(() => random.next() < 0.6);
  return { graph, facts, model, source, hidden, scorer: new RuleScorer(graph, { constantRules: true }).use(model) };
}

/** One entity's score from the definitions in docs/ranking.md, with no index, trie or cache. */
function naiveScore(graph, { directed, bodies, confidences, values: weights }, source, target) {
  if (target === source) return weights[Common.Self];
  const edge = (from, step, to) => graph.has(...factOfEdge(from, step, to));
  const steps = range(2 * RELATIONS);
  const families = [[], [], []];
  let score = 0;
  bodies.forEach((body, i) => {
    const clause = clauseOfBody(body, directed);
    const [head, , tail] = factOfEdge(source, directed, target);
    const count = groundings(clause, ENTITIES).filter(
      (slots) =>
        slots[clause.head[0].head] === head &&
        slots[clause.head[0].tail] === tail &&
        clause.body.every((atom) => holds(atom, slots, (...fact) => graph.has(...fact))),
    ).length;
    if (count === 0) return;
    score += weights[layout.rule(i)] + weights[layout.rule(i) + 1] * Math.log(count);
    families[0].push(confidences[i]);
  });
  for (const step of steps) {
    for (const shared of all.filter((entity) => entity !== source)) {
      const members = all.filter((entity) => edge(entity, step, shared));
      const peers = members.filter((peer) => peer !== source && all.some((answer) => edge(peer, directed, answer)));
      if (members.includes(source) && shared !== target)
        families[1].push(peers.filter((peer) => edge(peer, directed, target)).length / (peers.length + 5));
      const answers = members.filter(
        (member) => member !== source && member !== shared && edge(source, directed, member),
      );
      if (members.includes(target)) families[2].push(answers.length / (members.length + 5));
    }
  }
  families.forEach((family, kind) => {
    const [first = 0, second = 0, third = 0] = family.sort((a, b) => b - a);
    [first, second, third, Math.sqrt(family.reduce((sum, value) => sum + value, 0))].forEach((value, i) => {
      score += weights[8 * kind + 2 * i] * value + (weights[8 * kind + 2 * i + 1] * Math.log1p(value / 0.001)) / 4;
    });
  });
  const uses = all.filter((entity) => edge(entity, directed, target)).length;
  const degree = steps.flatMap((step) => all.filter((entity) => edge(target, step, entity))).length;
  const priors = [
    steps.some((step) => edge(source, step, target)),
    uses > 0,
    uses > 1,
    Math.log1p(uses) / 2,
    Math.log1p(degree) / 2,
  ];
  priors.forEach((value, i) => (score += weights[Common.Linked + i] * Number(value)));
  for (const step of steps)
    if (step !== (directed ^ 1) && all.some((entity) => edge(target, step, entity))) score += weights[roleKey(step)];
  return score;
}

it('scores and ranks as scoring every entity one by one does', () => {
  forSeeds(25, (random) => {
    const { graph, model, source, scorer } = randomCase(random);
    const scores = scorer.score(source);
    const known = graph.neighbours(source, model.directed);
    const absent = all.filter((entity) => !known.includes(entity));
    for (const target of absent) {
      // The fast logarithm is good to three places.
      expect(scoreOf(scores, target)).toBeCloseTo(naiveScore(graph, model, source, target), 2);
      const higher = absent.filter((other) => scoreOf(scores, other) > scoreOf(scores, target)).length;
      expect(rankCountsOf(scores, [target], Int32Array.of(...known, target))[0].higher).toBe(higher);
    }
  });
});

it('gives a query with hidden answers the features that it has once they are really removed', () => {
  let compared = 0;
  forSeeds(300, (random) => {
    const { graph, facts, model, source, hidden, scorer } = randomCase(random);
    const gone = new Set(hidden.map((answer) => String(factOfEdge(source, model.directed, answer))));
    const smaller = graphOf(
      facts.filter((fact) => !gone.has(String(fact))),
      ENTITIES,
      RELATIONS,
    );
    const [masked, removed] = [
      scorer.score(source, model.directed, hidden),
      new RuleScorer(smaller, { constantRules: true }).use(model).score(source),
    ];
    for (const target of all) expect(scoreOf(masked, target)).toBeCloseTo(scoreOf(removed, target), 5);
    compared += Math.min(1, graph.factCount - smaller.factCount);
  });
  expect(compared).toBeGreaterThan(100);
});

it('trains on the scores that it ranks by, with the gradient of finite differences', () => {
  forSeeds(25, (random) => {
    const { graph, model, source, hidden, scorer } = randomCase(random, 0.3);
    const scores = scorer.score(source, model.directed, hidden);
    const wrong = all
      .filter((entity) => !graph.hasEdge(source, model.directed, entity))
      .reduce((sum, entity) => sum + Math.exp(scoreOf(scores, entity)), 0);
    const expected = hidden.reduce(
      (sum, answer) => sum + (1 - (1 + wrong / Math.exp(scoreOf(scores, answer))) ** -0.1) / 0.1,
      0,
    );
    const examples = new QueryExamples();
    new ExampleBuilder(scorer.matcher).add(examples, { source, hidden }, scores, false, random);
    const objective = new QueryLikelihood([examples.pack()], { graph, asked: model.directed ^ 1 });
    expect(objective.evaluate(0, scorer.weights, new SparseVector(scorer.weights.length))).toBeCloseTo(expected, 4);
    expectTrueGradient(objective, scorer.weights);
  });
});

it('takes a score apart into parts that add up to it, each grounded in facts that are there', () => {
  forSeeds(40, (random) => {
    const { graph, model, source, hidden, scorer } = randomCase(random);
    const scores = scorer.score(source, model.directed, hidden);
    for (const target of all) {
      const parts = partsOf(scorer, target, hidden.includes(target));
      expect(parts.reduce((sum, { value }) => sum + value, 0)).toBeCloseTo(scoreOf(scores, target), 9);
      for (const facts of parts.filter((part) => part.ground).map((part) => part.ground())) {
        expect(facts.length).toBeGreaterThan(0);
        expect(facts.filter((fact) => !graph.has(...fact) || !scorer.matcher.world.isTrue(...fact))).toEqual([]);
      }
    }
  });
});

const stump = (...values) => ({ roots: [0], features: [0, -1, -1], thresholds: [-1, 0, 0], jumps: [1, 0, 0], values });

it.each([
  ['no second stage', undefined],
  ['one that moves them', stump(0, 1.5, -2)],
  ['one that sinks them all', stump(0, -10, -10)],
])('gives the absent candidates of a query shares that sum to one, with %s', (_, forest) => {
  forSeeds(25, (random) => {
    const { graph, model, source } = randomCase(random);
    const asked = new PairScorer(graph, { constantRules: true, forest }).use([model, model]).ask(0, source);
    const view = new Float64Array(Feature.Count);
    const shares = all
      .filter(
        (entity) => !graph.hasEdge(source, model.directed, entity) && (entity === source || graph.degree(entity) > 0),
      )
      .map((entity) => (asked.describe(entity, view, 0), Math.exp(view[Feature.Share])));
    expect(shares.reduce((sum, share) => sum + share, 0)).toBeCloseTo(1, 6);
  });
});
