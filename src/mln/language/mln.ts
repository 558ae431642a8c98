// A program bound to its domains and evidence. It is plain data, so it can be sent to a thread.
import type { NamedAtom } from './formula.js';

export const enum Truth {
  False,
  True,
  Unknown,
}

export interface Predicate {
  name: string;
  /** The constants that each argument ranges over. Arguments of one type share one array. */
  domains: string[][];
  exactlyOne: boolean[];
  /** An atom's index counts through the arguments, the last one fastest. Its id is `offset` plus that. */
  offset: number;
  size: number;
  /** Whether atoms that are not listed are unknown, rather than false. */
  open: boolean;
  listed: Map<number, Truth>;
}

/** A term of 0 or more is a variable, and `~index` is a constant of the argument's domain. */
export interface Literal {
  /** `EQUALS` for an equality. */
  predicate: number;
  terms: number[];
  positive: boolean;
}

export interface GeneralClause {
  literals: Literal[];
  /** Each variable's domain: first the universal ones, then the existential. */
  domains: string[][];
  universals: number;
  /** The position of its weight among the features, and its share of that weight. A conjunction is its negation, with a share below 0. */
  feature: number;
  share: number;
  /** With function terms: the groundings in which each has a value. The others hold trivially, and are not counted. */
  defined?: number;
}

/** What has one weight: a formula, one instance of a `+` formula, a piece of soft evidence, or an exactly-one mark. */
export interface Feature {
  /** `Infinity` if it is hard. */
  weight: number;
  /** How to name it in a message. */
  label: string;
  line?: number;
  /** The position of its formula, or -1; and the values of that formula's `+` variables. */
  formula: number;
  constants: string[];
}

export interface Mln {
  predicates: Predicate[];
  clauses: GeneralClause[];
  features: Feature[];
  file?: string;
}

export function truthOf({ listed, open }: Predicate, index: number): Truth {
  return listed.get(index) ?? (open ? Truth.Unknown : Truth.False);
}

/** How many atoms have each truth value. */
export function census({ listed, open, size }: Predicate): number[] {
  const counts = [0, 0, 0];
  for (const truth of listed.values()) counts[truth]++;
  counts[open ? Truth.Unknown : Truth.False] += size - listed.size;
  return counts;
}

export function truthTable({ listed, open, size }: Predicate): Uint8Array {
  const table = new Uint8Array(size).fill(open ? Truth.Unknown : Truth.False);
  listed.forEach((truth, index) => (table[index] = truth));
  return table;
}

export function* unknownIndices(predicate: Predicate): Iterable<number> {
  if (predicate.open) {
    for (let index = 0; index < predicate.size; index++) if (truthOf(predicate, index) === Truth.Unknown) yield index;
  } else for (const [index, truth] of predicate.listed) if (truth === Truth.Unknown) yield index;
}

export function argumentsOf({ domains }: Pick<Predicate, 'domains'>, index: number, into: number[] = []): number[] {
  for (let i = domains.length - 1; i >= 0; i--) {
    into[i] = index % domains[i].length;
    index = (index - into[i]) / domains[i].length;
  }
  return into;
}

/** The index of the atom that a literal becomes when its variables have these values. */
export function indexOf({ domains }: Predicate, terms: number[], values: ArrayLike<number>): number {
  let index = 0;
  for (let i = 0; i < terms.length; i++)
    index = index * domains[i].length + (terms[i] < 0 ? ~terms[i] : values[terms[i]]);
  return index;
}

export function predicateOf({ predicates }: Mln, id: number): Predicate {
  return predicates.find(({ offset, size }) => id < offset + size) ?? predicates[0];
}

export function nameAtom(predicate: Predicate, index: number): NamedAtom {
  return {
    predicate: predicate.name,
    args: argumentsOf(predicate, index).map((value, i) => predicate.domains[i][value]),
  };
}

export function product(numbers: number[]): number {
  return numbers.reduce((all, number) => all * number, 1);
}

export function groundingCount({ domains, universals }: GeneralClause): number {
  return product(domains.slice(0, universals).map(({ length }) => length));
}

/** The distinct variables of a literal that are universal, or (with `existential`) that are not. */
export function scopeOf({ universals }: GeneralClause, { terms }: Literal, existential = false): number[] {
  return [...new Set(terms.filter((term) => term >= 0 && term >= universals === existential))];
}

/** Calls `visit` with every combination of values of some variables, which it finds in `values`. */
export function forEachValue(
  clause: GeneralClause,
  variables: number[],
  values: Int32Array,
  visit: () => void,
  from = 0,
): void {
  if (from === variables.length) return visit();
  for (let value = 0; value < clause.domains[variables[from]].length; value++) {
    values[variables[from]] = value;
    forEachValue(clause, variables, values, visit, from + 1);
  }
}

export function clauseWeights(
  { clauses, features }: Mln,
  weights: ArrayLike<number> = features.map(({ weight }) => weight),
): Float64Array {
  return Float64Array.from(clauses, ({ feature, share }) => weights[feature] * share);
}

/** A grounding is violated when it is false, or when it is true and its weight is negative. */
export function costOf(
  { clauses }: Mln,
  weights: Float64Array,
  falseCounts: Float64Array,
): { cost: number; hardViolations: number } {
  let [cost, hardViolations] = [0, 0];
  weights.forEach((weight, i) => {
    if (weight === Infinity) hardViolations += falseCounts[i];
    else
      cost +=
        weight * (weight < 0 ? falseCounts[i] - (clauses[i].defined ?? groundingCount(clauses[i])) : falseCounts[i]);
  });
  return { cost, hardViolations };
}
