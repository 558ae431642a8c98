import type { Graph } from '../graph/graph.js';
import { World } from '../graph/world.js';
import { type PackedRows, SparseRows } from '../optimize/sparse-rows.js';
import type { WeightedClause } from '../rules/clause.js';
import { FlipGain } from '../search/sparse/flip-gain.js';
import { Violations } from '../search/sparse/violations.js';
import type { Random } from '../support/random.js';
import { concludedAtoms } from './concluded-atoms.js';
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
  /** How many atoms each stands for, where a recorded one counts as 1. Absent if that is 1 for all. */
  weights?: Float32Array;
}

export interface RelationSample {
  relation: number;
  unary: boolean;
  /** Absent atoms to draw for each fact. */
  negatives: number;
  maxFacts: number;
  /** The position of the weight of the relation's unit clause. Without one, the sample is the paper's. */
  unit?: number;
}

type AddAtom = (head: number, tail: number, label: Label, weight?: number) => void;

/** The clauses that some recorded atom satisfies. */
export function supportedClauses(parts: AtomExamples[]): Set<number> {
  const supported = new Set<number>();
  for (const { rows, labels } of parts)
    for (let row = 0, i = 0; row < labels.length; row++) {
      const label: Label = labels[row];
      for (; i < rows.ends[row]; i++) if (label === Label.Recorded && rows.values[i] > 0) supported.add(rows.keys[i]);
    }
  return supported;
}

/** Builds the examples of the pseudo-likelihood. */
export class AtomSampler {
  private readonly violations: Violations;
  private readonly gain: FlipGain;

  constructor(
    private readonly graph: Graph,
    private readonly falseFacts: Graph,
    private readonly clauses: readonly WeightedClause[],
  ) {
    this.violations = new Violations(new World(graph), clauses);
    this.gain = new FlipGain(this.violations);
  }

  sample(sample: RelationSample, random: Random): AtomExamples {
    const { relation, unit } = sample;
    const [rows, labels, weights] = [new SparseRows(), [] as Label[], [] as number[]];
    const add: AddAtom = (head, tail, label, weight = 1) => {
      if (!this.addRow(rows, head, relation, tail, unit)) return;
      labels.push(label);
      weights.push(weight);
    };
    const rate = unit === undefined ? 1 : Math.min(1, sample.maxFacts / this.graph.relationSize(relation) || 1);
    if (unit === undefined) this.corrupt(sample, add, random);
    else if (sample.maxFacts > 0) this.stratify(sample, rate, add, random);
    this.falseFacts.facts(relation).forEach((head, _relation, tail) => add(head, tail, Label.False, rate));
    return { rows: rows.pack(), labels: Uint8Array.from(labels), weights: Float32Array.from(weights) };
  }

  /** Three strata whose weighted sum estimates that over all atoms: the facts, the absent atoms that a clause concludes, and the rest. */
  private stratify(
    { relation, unary, negatives, maxFacts }: RelationSample,
    rate: number,
    add: AddAtom,
    random: Random,
  ): void {
    const { graph, falseFacts, violations } = this;
    const [facts, { entityCount }] = [graph.facts(relation), graph];
    for (const i of random.permutation(facts.size).subarray(0, maxFacts))
      add(facts.head(i), facts.tail(i), Label.Recorded);
    for (const { head, tail, weight } of concludedAtoms(
      violations.world,
      this.clauses,
      relation,
      negatives * maxFacts,
      random,
    ))
      if (!falseFacts.has(head, relation, tail)) add(head, tail, Label.Absent, rate * weight);
    const atoms = unary ? entityCount : entityCount ** 2;
    const draws = Math.min(atoms, negatives * maxFacts);
    for (let i = 0; i < draws; i++) {
      const atom =
        draws === atoms ? i : random.below(entityCount) + (unary ? 0 : entityCount * random.below(entityCount));
      const [head, tail] = [unary ? atom : Math.floor(atom / entityCount), atom % entityCount];
      let isElsewhere = graph.has(head, relation, tail) || falseFacts.has(head, relation, tail);
      if (!isElsewhere) violations.around(head, relation, tail, false, () => (isElsewhere = true));
      if (!isElsewhere) add(head, tail, Label.Absent, (rate * atoms) / draws);
    }
  }

  /** As in Fang et al. (2023): recorded facts, and absent atoms made by changing one end of a fact. */
  private corrupt({ relation, unary, negatives, maxFacts }: RelationSample, add: AddAtom, random: Random): void {
    const { graph, falseFacts } = this;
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
  }

  /** An atom that no clause bears on, or that a hard clause decides, says nothing about the weights. */
  private addRow(rows: SparseRows, head: number, relation: number, tail: number, unit?: number): boolean {
    const { keys, values, size } = this.gain.of(head, relation, tail);
    let entries = 0;
    for (let i = 0; i < size; i++) {
      if (values[i] === 0) continue;
      if (this.clauses[keys[i]].weight === Infinity) return false;
      entries++;
    }
    if (unit !== undefined) rows.add(unit, -1);
    else if (entries === 0) return false;
    for (let i = 0; i < size; i++) if (values[i] !== 0) rows.add(keys[i], values[i]);
    rows.endRow();
    return true;
  }
}
