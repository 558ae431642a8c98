// What the cells of a column hold, judged from a sample.
import { groupBy } from '../../support/lists.js';
import { yesOrNo } from './headings.js';
import { isNull } from './table-cells.js';
import type { Row } from './table.js';

const WHOLE = /^[-+]?\d+$/;
const NUMBER = /^[-+]?(\d+([.,]\d*)?|\.\d+)(e[-+]?\d+)?%?$/i;
const DATE = /^(-?\d{4}[-/][\d#]\d?#?([-/][\d#]{1,2})?|\d\d?[./-]\d\d?[./-]\d{2,4})([T ]\d.*)?$/;
const YEAR_OR_STAMP = /^((1[5-9]|20)\d\d(\.0)?|(19|20)\d\d[01]\d[0-3]\d|1\d{9}(\d{3})?)$/;

export class ColumnContent {
  /** Its cells that hold something. */
  readonly values: string[];
  readonly distinct: Set<string>;

  constructor(rows: Row[], column: number) {
    this.values = rows.map(({ cells }) => cells[column]).filter((cell) => !isNull(cell));
    this.distinct = new Set(this.values);
  }

  get isWhole(): boolean {
    return this.mostly(WHOLE);
  }

  get isNumeric(): boolean {
    return this.mostly(NUMBER);
  }

  /** Numbers, some with a fraction: a weight, and no id. */
  get isFractional(): boolean {
    return this.isNumeric && this.values.some((value) => /[.,]\d*[1-9]/.test(value));
  }

  get isDate(): boolean {
    return this.mostly(DATE, 0.7);
  }

  /** Dates, years or timestamps. An open end may say "present". */
  get isTime(): boolean {
    return this.isDate || this.mostly(YEAR_OR_STAMP, 0.6);
  }

  get isUnique(): boolean {
    return this.values.length > 0 && this.distinct.size === this.values.length;
  }

  /** Sentences, hardly any of them twice: a description, and no relation. */
  get isProse(): boolean {
    return (
      this.values.length >= 5 && this.distinct.size > 0.8 * this.values.length && this.mostly(/\S+ \S+ \S+ \S/, 0.6)
    );
  }

  /** Whether every cell says yes or no. */
  isYesOrNo(isNegation = false): boolean {
    return this.values.length > 0 && [...this.distinct].every((value) => yesOrNo(value, isNegation) !== undefined);
  }

  /** The share of its different values that another column has too. */
  shareIn(other: ColumnContent): number {
    return [...this.distinct].filter((value) => other.distinct.has(value)).length / (this.distinct.size || 1);
  }

  /** How likely one more cell is to be a new value (Good-Turing), and written like this one. */
  chanceOfNew(cell: string): number {
    const once = [...groupBy(this.values, (value) => value).values()].filter(({ length }) => length === 1).length;
    const alike = this.values.filter((value) => shapeOf(value) === shapeOf(cell)).length;
    return ((once + 1) / (this.values.length + 1)) * ((alike + 0.5) / (this.values.length + 0.5));
  }

  private mostly(pattern: RegExp, share = 0.95): boolean {
    let allowed = (1 - share) * this.values.length;
    return this.values.length > 0 && this.values.every((value) => pattern.test(value) || --allowed >= 0);
  }
}

function shapeOf(cell: string): string {
  return /\d/.test(cell) ? 'digits' : /^\p{Lu}/u.test(cell) ? 'capital' : 'other';
}
