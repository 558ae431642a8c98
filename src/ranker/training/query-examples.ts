import { grown, IntList } from '../../support/lists.js';

/** The arrays of a `QueryExamples`, as they pass between threads. */
export interface PackedExamples {
  queries: Int32Array;
  entities: Int32Array;
  offsets: Float32Array;
  columns: Int32Array;
  rows: Uint8Array;
  values: Float32Array;
}

/** A query has at most this many candidates, so that a row is a byte. */
export const MOST_ROWS = 256;

/**
 * The features of training queries. A query has a row for each chosen candidate, the hidden answers first. Features are
 * stored by column, as rules produce them, so a gradient costs one sum for each feature that is present.
 */
export class QueryExamples {
  /** For each query: its number of answers, and one past its last candidate and its last column. */
  readonly queries = new IntList();
  /** For each candidate: the entity whose roles count, or -1; and the log of how many candidates it stands for. */
  readonly entities = new IntList();
  offsets: Float32Array = new Float32Array(64);
  /** For each column: its weight's position, and one past its last entry. */
  readonly columns = new IntList();
  rows: Uint8Array = new Uint8Array(1024);
  values: Float32Array = new Float32Array(1024);
  entryCount = 0;
  private columnStart = 0;

  get queryCount(): number {
    return this.queries.size / 3;
  }

  addCandidate(entity: number, offset: number): void {
    this.offsets = grown(this.offsets, this.entities.size + 1);
    this.offsets[this.entities.size] = offset;
    this.entities.push(entity);
  }

  /** Adds to the column being built. */
  add(row: number, value: number): void {
    if (this.entryCount === this.rows.length) {
      this.rows = grown(this.rows, this.entryCount + 1);
      this.values = grown(this.values, this.entryCount + 1);
    }
    this.rows[this.entryCount] = row;
    this.values[this.entryCount++] = value;
  }

  endColumn(key: number): void {
    if (this.entryCount === this.columnStart) return;
    this.columns.push(key);
    this.columns.push((this.columnStart = this.entryCount));
  }

  endQuery(answers: number): void {
    for (const value of [answers, this.entities.size, this.columns.size]) this.queries.push(value);
  }

  clear(): void {
    for (const list of [this.queries, this.entities, this.columns]) list.clear();
    this.entryCount = this.columnStart = 0;
  }

  /** Views, which hold until the next change. */
  view(): PackedExamples {
    return {
      queries: this.queries.view(),
      entities: this.entities.view(),
      offsets: this.offsets.subarray(0, this.entities.size),
      columns: this.columns.view(),
      rows: this.rows.subarray(0, this.entryCount),
      values: this.values.subarray(0, this.entryCount),
    };
  }

  pack(): PackedExamples {
    const { queries, entities, offsets, columns, rows, values } = this.view();
    return {
      queries: queries.slice(),
      entities: entities.slice(),
      offsets: offsets.slice(),
      columns: columns.slice(),
      rows: rows.slice(),
      values: values.slice(),
    };
  }
}
