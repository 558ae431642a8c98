// A clause is a constraint network: one 0/1 table for each literal, 1 where the literal is false (Venugopal et al. 2015).
// Summing out its variables in a good order gives a tree of buckets, which is a junction tree.
import { type GeneralClause, product, scopeOf } from '../language/mln.js';

export interface Bucket {
  /** The variable that is summed out; -1 for the root, which multiplies the sums of the unconnected parts. */
  variable: number;
  /** Tables are numbered: first the literals, then each bucket's message. */
  inputs: number[];
}

export interface Elimination {
  sizes: number[];
  /** Of each table. The variable that is summed out first comes last, and so runs fastest. */
  scopes: number[][];
  buckets: Bucket[];
}

/** Greedy: the smallest cluster first, and among equals the lowest, which keeps the root central and updates short. */
export function eliminate(clause: GeneralClause): Elimination {
  const sizes = clause.domains.slice(0, clause.universals).map(({ length }) => length);
  const scopes = clause.literals.map((literal) => scopeOf(clause, literal));
  const heights = scopes.map(() => 0);
  const buckets: Bucket[] = [];
  let loose = [...scopes.keys()];
  const left = new Set(sizes.keys());
  while (left.size > 0) {
    const options = Array.from(left, (variable) => {
      const inputs = loose.filter((table) => scopes[table].includes(variable));
      const cluster = [...new Set([variable, ...inputs.flatMap((table) => scopes[table])])];
      return {
        variable,
        inputs,
        cluster,
        cells: product(cluster.map((own) => sizes[own])),
        height: Math.max(0, ...inputs.map((table) => heights[table])),
      };
    });
    const [{ variable, inputs, cluster, height }] = options.sort((a, b) => a.cells - b.cells || a.height - b.height);
    left.delete(variable);
    buckets.push({ variable, inputs });
    loose = [...loose.filter((table) => !inputs.includes(table)), scopes.length];
    scopes.push(cluster.slice(1));
    heights.push(height + 1);
  }
  const order = buckets.map(({ variable }) => variable);
  buckets.push({ variable: -1, inputs: loose });
  scopes.push([]);
  return { sizes, scopes: scopes.map((scope) => scope.sort((a, b) => order.indexOf(b) - order.indexOf(a))), buckets };
}

export function tableSize(scope: number[], sizes: number[]): number {
  return product(scope.map((variable) => sizes[variable]));
}

export function stridesOf(scope: number[], sizes: number[]): number[] {
  return scope.map((_, i) => tableSize(scope.slice(i + 1), sizes));
}

/** The buckets from the one that holds a table up to the root. */
export function routeOf({ scopes, buckets }: Elimination, table: number): number[] {
  const route: number[] = [];
  buckets.forEach(({ inputs }, bucket) => {
    if (!inputs.includes(table)) return;
    route.push(bucket);
    table = scopes.length - buckets.length + bucket;
  });
  return route;
}

/** The bytes of the tables, the steps to fill them, the most variables in a cluster, and the steps of a flip by literal. */
export function expenseOf(plan: Elimination): { bytes: number; steps: number; width: number; flipSteps: number[] } {
  const { sizes, scopes, buckets } = plan;
  const literals = scopes.length - buckets.length;
  const clusters = buckets.map(({ variable }, bucket) => [
    ...scopes[literals + bucket],
    ...(variable < 0 ? [] : [variable]),
  ]);
  const sum = (numbers: number[]): number => numbers.reduce((all, number) => all + number, 0);
  return {
    bytes: sum(scopes.map((scope, table) => tableSize(scope, sizes) * (table < literals ? 1 : 8))),
    steps: sum(clusters.map((cluster) => tableSize(cluster, sizes))),
    width: Math.max(...clusters.map(({ length }) => length)),
    flipSteps: scopes.slice(0, literals).map((fixed, table) =>
      sum(
        routeOf(plan, table).map((bucket) =>
          tableSize(
            clusters[bucket].filter((own) => !fixed.includes(own)),
            sizes,
          ),
        ),
      ),
    ),
  };
}

/** The most cells that a cluster of up to `bound` variables can have. */
export function largestCluster({ sizes }: Elimination, bound?: number): number {
  return product(sizes.toSorted((a, b) => b - a).slice(0, bound));
}
