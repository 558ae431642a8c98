import { EQUALS } from '../../rules/clause.js';
import { HARD_SHARE, HARD_WEIGHT } from '../../search/constants.js';
import { groupBy, type IntList } from '../../support/lists.js';
import type { Random } from '../../support/random.js';
import type { SparseVector } from '../../support/sparse-vector.js';
import { MESSAGE_SMOOTHING, TRUE_GROUNDING_DRAWS } from '../constants.js';
import { eliminate, expenseOf } from '../counting/elimination.js';
import { JoinGraph } from '../counting/join-graph.js';
import { type ClauseCounter, JunctionTree } from '../counting/junction-tree.js';
import { LiteralTable, type Satisfies } from '../counting/literal-table.js';
import {
  clauseWeights,
  costOf,
  forEachValue,
  type GeneralClause,
  groundingCount,
  indexOf,
  type Literal,
  type Mln,
  scopeOf,
  Truth,
  truthTable,
} from '../language/mln.js';
import type { ProgramState } from './program-state.js';

interface Counted {
  index: number;
  clause: GeneralClause;
  counter: ClauseCounter;
  tables: LiteralTable[];
  /** The existential variables of each literal. */
  some: number[][];
  /** Groundings that evidence alone falsifies; and that it does not satisfy, once a negative weight asks for that. */
  fixedFalse: number;
  unsettled: (() => number) | number;
  weight: number;
}

/** The literals of one clause that have one predicate. */
interface Occurrence {
  counted: Counted;
  literals: number[];
  steps: number;
}

/** Search over counts of groundings, with no grounding ever stored (Venugopal et al. 2015). */
export class CountingState implements ProgramState {
  cost = 0;
  hardViolations = 0;
  work = 0;
  readonly ids: Float64Array;
  readonly values: Uint8Array;
  private readonly counted: Counted[];
  private readonly occurrences: Occurrence[][];
  /** By predicate: each index's atom or -1, its first atom, and the sizes of its arguments. */
  private readonly atomsByIndex: Int32Array[];
  private readonly firstAtoms: number[] = [];
  private readonly sizes: Int32Array[];
  private readonly args: Int32Array;
  private readonly grounding: Int32Array;
  private readonly entries: Int32Array;

  /** A clause with more than `bound` variables in a cluster is counted approximately. `start` gives the atoms' first values. */
  constructor(
    readonly mln: Mln,
    bound = Infinity,
    start: (id: number) => boolean = () => false,
  ) {
    const { predicates, clauses } = mln;
    const isUsed = predicates.map((_, p) =>
      clauses.some(({ literals }) => literals.some(({ predicate }) => predicate === p)),
    );
    const truths = predicates.map((predicate, p) => (isUsed[p] ? truthTable(predicate) : new Uint8Array(0)));
    let count = 0;
    this.atomsByIndex = truths.map((table) => {
      this.firstAtoms.push(count);
      return new Int32Array(table.includes(Truth.Unknown) ? table.length : 0).map((_, i) =>
        isUnknown(table[i]) ? count++ : -1,
      );
    });
    this.ids = new Float64Array(count);
    this.atomsByIndex.forEach((atoms, p) =>
      atoms.forEach((atom, index) => atom >= 0 && (this.ids[atom] = predicates[p].offset + index)),
    );
    this.values = new Uint8Array(count).map((_, atom) => Number(start(this.ids[atom])));
    this.sizes = predicates.map(({ domains }) => Int32Array.from(domains, ({ length }) => length));
    const longest = (lengths: number[]): Int32Array =>
      new Int32Array(lengths.reduce((most, length) => Math.max(most, length), 0));
    this.args = longest(this.sizes.map(({ length }) => length));
    this.grounding = longest(clauses.map(({ domains }) => domains.length));
    this.entries = longest(clauses.map(({ literals }) => literals.length));
    this.occurrences = predicates.map(() => []);
    this.counted = clauses.map((_, index) => this.compile(index, truths, bound));
    this.reweigh(clauseWeights(mln));
  }

  get repairable(): number {
    let sum = 0;
    for (let i = 0; i < this.counted.length; i++) sum += repairableIn(this.counted[i]);
    return sum;
  }

  reweigh(weights: Float64Array): void {
    for (const counted of this.counted) counted.weight = weights[counted.index];
    this.total();
  }

  falseCounts(): Float64Array {
    for (const { counter } of this.counted) counter.refresh(true);
    return this.total();
  }

  flipCounts(atom: number, scale: number, into: SparseVector): void {
    for (const occurrence of this.locate(atom))
      into.add(occurrence.counted.index, scale * this.peek(occurrence, this.values[atom] === 0));
  }

  flipCost(atom: number): number {
    const occurrences = this.locate(atom);
    let cost = 0;
    for (let i = 0; i < occurrences.length; i++) {
      const { weight } = occurrences[i].counted;
      if (weight !== 0)
        cost += (weight === Infinity ? HARD_WEIGHT : weight) * this.peek(occurrences[i], this.values[atom] === 0);
    }
    return cost;
  }

  flip(atom: number): void {
    const occurrences = this.locate(atom);
    const value = (this.values[atom] ^= 1) === 1;
    for (let i = 0; i < occurrences.length; i++) {
      const { counted, literals, steps } = occurrences[i];
      const { counter, weight } = counted;
      let change = 0;
      for (let j = 0; j < literals.length; j++)
        change += this.apply(counted, literals[j], counted.tables[literals[j]].entryOf(this.args), value);
      if (weight === Infinity) this.hardViolations += change;
      else this.cost += weight * change;
      const { count } = counter;
      counter.refresh();
      if (counter.count !== count) this.total();
      this.work += steps;
    }
  }

  /** A clause is drawn by its number of repairable groundings, and then one of those uniformly. */
  sampleViolated(random: Random, atoms: IntList): void {
    const soft = this.repairableOf(false);
    const hard = this.repairableOf(true);
    const drawHard = hard > 0 && (soft === 0 || random.next() < HARD_SHARE);
    let left = random.next() * (drawHard ? hard : soft);
    atoms.clear();
    this.work++;
    for (const counted of this.counted) {
      if ((counted.weight === Infinity) !== drawHard || (left -= repairableIn(counted)) >= 0) continue;
      const { clause, counter, weight } = counted;
      if (weight > 0 && counter.sample(random, this.grounding)) this.list(counted, atoms);
      for (let draw = 0; weight < 0 && atoms.size === 0 && draw < TRUE_GROUNDING_DRAWS; draw++) {
        for (let i = 0; i < clause.universals; i++) this.grounding[i] = random.below(clause.domains[i].length);
        this.list(counted, atoms);
      }
      return;
    }
  }

  private compile(index: number, truths: Uint8Array[], bound: number): Counted {
    const { predicates, clauses } = this.mln;
    const clause = clauses[index];
    const plan = eliminate(clause);
    const { width, flipSteps } = expenseOf(plan);
    const tablesOf = (satisfies: Satisfies): LiteralTable[] =>
      clause.literals.map((literal, i) => new LiteralTable(clause, literal, plan.scopes[i], predicates, satisfies));
    const falsesOf = (tables: LiteralTable[]): Uint8Array[] => tables.map(({ falses }) => falses);
    const tables = tablesOf(
      (p, i, positive) =>
        (isUnknown(truths[p][i]) ? this.values[this.atomsByIndex[p][i]] : truths[p][i]) === Number(positive),
    );
    const unfixed = falsesOf(tablesOf((p, i, positive) => truths[p][i] !== Number(!positive)));
    const isWide = width > bound;
    const fixed =
      isWide || !unfixed.every((falses) => falses.includes(1)) ? undefined : new JunctionTree(plan, unfixed);
    const counter = isWide
      ? new JoinGraph(plan, falsesOf(tables), bound, MESSAGE_SMOOTHING)
      : new JunctionTree(plan, falsesOf(tables), fixed);
    const unsettled = isWide
      ? groundingCount(clause)
      : () => new JunctionTree(plan, falsesOf(tablesOf((p, i, positive) => truths[p][i] === Number(positive)))).count;
    const some = clause.literals.map((literal) => scopeOf(clause, literal, true));
    const counted = { index, clause, counter, tables, some, fixedFalse: fixed?.count ?? 0, unsettled, weight: 0 };
    for (const [predicate, literals] of groupBy(clause.literals.keys(), (i) => clause.literals[i].predicate)) {
      const steps = literals.reduce((sum, i) => sum + 1 + (isWide ? 0 : flipSteps[i] / 32), 0);
      if (predicate !== EQUALS) this.occurrences[predicate].push({ counted, literals, steps });
    }
    return counted;
  }

  private total(): Float64Array {
    const counts = Float64Array.from(this.counted, ({ counter }) => counter.count);
    Object.assign(
      this,
      costOf(
        this.mln,
        Float64Array.from(this.counted, ({ weight }) => weight),
        counts,
      ),
    );
    return counts;
  }

  private repairableOf(isHard: boolean): number {
    let sum = 0;
    for (const counted of this.counted) if ((counted.weight === Infinity) === isHard) sum += repairableIn(counted);
    return sum;
  }

  /** Writes the atom's arguments into `args`. */
  private locate(atom: number): Occurrence[] {
    const { firstAtoms, args } = this;
    let predicate = firstAtoms.length - 1;
    while (firstAtoms[predicate] > atom) predicate--;
    const sizes = this.sizes[predicate];
    for (let i = sizes.length - 1, index = (this.ids[atom] - this.mln.predicates[predicate].offset) | 0; i >= 0; i--) {
      const rest = (index / sizes[i]) | 0;
      args[i] = index - rest * sizes[i];
      index = rest;
    }
    return this.occurrences[predicate];
  }

  private apply({ tables, counter }: Counted, literal: number, entry: number, value: boolean): number {
    if (entry < 0) return 0;
    const change = tables[literal].changeOf(entry, value);
    tables[literal].set(entry, value);
    return change === 0 ? 0 : counter.apply(literal, entry, change);
  }

  /** In a self-join each literal must see the change to those before it, so they are changed and then changed back. */
  private peek({ counted, literals, steps }: Occurrence, value: boolean): number {
    const { entries } = this;
    const { tables, counter } = counted;
    const applied = counter.isExact ? literals.length - 1 : 0;
    let change = 0;
    for (let i = 0; i < literals.length; i++) {
      const literal = literals[i];
      const entry = (entries[i] = tables[literal].entryOf(this.args));
      if (i < applied) change += this.apply(counted, literal, entry, value);
      else if (entry >= 0) change += counter.peek[literal](entry, tables[literal].changeOf(entry, value));
    }
    for (let i = applied - 1; i >= 0; i--) this.apply(counted, literals[i], entries[i], !value);
    this.work += steps;
    return change;
  }

  /** The unknown atoms of the grounding in hand whose flip works towards its repair. */
  private list({ clause, some, weight }: Counted, atoms: IntList): void {
    for (let i = 0; i < some.length; i++) {
      const literal = clause.literals[i];
      if (literal.predicate === EQUALS || this.atomsByIndex[literal.predicate].length === 0) continue;
      if (some[i].length === 0) this.offer(literal, weight < 0, atoms);
      else forEachValue(clause, some[i], this.grounding, () => this.offer(literal, weight < 0, atoms));
    }
  }

  private offer({ predicate, terms, positive }: Literal, ifTrue: boolean, atoms: IntList): void {
    const atom = this.atomsByIndex[predicate][indexOf(this.mln.predicates[predicate], terms, this.grounding)];
    if (atom < 0 || (this.values[atom] === (positive ? 1 : 0)) !== ifTrue) return;
    for (let i = 0; i < atoms.size; i++) if (atoms.items[i] === atom) return;
    atoms.push(atom);
  }
}

function isUnknown(truth: Truth): boolean {
  return truth === Truth.Unknown;
}

function repairableIn(counted: Counted): number {
  const { weight, counter } = counted;
  if (weight >= 0) return weight === 0 ? 0 : Math.max(0, Math.round(counter.count - counted.fixedFalse));
  if (typeof counted.unsettled !== 'number') counted.unsettled = counted.unsettled();
  return Math.max(0, Math.round(counted.unsettled - counter.count));
}
