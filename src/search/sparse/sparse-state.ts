import type { World } from '../../graph/world.js';
import { emptyGrounding, EQUALS, type SlotAtom, type WeightedClause } from '../../rules/clause.js';
import type { MatchVisitor } from '../../rules/join.js';
import type { IntList } from '../../support/lists.js';
import type { Random } from '../../support/random.js';
import { TupleSet } from '../../support/tuple-set.js';
import { HARD_SHARE, ROWS_PER_DRAW } from '../constants.js';
import { finiteWeights, type SearchState } from '../search-state.js';
import { FlipGain } from './flip-gain.js';
import { type CountVisitor, Violations } from './violations.js';

export interface SparseProblem {
  world: World;
  /** With weights of zero or more. */
  clauses: readonly WeightedClause[];
  /** Soft evidence on the first atoms of the overlay: what each gains by being true, which may be negative. */
  priors?: Float64Array;
  /** By atom: those with priors that it is known to keep false. A focused search turns to them once it is false itself. */
  rivals?: Map<number, number[]>;
  /** Whether an atom outside the evidence may become true. */
  isOpen: (head: number, relation: number, tail: number) => boolean;
  /** The most true atoms that a relation may have, evidence included. */
  maxFactsPerRelation: number;
  maxBytes: number;
}

/** The violated groundings outgrew their memory. `counts` has the number stored for each clause. */
export class OutgrewMemory extends Error {
  constructor(readonly counts: Float64Array) {
    super('The violated groundings outgrew their memory.');
  }
}

/**
 * Search over a sparse world that stores only its violated groundings (Fang et al. 2023, algorithm 2). Groundings that
 * no flip can repair are counted in the cost and never stored, so the search cannot spin on them.
 */
export class SparseState implements SearchState {
  cost = 0;
  hardViolations = 0;
  /** Violated groundings of each clause. */
  readonly counts: Float64Array;
  private readonly violations: Violations;
  private readonly gain: FlipGain;
  private readonly weights: Float64Array;
  /** Members are a clause and its variables, padded with zeros. */
  private readonly soft: TupleSet;
  private readonly hard: TupleSet;
  /** Those that were broken since `focus`. */
  private recent: TupleSet | undefined = undefined;
  private readonly groundings: Int32Array[];

  constructor(
    private readonly problem: SparseProblem,
    onClause?: () => void,
  ) {
    const { world, clauses } = problem;
    this.violations = new Violations(world, clauses);
    this.gain = new FlipGain(this.violations);
    this.weights = finiteWeights(clauses);
    this.counts = new Float64Array(clauses.length);
    this.groundings = clauses.map(emptyGrounding);
    const width = 1 + clauses.reduce((most, clause) => Math.max(most, clause.variableCount), 1);
    this.soft = new TupleSet(width);
    this.hard = new TupleSet(width);
    clauses.forEach((clause, index) => {
      const count = this.violations.all(index, (slots) => {
        const isFree = (atom: SlotAtom): boolean => this.isFree(atom, slots);
        if (clause.head.some(isFree) || clause.body.some(isFree)) this.store(slots);
      });
      this.broken(index, count);
      onClause?.();
    });
    problem.priors?.forEach((_, atom) => this.disagrees(atom) && this.notePrior(atom));
  }

  get repairable(): number {
    return this.soft.size + this.hard.size;
  }

  get work(): number {
    return this.violations.meter.rows;
  }

  /** The cost from the whole-number counts, free of the rounding that `cost` gathers over many flips. */
  exactCost(): number {
    const { clauses, priors } = this.problem;
    const ofPriors = priors?.reduce((sum, prior, atom) => sum + (this.disagrees(atom) ? Math.abs(prior) : 0), 0) ?? 0;
    return clauses.reduce((sum, { weight }, i) => sum + (weight === Infinity ? 0 : weight * this.counts[i]), ofPriors);
  }

  sampleViolated(random: Random, atoms: IntList, turn = -1): void {
    const { soft, hard, recent } = this;
    if (turn >= soft.size) return this.list(hard, turn - soft.size, atoms);
    if (turn >= 0) return this.list(soft, turn, atoms);
    const drawHard = hard.size > 0 && (soft.size === 0 || random.next() < HARD_SHARE);
    const set = recent?.size ? recent : drawHard ? hard : soft;
    this.list(set, random.below(set.size), atoms);
  }

  private list(set: TupleSet, member: number, atoms: IntList): void {
    this.violations.meter.rows += ROWS_PER_DRAW;
    atoms.clear();
    if (set.at(member, 0) === this.counts.length) return atoms.push(set.at(member, 1));
    const { body, head, variableCount } = this.problem.clauses[set.at(member, 0)];
    const slots = this.groundings[set.at(member, 0)];
    for (let i = 0; i < variableCount; i++) slots[i] = set.at(member, i + 1);
    for (let i = 0; i < body.length; i++) this.offer(body[i], slots, atoms);
    for (let i = 0; i < head.length; i++) if (this.hasRoom(head[i].relation)) this.offer(head[i], slots, atoms);
  }

  focus(): void {
    (this.recent ??= new TupleSet(this.soft.width)).clear();
  }

  flipCost(atom: number): number {
    const { overlay } = this.problem.world;
    const saved =
      this.priorOf(atom) +
      this.gain.weighed(overlay.head(atom), overlay.relation(atom), overlay.tail(atom), this.weights);
    return overlay.value(atom) ? saved : -saved;
  }

  flip(atom: number): void {
    const { overlay } = this.problem.world;
    const head = overlay.head(atom);
    const relation = overlay.relation(atom);
    const tail = overlay.tail(atom);
    this.violations.around(head, relation, tail, overlay.value(atom), this.repaired, this.discard);
    overlay.flip(atom);
    this.violations.around(head, relation, tail, overlay.value(atom), this.broken, this.store);
    if (this.priorOf(atom) !== 0) this.notePrior(atom);
    if (!this.recent || !this.problem.rivals || overlay.value(atom)) return;
    for (const rival of this.problem.rivals.get(atom) ?? []) {
      this.recent.key.fill(0).set([this.counts.length, rival]);
      if (this.disagrees(rival)) this.recent.add();
    }
  }

  private priorOf(atom: number): number {
    const { priors } = this.problem;
    return priors && atom < priors.length ? priors[atom] : 0;
  }

  private disagrees(atom: number): boolean {
    return this.problem.world.overlay.value(atom) ? this.priorOf(atom) < 0 : this.priorOf(atom) > 0;
  }

  /** An atom that disagrees with its prior is a violated grounding of one further clause. */
  private notePrior(atom: number): void {
    const disagrees = this.disagrees(atom);
    this.soft.key.fill(0).set([this.counts.length, atom]);
    for (const set of [this.soft, this.recent?.keyedAs(this.soft)]) {
      if (disagrees) set?.add();
      else set?.remove();
    }
    this.cost += (disagrees ? 1 : -1) * Math.abs(this.priorOf(atom));
  }

  private isFree({ relation, head, tail }: SlotAtom, slots: Int32Array): boolean {
    const { world, isOpen } = this.problem;
    if (relation === EQUALS || world.evidence.has(slots[head], relation, slots[tail])) return false;
    return isOpen(slots[head], relation, slots[tail]);
  }

  private hasRoom(relation: number): boolean {
    if (relation === EQUALS) return false;
    const { world, maxFactsPerRelation } = this.problem;
    return world.evidence.relationSize(relation) + world.overlay.trueCount(relation) < maxFactsPerRelation;
  }

  private offer(atom: SlotAtom, slots: Int32Array, atoms: IntList): void {
    if (!this.isFree(atom, slots)) return;
    const id = this.problem.world.overlay.atom(slots[atom.head], atom.relation, slots[atom.tail]);
    for (let i = 0; i < atoms.size; i++) if (atoms.items[i] === id) return;
    atoms.push(id);
  }

  /** The set where the current clause's groundings belong, with this one as its key. */
  private keyed(slots: Int32Array): TupleSet {
    const index = this.violations.clause;
    const { weight, variableCount } = this.problem.clauses[index];
    const set = weight === Infinity ? this.hard : this.soft;
    set.key[0] = index;
    for (let i = 1; i < set.width; i++) set.key[i] = i <= variableCount ? slots[i - 1] : 0;
    return set;
  }

  private readonly store: MatchVisitor = (slots) => {
    const set = this.keyed(slots);
    set.add();
    this.recent?.keyedAs(set).add();
    if (this.soft.bytes + this.hard.bytes + this.problem.world.overlay.bytes <= this.problem.maxBytes) return;
    const stored = new Float64Array(this.counts.length);
    for (const kind of [this.soft, this.hard]) for (let i = 0; i < kind.size; i++) stored[kind.at(i, 0)]++;
    throw new OutgrewMemory(stored);
  };

  private readonly discard: MatchVisitor = (slots) => {
    const set = this.keyed(slots);
    set.remove();
    this.recent?.keyedAs(set).remove();
  };

  private readonly broken: CountVisitor = (clause, count) => {
    const { weight } = this.problem.clauses[clause];
    this.counts[clause] += count;
    if (weight === Infinity) this.hardViolations += count;
    else this.cost += weight * count;
  };

  private readonly repaired: CountVisitor = (clause, count) => this.broken(clause, -count);
}
