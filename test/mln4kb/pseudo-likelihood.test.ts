import { expect, it } from 'vitest';
import { World } from '../../src/graph/world.js';
import { AtomSampler } from '../../src/mln4kb/atom-examples.js';
import { PseudoLikelihood } from '../../src/mln4kb/pseudo-likelihood.js';
import { descend } from '../../src/optimize/descent.js';
import { FlipGain } from '../../src/search/sparse/flip-gain.js';
import { Violations } from '../../src/search/sparse/violations.js';
import { Random } from '../../src/support/random.js';
import { SparseVector } from '../../src/support/sparse-vector.js';
import { expectTrueGradient } from '../helpers/gradients.js';
import {
  allAtoms,
  CHAIN,
  slotAtom,
  forSeeds,
  graphOf,
  randomClause,
  randomGraph,
  range,
  violated,
} from '../helpers/random-programs.js';

it("takes an atom's features from the groundings that its value decides, whether it is recorded or not", () => {
  forSeeds(30, (random) => {
    const { graph } = randomGraph(random, 4, 2, 0.3);
    const clauses = range(3).map(() => randomClause(random, 4, 2, 0));
    const gain = new FlipGain(new Violations(new World(graph), clauses));
    for (const atom of allAtoms(4, 2)) {
      const count = (clause, value) =>
        violated(clause, 4, (...other) => (String(other) === String(atom) ? value : graph.has(...other))).length;
      const gains = gain.of(...atom);
      expect(clauses.map((_, i) => gains.get(i))).toEqual(
        clauses.map((clause) => count(clause, false) - count(clause, true)),
      );
    }
  });
});

it.each([1, 0.7])('has the gradient of finite differences at completeness %d', (completeness) => {
  let examples = 0;
  forSeeds(15, (random) => {
    const { graph } = randomGraph(random, 5, 2, 0.3);
    const clauses = range(4).map(() => randomClause(random, 5, 2, 0));
    const falseFacts = graphOf(
      allAtoms(5, 2).filter((atom) => !graph.has(...atom) && random.next() < 0.1),
      5,
      2,
    );
    const sample = new AtomSampler(graph, falseFacts, clauses).sample(
      { relation: 0, unary: false, negatives: 2, maxFacts: 99 },
      random,
    );
    const objective = new PseudoLikelihood([sample], completeness);
    expectTrueGradient(
      objective,
      Float64Array.from(clauses, () => random.next()),
    );
    examples += objective.exampleCount;
  });
  expect(examples).toBeGreaterThan(100);
});

it('estimates the exact pseudo-likelihood without bias', () => {
  const SIZE = 12;
  forSeeds(6, (random) => {
    const { graph } = randomGraph(random, SIZE, 3, 0.08);
    const clauses = [CHAIN, { ...CHAIN, body: [slotAtom(1, 1, 0)], variableCount: 2 }].map((own) => ({
      ...own,
      weight: 1,
    }));
    const weights = Float64Array.of(2 * random.next(), 2 * random.next(), 1 + random.next());
    let exact = 0;
    for (const atom of allAtoms(SIZE, 1)) {
      const cost = (value) =>
        clauses.reduce(
          (sum, clause, i) =>
            sum +
            weights[i] *
              violated(clause, SIZE, (h, r, t) =>
                r === 0 && h === atom[0] && t === atom[2] ? value : graph.has(h, r, t),
              ).length,
          value ? weights[2] : 0,
        );
      exact += Math.log1p(Math.exp(cost(graph.has(...atom)) - cost(!graph.has(...atom))));
    }
    const sampler = new AtomSampler(graph, graphOf([], SIZE, 3), clauses);
    const sample = { relation: 0, unary: false, negatives: 1, maxFacts: graph.relationSize(0), unit: 2 };
    const objective = new PseudoLikelihood(
      range(200).map(() => sampler.sample(sample, random)),
      1,
    );
    const sum = range(objective.exampleCount).reduce(
      (own, i) => own + objective.evaluate(i, weights, new SparseVector(3)),
      0,
    );
    expect(sum / 200 / exact).toBeCloseTo(1, 1.5);
  });
});

/** One rule that fires on 40 atoms, of which 30 are recorded. */
function fitted(optimizer, completeness, precision) {
  const rows = {
    ends: Int32Array.from(range(40), (i) => i + 1),
    keys: new Int32Array(40),
    values: new Float32Array(40).fill(1),
  };
  const objective = new PseudoLikelihood(
    [{ rows, labels: Uint8Array.from(range(40), (i) => (i < 30 ? 1 : 0)) }],
    completeness,
  );
  const weights = new Float64Array(1);
  descend(
    objective,
    weights,
    { optimizer, learningRate: optimizer === 'adam' ? 0.01 : 0.3, epochs: 2000, batchSize: 40, precision },
    new Random(1),
  );
  return weights[0];
}

it.each(['adagrad', 'adam'])('reaches the closed-form weight with %s', (optimizer) => {
  expect(fitted(optimizer, 1, 0)).toBeCloseTo(Math.log(3), 2);
  // 0.9 σ(w) = 3/4
  expect(fitted(optimizer, 0.9, 0)).toBeCloseTo(Math.log(5), 2);
  const shrunk = fitted(optimizer, 1, 5);
  expect(40 / (1 + Math.exp(-shrunk)) + 5 * shrunk).toBeCloseTo(30, 1);
});
