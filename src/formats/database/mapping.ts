// How a database's tables become a graph, after the W3C Direct Mapping.
import { ColumnContent } from '../tables/column-content.js';
import { wordsOfHeading } from '../tables/headings.js';
import { isIdHeading, type Records } from '../tables/record-rows.js';
import { isNull } from '../tables/table-cells.js';
import type { Table } from '../tables/table.js';

export interface DatabaseTable {
  table: Table;
  records: Records;
}

/** Columns that name a row of another table, or of the same. */
export interface Link {
  columns: number[];
  to: TableMapping;
  /** The columns of that table which these repeat, where they are not its key. */
  toColumns?: number[];
  isGuessed?: boolean;
}

export interface TableMapping extends DatabaseTable {
  /** The class of its rows. */
  name: string;
  /** Empty where rows go by their content. */
  key: number[];
  isKeyGuessed?: boolean;
  links: Link[];
  /** By column, where the source declares types: an IRI, or empty for a text. */
  datatypes?: string[];
}

/** A word in the heading of a column that says when a row was written. Any other date is part of what the row means. */
const STAMP = /^(created?|creation|updated?|modified|inserted|added|changed|edited|timestamp|ts)$/;

export function headingsOf({ records }: DatabaseTable, columns: number[]): string[] {
  return columns.map((column) => records.header[column]);
}

/**
 * A table that only joins two others is a relation between them. It may have an id of its own that nothing refers to, and
 * say when each row was written.
 */
export function isJoin(own: TableMapping, all: TableMapping[]): boolean {
  if (own.links.length !== 2 || all.some(({ links }) => links.some(({ to }) => to === own))) return false;
  const { header, data } = own.records;
  const linked = own.links.flatMap(({ columns }) => columns);
  const pairs = new Set(data.map(({ cells }) => JSON.stringify(linked.map((column) => cells[column]))));
  const isKeyedByPair = own.key.length === linked.length && linked.every((column) => own.key.includes(column));
  const isBookkeeping = (column: number): boolean => {
    const content = new ColumnContent(data, column);
    if (own.key.includes(column)) return content.isWhole && isIdHeading(header[column]);
    if (wordsOfHeading(header[column]).some((word) => STAMP.test(word)))
      return (content.isTime || content.values.length === 0) && pairs.size === data.length;
    return content.isDate && (isKeyedByPair || (own.key.length === 0 && pairs.size === data.length));
  };
  // A row with an id of its own and an empty end is a record that lacks a link.
  const hasGaps = data.some(({ cells }) => linked.some((column) => isNull(cells[column])));
  const others = [...header.keys()].filter((column) => header[column] !== '' && !linked.includes(column));
  return others.every(isBookkeeping) && !(hasGaps && others.some((column) => own.key.includes(column)));
}

/** The link from some columns to the same number of another table's. */
export function linkTo(to: TableMapping, columns: number[], toColumns: number[]): Link {
  const isToKey = toColumns.length === to.key.length && to.key.every((column) => toColumns.includes(column));
  return isToKey
    ? { to, columns: to.key.map((column) => columns[toColumns.indexOf(column)]) }
    : { to, columns, toColumns };
}
