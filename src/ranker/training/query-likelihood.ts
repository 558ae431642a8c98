import type { Directed } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import type { Objective } from '../../optimize/descent.js';
import { sigmoid, softplus } from '../../support/numeric.js';
import type { SparseVector } from '../../support/sparse-vector.js';
import { TEMPER } from '../constants.js';
import { roleKey } from '../features/layout.js';
import { MOST_ROWS, type PackedExamples } from './query-examples.js';

/** Roles are read from the graph as they are needed, since storing them would double the examples. */
export interface Roles {
  graph: Graph;
  /** The role that is being asked about, which hiding an answer may remove. */
  asked: Directed;
}

/** A candidate whose share of the gradient is below this is passed over for roles. */
const NEGLIGIBLE = 1e-3;

/** The pseudo-likelihood of each hidden answer: a softmax over it and the wrong candidates, other answers left out. */
export class QueryLikelihood implements Objective {
  readonly exampleCount: number;
  private readonly examples: { part: PackedExamples; at: number }[];
  private readonly scores = new Float64Array(MOST_ROWS);

  constructor(
    parts: PackedExamples[],
    private readonly roles?: Roles,
  ) {
    this.examples = parts.flatMap((part) =>
      Array.from({ length: part.queries.length / 3 }, (_, i) => ({ part, at: 3 * i })),
    );
    this.exampleCount = this.examples.length;
  }

  evaluate(example: number, weights: Float64Array, gradient: SparseVector): number {
    const { scores } = this;
    const { part, at } = this.examples[example];
    const { queries, entities, offsets, columns, rows, values } = part;
    const first = at === 0 ? 0 : queries[at - 2];
    const count = queries[at + 1] - first;
    const firstColumn = at === 0 ? 0 : queries[at - 1];
    const firstEntry = firstColumn === 0 ? 0 : columns[firstColumn - 1];
    const lastColumn = queries[at + 2];

    for (let row = 0; row < count; row++)
      scores[row] = offsets[first + row] + this.roleScore(entities[first + row], weights);
    for (let column = firstColumn, entry = firstEntry; column < lastColumn; column += 2) {
      const weight = weights[columns[column]];
      for (const end = columns[column + 1]; entry < end; entry++) scores[rows[entry]] += weight * values[entry];
    }
    const loss = this.slopes(queries[at], count);
    for (let column = firstColumn, entry = firstEntry; column < lastColumn; column += 2) {
      let sum = 0;
      for (const end = columns[column + 1]; entry < end; entry++) sum += scores[rows[entry]] * values[entry];
      gradient.add(columns[column], sum);
    }
    for (let row = 0; row < count; row++) {
      if (Math.abs(scores[row]) > NEGLIGIBLE) this.addRoles(entities[first + row], scores[row], gradient);
    }
    return loss;
  }

  /** Replaces each score by the loss's derivative in it, and returns the loss. */
  private slopes(answers: number, count: number): number {
    const { scores } = this;
    if (count === answers) {
      scores.fill(0, 0, count);
      return 0;
    }
    let highest = -Infinity;
    for (let row = answers; row < count; row++) highest = Math.max(highest, scores[row]);
    let sum = 0;
    for (let row = answers; row < count; row++) sum += scores[row] = Math.exp(scores[row] - highest);
    const logWrong = highest + Math.log(sum);
    let loss = 0;
    let missed = 0;
    for (let row = 0; row < answers; row++) {
      const margin = logWrong - scores[row];
      const tempered = Math.exp(-TEMPER * softplus(margin));
      loss += (1 - tempered) / TEMPER;
      scores[row] = -tempered * sigmoid(margin);
      missed -= scores[row];
    }
    for (let row = answers; row < count; row++) scores[row] *= missed / sum;
    return loss;
  }

  private roleScore(entity: number, weights: Float64Array): number {
    if (!this.roles || entity < 0) return 0;
    const { graph, asked } = this.roles;
    let sum = 0;
    for (let group = graph.firstGroup(entity), end = graph.firstGroup(entity + 1); group < end; group++) {
      if (graph.directedOf(group) !== asked) sum += weights[roleKey(graph.directedOf(group))];
    }
    return sum;
  }

  private addRoles(entity: number, slope: number, gradient: SparseVector): void {
    if (!this.roles || entity < 0) return;
    const { graph, asked } = this.roles;
    for (let group = graph.firstGroup(entity), end = graph.firstGroup(entity + 1); group < end; group++) {
      if (graph.directedOf(group) !== asked) gradient.add(roleKey(graph.directedOf(group)), slope);
    }
  }
}
