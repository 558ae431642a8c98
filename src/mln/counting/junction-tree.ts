import type { Random } from '../../support/random.js';
import { type Elimination, tableSize } from './elimination.js';
import { type Kernels, kernelsOf, type Propagation, type Table } from './junction-code.js';

/** Keeps the number of a clause's false groundings while the tables of its literals change. */
export interface ClauseCounter {
  readonly count: number;
  readonly isExact: boolean;
  /** By literal: what a change of one entry would do to the count. The table itself is the caller's to change. */
  readonly peek: Propagation[];
  /** Takes such a change in, and returns what it did to the count. */
  apply(literal: number, entry: number, change: number): number;
  /** Counts afresh if that is due, or (with `force`) in any case where it could differ. */
  refresh(force?: boolean): void;
  /** Writes a false grounding into `values`, leaving out those that evidence alone falsifies. It may fail. */
  sample(random: Random, values: Int32Array): boolean;
}

/** Exact counts. A change of one entry updates only the messages between its bucket and the root. */
export class JunctionTree implements ClauseCounter {
  count = 0;
  readonly isExact = true;
  readonly peek: Propagation[];
  private readonly tables: Table[];
  private readonly kernels: Kernels;
  /** The highest count since the last fresh one. Past 2^53 it has been rounded. */
  private peak = 0;

  /** `fixed` is the tree of the groundings that evidence alone falsifies. */
  constructor(
    plan: Elimination,
    literals: Uint8Array[],
    private readonly fixed?: JunctionTree,
  ) {
    this.tables = plan.scopes.map((scope, table) => literals[table] ?? new Float64Array(tableSize(scope, plan.sizes)));
    this.kernels = kernelsOf(plan, this.tables, fixed?.tables ?? []);
    this.peek = this.kernels.peek;
    this.recount();
  }

  apply(literal: number, entry: number, change: number): number {
    const difference = this.kernels.apply[literal](entry, change);
    this.count += difference;
    if (this.count > this.peak) this.peak = this.count;
    return difference;
  }

  /** Rounding that was harmless at the peak would swamp a count that has fallen far below it. */
  refresh(force = false): void {
    if (this.peak > Number.MAX_SAFE_INTEGER && (force || this.count < this.peak / 2 ** 16)) this.recount();
  }

  sample(random: Random, values: Int32Array): boolean {
    return this.kernels.sample(values, random, this.count, this.fixed?.count ?? 0);
  }

  private recount(): void {
    this.kernels.fill();
    this.peak = this.count = this.tables[this.tables.length - 1][0];
  }
}
