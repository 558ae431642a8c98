// Counts a clause's false groundings exactly, in whole numbers of any size, from the true atoms alone. A negative literal is
// false on a sparse set of tuples, and a positive one everywhere but on such a set. Inclusion and exclusion over the latter
// leaves sums of products of sparse tables, which are worked out one variable at a time.
import { EQUALS } from '../../rules/clause.js';
import { groupBy } from '../../support/lists.js';
import { SPARSE_COUNT_LIMITS } from '../constants.js';
import { argumentsOf, type GeneralClause, type Literal, type Predicate, scopeOf, Truth } from '../language/mln.js';
import { stridesOf, tableSize } from './elimination.js';

interface Sparse {
  scope: number[];
  /** By the values of the scope, the last one fastest. */
  rows: Map<number, bigint>;
}

/** The tables would outgrow memory or patience. */
export class TooWide extends Error {}

export function countFalse(clause: GeneralClause, predicates: Predicate[]): bigint {
  return new SparseCount(clause, predicates).total();
}

class SparseCount {
  private readonly sizes: number[];
  private steps = 0;

  constructor(
    private readonly clause: GeneralClause,
    private readonly predicates: Predicate[],
  ) {
    this.sizes = clause.domains.map(({ length }) => length);
  }

  total(): bigint {
    const { literals } = this.clause;
    const [sets, holes] = [false, true].map((sign) =>
      literals.filter(({ positive }) => positive === sign).map((literal) => this.tableOf(literal)),
    );
    const complements = holes.filter((hole) => {
      const host = sets.find(({ scope }) => hole.scope.every((variable) => scope.includes(variable)));
      const project = host && this.projection(host.scope, hole.scope);
      if (project) for (const key of host.rows.keys()) if (hole.rows.has(project(key))) host.rows.delete(key);
      return !host && hole.rows.size > 0;
    });
    if (complements.length > SPARSE_COUNT_LIMITS.complements) throw new TooWide();
    let total = 0n;
    for (let subset = 0; subset < 2 ** complements.length; subset++) {
      const chosen = complements.filter((_, i) => subset & (1 << i));
      total += (chosen.length % 2 === 0 ? 1n : -1n) * this.sumOfProducts([...sets, ...chosen]);
    }
    return total;
  }

  /** The tuples for which a positive literal has a true instance, or a negative one has only false instances. */
  private tableOf(literal: Literal): Sparse {
    const { predicate, terms, positive } = literal;
    const scope = scopeOf(this.clause, literal);
    const counts = new Map<number, number>();
    const take = (args: number[]): void => {
      if (!terms.every((term, i) => args[i] === (term < 0 ? ~term : args[terms.indexOf(term)]))) return;
      const key = scope.reduce((sum, variable) => sum * this.sizes[variable] + args[terms.indexOf(variable)], 0);
      counts.set(key, 1 + (counts.get(key) ?? 0));
    };
    if (predicate !== EQUALS) {
      for (const [index, truth] of this.predicates[predicate].listed)
        if (truth === Truth.True) take(argumentsOf(this.predicates[predicate], index));
    } else for (let value = 0; value < (this.sizes[scope[0]] ?? 1); value++) take([value, value]);
    const needed = positive ? 1 : tableSize(scopeOf(this.clause, literal, true), this.sizes);
    return { scope, rows: new Map([...counts].filter(([, count]) => count >= needed).map(([key]) => [key, 1n])) };
  }

  private sumOfProducts(tables: Sparse[]): bigint {
    if (tables.some(({ rows }) => rows.size === 0)) return 0n;
    let factor = 1n;
    const left = new Set(this.sizes.slice(0, this.clause.universals).keys());
    while (left.size > 0) {
      const holding = (variable: number): Sparse[] => tables.filter(({ scope }) => scope.includes(variable));
      const width = (variable: number): number =>
        tableSize([...new Set(holding(variable).flatMap(({ scope }) => scope))], this.sizes);
      const variable = [...left].reduce((best, other) => (width(other) < width(best) ? other : best));
      const own = holding(variable).sort((a, b) => a.rows.size - b.rows.size);
      left.delete(variable);
      tables = tables.filter((table) => !own.includes(table));
      if (own.length === 0) factor *= BigInt(this.sizes[variable]);
      else
        tables.push(
          own.reduce((joined, table, i) => this.join(joined, table, i === own.length - 1 ? variable : -1), {
            scope: [],
            rows: new Map([[0, 1n]]),
          }),
        );
    }
    return tables.reduce((all, { rows }) => all * (rows.get(0) ?? 0n), factor);
  }

  /** A hash join, which also sums out one variable. */
  private join(a: Sparse, b: Sparse, summed: number): Sparse {
    const shared = a.scope.filter((variable) => b.scope.includes(variable));
    const scope = [...new Set([...a.scope, ...b.scope])].filter((variable) => variable !== summed);
    if (tableSize(scope, this.sizes) > Number.MAX_SAFE_INTEGER) throw new TooWide();
    const [keyOfA, keyOfB, partOfA] = [
      this.projection(a.scope, shared),
      this.projection(b.scope, shared),
      this.projection(a.scope, scope),
    ];
    const partOfB = this.projection(b.scope, scope, shared);
    const matches = groupBy(a.rows, ([key]) => keyOfA(key));
    for (const group of matches.values()) for (const row of group) row[0] = partOfA(row[0]);
    for (const key of b.rows.keys()) this.steps += matches.get(keyOfB(key))?.length ?? 0;
    if (this.steps > SPARSE_COUNT_LIMITS.steps) throw new TooWide();
    const rows = new Map<number, bigint>();
    for (const [key, count] of b.rows) {
      const part = partOfB(key);
      for (const [other, times] of matches.get(keyOfB(key)) ?? [])
        rows.set(part + other, (rows.get(part + other) ?? 0n) + count * times);
      if (rows.size > SPARSE_COUNT_LIMITS.rows) throw new TooWide();
    }
    return { scope, rows };
  }

  /** From a key over one scope to what its variables, other than `except`, add to a key over another. */
  private projection(from: number[], to: number[], except: number[] = []): (key: number) => number {
    const [source, target] = [from, to].map((scope) => stridesOf(scope, this.sizes));
    const parts = from.flatMap((own, i) =>
      to.includes(own) && !except.includes(own) ? [[source[i], this.sizes[own], target[to.indexOf(own)]]] : [],
    );
    return (key) => parts.reduce((sum, [stride, size, scale]) => sum + (Math.floor(key / stride) % size) * scale, 0);
  }
}
