// Builds the ground network of a program. Groundings that evidence satisfies are never reached: a negative literal of a closed
// predicate is walked through its true atoms, and every literal is checked as soon as its variables are bound.
import { EQUALS } from '../../rules/clause.js';
import { groupBy, grown, IntList } from '../../support/lists.js';
import { TupleSet } from '../../support/tuple-set.js';
import { BYTES_PER_GROUNDING } from '../constants.js';
import {
  argumentsOf,
  forEachValue,
  type GeneralClause,
  indexOf,
  type Literal,
  type Mln,
  scopeOf,
  Truth,
  truthOf,
} from '../language/mln.js';
import { countFalse, TooWide } from './sparse-count.js';

/** The distinct ground clauses over unknown atoms. */
export interface GroundNetwork {
  /** The id in the program of each atom. */
  atoms: Float64Array;
  /** Ground clause `i` has the literals from `starts[i]` to `starts[i + 1]`: twice an atom, plus 1 if positive. */
  starts: Int32Array;
  literals: Int32Array;
  /** Triples: a ground clause, a clause of the program, and how many of its groundings that is. */
  origins: Int32Array;
  /** For each clause of the program, the groundings that evidence alone falsifies. */
  fixedFalse: Float64Array;
}

/** A clause outgrew the limit. */
export class TooManyGroundings extends TooWide {
  constructor(readonly clause: number) {
    super();
  }
}

/** Clauses for which `isWanted` is false are left out. */
export function ground(mln: Mln, maxBytes: number, isWanted: (clause: number) => boolean = () => true): GroundNetwork {
  const grounder = new Grounder(mln, maxBytes / BYTES_PER_GROUNDING);
  mln.clauses.forEach((_, i) => isWanted(i) && grounder.add(i));
  return grounder.network();
}

class Grounder {
  private readonly atoms = new Map<number, number>();
  private readonly starts = new IntList();
  private readonly literals = new IntList();
  private readonly origins = new IntList();
  private readonly fixedFalse: Float64Array;
  /** Sorted lists of literals, each as a shorter list and one more. */
  private readonly lists = new TupleSet(2);
  /** By list: one more than the position of its latest origin. */
  private latest = new Int32Array(64);
  private readonly indexes = new Map<string, Map<number, number[][]>>();
  private readonly hasUnknown: boolean[];
  /** The unknown literals of the grounding in hand: an atom's id, or `-1 - id` if negative. */
  private readonly open: number[] = [];

  constructor(
    private readonly mln: Mln,
    private readonly most: number,
  ) {
    this.fixedFalse = new Float64Array(mln.clauses.length);
    this.hasUnknown = mln.predicates.map(({ open, listed }) => open || [...listed.values()].includes(Truth.Unknown));
    this.starts.push(0);
  }

  add(source: number): void {
    const clause = this.mln.clauses[source];
    if (clause.literals.some(({ predicate }) => this.hasUnknown[predicate])) {
      this.plan(clause, clause.literals, new Set(), new Int32Array(clause.domains.length), () => this.record(source))();
      return;
    }
    try {
      this.fixedFalse[source] = Number(countFalse(clause, this.mln.predicates));
    } catch (error) {
      throw error instanceof TooWide ? new TooManyGroundings(source) : error;
    }
  }

  network(): GroundNetwork {
    const [starts, literals, origins] = [this.starts, this.literals, this.origins].map((list) => list.view().slice());
    return { atoms: Float64Array.from(this.atoms.keys()), starts, literals, origins, fixedFalse: this.fixedFalse };
  }

  /** Returns the nested loops that bind the remaining variables. */
  private plan(
    clause: GeneralClause,
    pending: Literal[],
    bound: Set<number>,
    values: Int32Array,
    leaf: () => void,
  ): () => void {
    const { open } = this;
    const unbound = (literal: Literal): number[] => scopeOf(clause, literal).filter((variable) => !bound.has(variable));
    const checks = pending
      .filter((literal) => unbound(literal).length === 0)
      .map((literal) => this.check(clause, literal, values));
    const rest = pending.filter((literal) => unbound(literal).length > 0);
    const onward = (variables: number[]): (() => void) =>
      this.plan(clause, rest, new Set([...bound, ...variables]), values, leaf);
    const walks = rest.flatMap((literal) => this.walkOf(clause, literal, bound) ?? []).sort((a, b) => a.rows - b.rows);
    const free = rest.map(unbound).sort((a, b) => a.length - b.length)[0]?.[0];
    let next = leaf;
    if (walks.length > 0) {
      const [{ literal, tuples }] = walks;
      const { terms } = literal;
      const inner = onward(unbound(literal));
      const positions = unbound(literal).map((variable) => terms.indexOf(variable));
      next = () => {
        for (const args of tuples(values)) {
          for (const at of positions) values[terms[at]] = args[at];
          inner();
        }
      };
    } else if (free !== undefined) {
      const [inner, variables] = [onward([free]), [free]];
      next = () => forEachValue(clause, variables, values, inner);
    }
    return () => {
      const { length } = open;
      if (checks.every((mayBeFalse) => mayBeFalse())) next();
      while (open.length > length) open.pop();
    };
  }

  /** For a negative literal of a closed predicate: its atoms that are not false and agree with what is bound. */
  private walkOf(
    clause: GeneralClause,
    literal: Literal,
    bound: Set<number>,
  ): { literal: Literal; tuples: (values: Int32Array) => number[][]; rows: number } | undefined {
    const { terms, positive } = literal;
    const predicate = this.mln.predicates[literal.predicate];
    if (positive || !predicate || predicate.open || scopeOf(clause, literal, true).length > 0) return undefined;
    const given = [...terms.keys()].filter((at) => terms[at] < 0 || bound.has(terms[at]));
    const repeats = terms.map((term, at) => (term < 0 ? at : terms.indexOf(term)));
    const keyOf = (valueAt: (at: number) => number): number =>
      given.reduce((key, at) => key * predicate.domains[at].length + valueAt(at), 0);
    const name = `${literal.predicate} ${given.join()} ${repeats.join()}`;
    let index = this.indexes.get(name);
    if (!index) {
      const atoms = [...predicate.listed]
        .filter(([, truth]) => truth !== Truth.False)
        .map(([own]) => argumentsOf(predicate, own));
      index = groupBy(
        atoms.filter((args) => repeats.every((first, at) => args[at] === args[first])),
        (args) => keyOf((at) => args[at]),
      );
      this.indexes.set(name, index);
    }
    const tuples = (values: Int32Array): number[][] =>
      index.get(keyOf((at) => (terms[at] < 0 ? ~terms[at] : values[terms[at]]))) ?? [];
    return { literal, tuples, rows: predicate.listed.size / Math.max(1, index.size) };
  }

  /** Returns a test that fails if evidence satisfies the literal, and else notes its unknown instances. */
  private check(clause: GeneralClause, literal: Literal, values: Int32Array): () => boolean {
    const { terms, positive } = literal;
    const valueOf = (term: number): number => (term < 0 ? ~term : values[term]);
    if (literal.predicate === EQUALS) return () => (valueOf(terms[0]) === valueOf(terms[1])) !== positive;
    const predicate = this.mln.predicates[literal.predicate];
    const some = scopeOf(clause, literal, true);
    let satisfied = false;
    const visit = (): void => {
      const index = indexOf(predicate, terms, values);
      const truth = truthOf(predicate, index);
      if (truth === Truth.Unknown) this.open.push(positive ? predicate.offset + index : -1 - predicate.offset - index);
      else if ((truth === Truth.True) === positive) satisfied = true;
    };
    return () => {
      satisfied = false;
      forEachValue(clause, some, values, visit);
      return !satisfied;
    };
  }

  private record(source: number): void {
    const { atoms, lists, origins } = this;
    if (this.open.length === 0) return void this.fixedFalse[source]++;
    const own: number[] = [];
    for (const signed of this.open) {
      const id = signed < 0 ? -1 - signed : signed;
      if (!atoms.has(id)) atoms.set(id, atoms.size);
      const literal = 2 * (atoms.get(id) ?? 0) + (signed < 0 ? 0 : 1);
      if (own.includes(literal ^ 1)) return;
      if (own.includes(literal)) continue;
      let at = own.length;
      for (; at > 0 && own[at - 1] > literal; at--) own[at] = own[at - 1];
      own[at] = literal;
    }
    let list = -1;
    for (const literal of own) {
      lists.key[0] = list;
      lists.key[1] = literal;
      list = lists.add();
    }
    this.latest = grown(this.latest, lists.size);
    const latest = this.latest[list] - 1;
    if (latest >= 0 && origins.items[latest + 1] === source) return void origins.items[latest + 2]++;
    if (latest < 0) {
      for (const literal of own) this.literals.push(literal);
      this.starts.push(this.literals.size);
    }
    this.latest[list] = origins.size + 1;
    origins.push(latest < 0 ? this.starts.size - 2 : origins.items[latest]);
    origins.push(source);
    origins.push(1);
    if (this.starts.size + (origins.size + this.literals.size) / 12 > this.most) throw new TooManyGroundings(source);
  }
}
