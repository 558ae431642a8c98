// Cuts a table into rows of trimmed cells.
import { finished } from 'node:stream/promises';
import { type CsvError, type Options, Parser } from 'csv-parse';
import { parse } from 'csv-parse/sync';
import { codeOf, InputError } from '../../support/errors.js';
import { LIMITS } from '../limits.js';
import { isQuoted, unquoteTsv } from './table-cells.js';

export const SEPARATORS = { tab: '\t', comma: ',', semicolon: ';', pipe: '|', space: ' ' } as const;
export type Separator = keyof typeof SEPARATORS;

/** `cells` may be filled again for the next row. */
export type RowVisitor = (cells: string[], line: number) => void;

export interface Dialect {
  separator: Separator;
  everyCellQuoted: boolean;
}

export interface Row {
  cells: string[];
  line: number;
}

const SAMPLE_LINES = 200;

/** The separator that gives the most rows the same number of cells, three or more. `preferred` wins a tie. */
export function detectDialect(start: string, preferred: Separator, given?: Separator): Dialect {
  const lines = start.split('\n', SAMPLE_LINES).filter((line) => line.trim() !== '' && !/^#\s/.test(line));
  const agreement = (separator: Separator): number => {
    const rowsOfWidth = new Map<number, number>();
    for (const { cells } of sampleRows(lines.join('\n') + '\n', { separator, everyCellQuoted: false })) {
      if (cells.length >= 3) rowsOfWidth.set(cells.length, 1 + (rowsOfWidth.get(cells.length) ?? 0));
    }
    // Names hold spaces far more often than the other separators, so spaces must do much better to win.
    return Math.max(0, ...rowsOfWidth.values()) / (separator === 'space' ? 4 : 1);
  };
  const hasTabs = lines.some((line) => line.trim().includes('\t'));
  const candidates: Separator[] = [
    preferred,
    'tab',
    'comma',
    'semicolon',
    'pipe',
    ...(hasTabs ? [] : ['space' as const]),
  ];
  const separator = given ?? candidates.reduce((best, other) => (agreement(other) > agreement(best) ? other : best));
  const rows = lines.map((line) => line.split('\t').map((cell) => cell.trim())).filter((cells) => cells.length >= 3);
  const isPlain = (cell: string): boolean => !isQuoted(cell) && !/^[\d.e+-]*$/.test(cell);
  return {
    separator,
    everyCellQuoted:
      rows.length > 0 &&
      !rows
        .slice(rows.length > 1 ? 1 : 0)
        .flat()
        .some(isPlain),
  };
}

/** The rows of the start of a file, as far as they can be read. */
export function sampleRows(text: string, dialect: Dialect, most = Infinity): Row[] {
  const rows: Row[] = [];
  const visit: RowVisitor = (cells, line) => void rows.push({ cells: [...cells], line });
  const sample = most === Infinity ? text : text.split('\n', most).join('\n') + '\n';
  if (isPlainText(dialect)) splitLines(sample, 1, dialect, visit);
  else {
    try {
      parse(sample, csvOptions(dialect, visit));
    } catch {
      // The sample may end inside a quoted cell. A real fault is reported when the whole file is read.
    }
  }
  return rows;
}

export async function readRows(
  file: string,
  pieces: AsyncIterable<string>,
  dialect: Dialect,
  visit: RowVisitor,
): Promise<void> {
  if (isPlainText(dialect)) {
    let line = 1;
    for await (const text of pieces) line = splitLines(text, line, dialect, visit);
    return;
  }
  let lastLine = 0;
  const parser = new Parser(
    csvOptions(dialect, (cells, line, endLine) => {
      lastLine = endLine;
      visit(cells, line);
    }),
  ).resume();
  const outcome = finished(parser).then(
    () => undefined,
    (error: CsvError) => error,
  );
  for await (const text of pieces) {
    if (await new Promise((resolve) => parser.write(text, resolve))) break;
  }
  parser.end();
  const error = await outcome;
  if (!error) return;
  if (!codeOf(error)?.startsWith('CSV_')) throw error;
  const remedy =
    'Close the quote, and double any quote inside a quoted cell. If the file was cut short, copy it again.';
  throw new InputError('a quoted cell is not closed properly', remedy, { file, line: lastLine + 1 });
}

function isPlainText({ separator }: Dialect): boolean {
  return separator === 'tab' || separator === 'space';
}

/** Returns the number of the next line. */
function splitLines(text: string, line: number, dialect: Dialect, visit: RowVisitor): number {
  const { separator, everyCellQuoted } = dialect;
  const cells: string[] = [];
  for (let start = 0, tab = -1; start < text.length; line++) {
    const end = text.indexOf('\n', start);
    let count = 0;
    if (separator === 'space') {
      for (const [cell] of text.slice(start, end).matchAll(/"(?:[^"]|"")*"(?!\S)|\S+/g))
        cells[count++] = unquoteTsv(cell, true);
    } else {
      while (start <= end) {
        if (tab < start && (tab = text.indexOf('\t', start)) < 0) tab = text.length;
        const stop = Math.min(tab, end);
        const cell = text.slice(start, stop);
        const isBare = isOrdinary(text.charCodeAt(start)) && isOrdinary(text.charCodeAt(stop - 1));
        cells[count++] = isBare ? cell : unquoteTsv(cell.trim(), everyCellQuoted);
        start = stop + 1;
      }
    }
    if (cells.length > count) cells.length = count;
    visit(cells, line);
    start = end + 1;
  }
  return line;
}

/** Surely neither white space nor a quote. */
function isOrdinary(code: number): boolean {
  return code > 0x22 && code < 0x7f;
}

function csvOptions(dialect: Dialect, visit: (cells: string[], line: number, endLine: number) => void): Options {
  let lastLine = 0;
  return {
    delimiter: SEPARATORS[dialect.separator],
    record_delimiter: '\n',
    relax_column_count: true,
    relax_quotes: true,
    trim: true,
    max_record_size: LIMITS.line,
    on_record: (cells, { lines }) => {
      const line = lastLine + 1;
      lastLine = lines;
      visit(
        cells.map((cell) => cell.trim()),
        line,
        lines,
      );
      return null;
    },
  };
}
