import type { Graph } from '../graph/graph.js';
import { World } from '../graph/world.js';
import { type PackedRows, SparseRows } from '../optimize/sparse-rows.js';
import type { WeightedClause } from '../rules/clause.js';
import { FlipGain } from '../search/sparse/flip-gain.js';
import { Violations } from '../search/sparse/violations.js';
import type { Random } from '../support/random.js';
import { NEGATIVE_DRAWS } from './constants.js';

export const enum Label {
  /** Not in the data. */
  Absent,
  Recorded,
  /** Recorded as false. */
  False,
}

/** Atoms with their labels. A row holds, by clause, how many fewer groundings are violated with the atom true. */
export interface AtomExamples {
  rows: PackedRows;
  labels: Uint8Array;
}

export interface RelationSample {
  relation: number;
  unary: boolean;
  /** Absent atoms to draw for each fact. */
  negatives: number;
  maxFacts: number;
}

/** Builds the examples of the pseudo-likelihood: recorded facts, and absent atoms made by changing one end of a fact. */
export class AtomSampler {
  private readonly gain: FlipGain;

  constructor(
    private readonly graph: Graph,
    private readonly falseFacts: Graph,
    private readonly clauses: readonly WeightedClause[],
  ) {
    this.gain = new FlipGain(new Violations(new World(graph), clauses));
  }

  sample({ relation, unary, negatives, maxFacts }: RelationSample, random: Random): AtomExamples {
    const { graph, falseFacts } = this;
    const rows = new SparseRows();
    const labels: Label[] = [];
    const add = (head: number, tail: number, label: Label): void => {
      if (this.addRow(rows, head, relation, tail)) labels.push(label);
    };
    const facts = graph.facts(relation);
    for (const i of random.permutation(facts.size).subarray(0, maxFacts)) {
      add(facts.head(i), facts.tail(i), Label.Recorded);
      for (let found = 0, draws = 0; found < negatives && draws < NEGATIVE_DRAWS * negatives; draws++) {
        const entity = random.below(graph.entityCount);
        const changesHead = random.next() < 0.5;
        const head = unary || changesHead ? entity : facts.head(i);
        const tail = unary || !changesHead ? entity : facts.tail(i);
        if (graph.has(head, relation, tail) || falseFacts.has(head, relation, tail)) continue;
        add(head, tail, Label.Absent);
        found++;
      }
    }
    falseFacts.facts(relation).forEach((head, _relation, tail) => add(head, tail, Label.False));
    return { rows: rows.pack(), labels: Uint8Array.from(labels) };
  }

  /** An atom that no clause bears on, or that a hard clause decides, says nothing about the weights. */
  private addRow(rows: SparseRows, head: number, relation: number, tail: number): boolean {
    const { keys, values, size } = this.gain.of(head, relation, tail);
    let entries = 0;
    for (let i = 0; i < size; i++) {
      if (values[i] === 0) continue;
      if (this.clauses[keys[i]].weight === Infinity) return false;
      entries++;
    }
    if (entries === 0) return false;
    for (let i = 0; i < size; i++) if (values[i] !== 0) rows.add(keys[i], values[i]);
    rows.endRow();
    return true;
  }
}
