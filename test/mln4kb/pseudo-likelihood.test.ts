import { expect, it } from 'vitest';
import { World } from '../../src/graph/world.js';
import { AtomSampler } from '../../src/mln4kb/atom-examples.js';
import { PseudoLikelihood } from '../../src/mln4kb/pseudo-likelihood.js';
import { descend } from '../../src/optimize/descent.js';
import { FlipGain } from '../../src/search/sparse/flip-gain.js';
import { Violations } from '../../src/search/sparse/violations.js';
import { Random } from '../../src/support/random.js';
import { expectTrueGradient } from '../helpers/gradients.js';
import { allAtoms, forSeeds, graphOf, randomClause, randomGraph, range, violated } from '../helpers/random-programs.js';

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
