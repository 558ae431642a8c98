import { Graph } from '../graph/graph.js';
import { World } from '../graph/world.js';
import type { Objective } from '../optimize/descent.js';
import type { WeightedClause } from '../rules/clause.js';
import { SparseState } from '../search/sparse/sparse-state.js';
import { Violations } from '../search/sparse/violations.js';
import { walkSat, type WalkSettings } from '../search/walksat.js';
import type { Random } from '../support/random.js';
import type { SparseVector } from '../support/sparse-vector.js';

export interface PerceptronProblem {
  graph: Graph;
  falseFacts: Graph;
  clauses: readonly WeightedClause[];
  isQuery: (relation: number) => boolean;
  /** The share of the query relations' facts to hide in each step. */
  hiddenShare: number;
  maxFactsPerRelation: number;
  maxBytes: number;
  walk: (state: SparseState) => WalkSettings;
}

/**
 * The structured perceptron (Singla and Domingos 2005): hide the query facts, find the MAP world from the rest, and take
 * its counts for the expected ones. The loss is how much more the data costs than that world. Each evaluation is a search.
 */
export class Perceptron implements Objective {
  readonly exampleCount = 1;
  private readonly observed: number[];

  constructor(
    private readonly problem: PerceptronProblem,
    private readonly random: Random,
  ) {
    const violations = new Violations(new World(problem.graph), problem.clauses);
    this.observed = problem.clauses.map((_, index) => violations.all(index));
  }

  evaluate(_example: number, weights: Float64Array, gradient: SparseVector): number {
    const { graph, falseFacts, isQuery, hiddenShare, maxFactsPerRelation, maxBytes } = this.problem;
    const shown = graph.facts().filter((_head, relation) => !isQuery(relation) || this.random.next() >= hiddenShare);
    const clauses = this.problem.clauses.map((c, i) => (c.weight === Infinity ? c : { ...c, weight: weights[i] }));
    const state = new SparseState({
      world: new World(Graph.of(shown, graph.entityCount, graph.relationCount)),
      clauses,
      // Where only some facts are hidden, the false ones are evidence. Where all are, they are labels.
      isOpen: (head, relation, tail) =>
        isQuery(relation) && (hiddenShare === 1 || !falseFacts.has(head, relation, tail)),
      maxFactsPerRelation,
      maxBytes,
    });
    walkSat(state, this.problem.walk(state), this.random);
    let loss = 0;
    clauses.forEach(({ weight }, i) => {
      if (weight === Infinity) return;
      gradient.add(i, this.observed[i] - state.counts[i]);
      loss += weight * (this.observed[i] - state.counts[i]);
    });
    return loss;
  }
}
