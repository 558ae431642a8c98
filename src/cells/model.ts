// The look-ups as a model holds them, by name, so that they serve data that has since grown.

export interface StoredLookUp {
  /** Two, for a look-up by two keys together. */
  names: string[];
  weights: number[];
  /** What it says, for the reader of the model. */
  sentence?: string;
}

/** What tells a column's value, or whether its cell is rightly empty. */
export interface ColumnModel {
  table: string;
  column: string;
  asks: 'value' | 'emptiness';
  /** Those that need no look-up. */
  weights: number[];
  lookUps: StoredLookUp[];
}
