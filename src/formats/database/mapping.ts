// How a database's tables become a graph, after the W3C Direct Mapping.
import { ColumnContent } from '../tables/column-content.js';
import { isIdHeading, type Records } from '../tables/record-rows.js';
import type { Table } from '../tables/table.js';

export interface DatabaseTable {
  table: Table;
  records: Records;
}

/** Columns that name a row of another table, or of the same. */
export interface Link {
  columns: number[];
  to: TableMapping;
}

export interface TableMapping extends DatabaseTable {
  /** The class of its rows. */
  name: string;
  /** Empty where rows go by their number. */
  key: number[];
  links: Link[];
  /** By column, where the source declares types: an IRI, or empty for a text. */
  datatypes?: string[];
}

export function headingsOf({ records }: DatabaseTable, columns: number[]): string[] {
  return columns.map((column) => records.header[column]);
}

/** A table that only joins two others is a relation between them. It may have an id of its own that nothing refers to. */
export function isJoin(own: TableMapping, all: TableMapping[]): boolean {
  const linked = own.links.flatMap(({ columns }) => columns);
  const others = [...own.records.header.keys()].filter(
    (column) => own.records.header[column] !== '' && !linked.includes(column),
  );
  const isReferred = all.some(({ links }) => links.some(({ to }) => to === own));
  const isSerial = (column: number): boolean =>
    own.key.includes(column) &&
    new ColumnContent(own.records.data, column).isWhole &&
    isIdHeading(own.records.header[column]);
  return own.links.length === 2 && !isReferred && others.every(isSerial);
}
