import { InputError, type Position } from '../support/errors.js';
import { whole } from '../support/wording.js';

/** Input past these is refused at once. Each is far above real use; docs/input.md lists them. */
export const LIMITS = {
  /** Characters in a line of a table, N-Triples or N-Quads file, or in one term of any RDF file. */
  line: 16 * 2 ** 20,
  /** Depth of brackets or elements in Turtle, TriG, JSON and XML. */
  nesting: 256,
  /** A compressed file or an archive may unpack to this many bytes, or to `unzipRatio` times its size if that is more. */
  unzippedBytes: 256 * 2 ** 20,
  unzipRatio: 200,
  /** Bytes of an archive, a workbook or a Parquet file, which are held in memory, both packed and unpacked. */
  heldBytes: 2 ** 31,
  /** Files in an archive. */
  members: 10_000,
  /** Bytes that a zstd file may ask to be kept for looking back, as in zstd's own program. */
  zstdWindow: 2 ** 27,
  /** Characters of JSON that are parsed at once: an item of a list, or a document without its lists. */
  json: 256 * 2 ** 20,
  /** Cells of a database, a workbook, a GraphML file or a row group of Parquet, empty ones included. */
  cells: 50_000_000,
  /** Columns of a table that is gathered from fields or from scattered cells. */
  columns: 2000,
  /** Characters that one XML entity stands for. */
  xmlEntity: 65_536,
  ruleCharacters: 65_536,
  ruleAtoms: 64,
  /** Depth of `#include`. */
  includes: 16,
} as const;

export function checkNesting(depth: number, position: Position): void {
  if (depth > LIMITS.nesting)
    throw new InputError(
      `the data is nested more than ${LIMITS.nesting} deep`,
      'Export it flat, as N-Triples for example.',
      position,
    );
}

export function mebibytes(bytes: number): string {
  return `${whole(bytes / 2 ** 20)} MiB`;
}

export function checkValueLength(length: number, position: Position): void {
  if (length > LIMITS.line)
    throw new InputError(
      `a value is longer than the limit of ${mebibytes(LIMITS.line)}`,
      'Shorten it, or look for a quote that is never closed.',
      position,
    );
}

export function checkCells(cells: number, file: string): void {
  if (cells > LIMITS.cells)
    throw new InputError(
      `it has more than ${whole(LIMITS.cells)} cells, empty ones included`,
      'Export it as CSV, which has no such limit.',
      { file },
    );
}

export function checkColumns(columns: number, file: string): void {
  if (columns > LIMITS.columns)
    throw new InputError(
      `it has more than ${whole(LIMITS.columns)} different columns or fields`,
      'Give all rows the same ones, or write a row for each fact.',
      { file },
    );
}
