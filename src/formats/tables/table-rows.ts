// Cuts a table into rows of trimmed cells.
import { InputError } from '../../support/errors.js';
import { LIMITS } from '../limits.js';
import { firstOf } from '../sources/bytes.js';
import type { Source } from '../sources/source.js';
import { countLines, readText, type TextOptions, wholeLines } from '../sources/text.js';
import { isQuoted, unquoteTsv } from './table-cells.js';
import { looksLikeComment, type Row, type RowVisitor, SAMPLE_ROWS, stemOf, type Table } from './table.js';
import { Cut, cutCsv, isPlainText, type Separator, SEPARATORS, SPACED_CELL, type TextDialect } from './text-cells.js';

const SAMPLE_LINES = 200;

/** The separator that gives the most rows the same number of cells. `preferred` wins a tie. */
export function detectDialect(start: string, preferred: Separator, given?: Separator): TextDialect {
  const lines = start.split('\n', SAMPLE_LINES).filter((line) => line.trim() !== '' && !/^#\s/.test(line));
  const agreement = (separator: Separator): number => {
    const rowsOfWidth = new Map<number, number>();
    for (const { cells } of sampleRows(lines.join('\n') + '\n', { separator, everyCellQuoted: false })) {
      // Two cells are fewer than a fact needs, and count only where nothing gives three.
      const worth = cells.length >= 3 ? 1 : cells.length === 2 ? (separator === 'space' ? 0.01 : 0.3) : 0;
      rowsOfWidth.set(cells.length, worth + (rowsOfWidth.get(cells.length) ?? 0));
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
  const isKgtk = rows.length > 0 && ['node1', 'label', 'node2'].every((heading) => rows[0].includes(heading));
  const hasTerms = rows.length > 0 && rows.slice(rows.length > 1 ? 1 : 0).every((cells) => /^<.*>$/.test(cells[1]));
  return {
    separator,
    keepsQuotes: separator === 'tab' && (isKgtk || hasTerms),
    everyCellQuoted:
      rows.length > 0 &&
      !rows
        .slice(rows.length > 1 ? 1 : 0)
        .flat()
        .some(isPlain),
  };
}

/** The rows of the start of a file, as far as they can be read. */
export function sampleRows(text: string, dialect: TextDialect, most = Infinity): Row[] {
  const rows: Row[] = [];
  const visit: RowVisitor = (cells, line, isComment) => void rows.push({ cells: [...cells], line, isComment });
  const sample = most === Infinity ? text : text.split('\n', most).join('\n') + '\n';
  // The sample may end inside a quoted cell. A real fault is reported when the whole file is read.
  (isPlainText(dialect) ? splitLines : splitRecords)(sample, 1, dialect, visit);
  return rows;
}

async function readRows(
  file: string,
  pieces: AsyncIterable<string>,
  dialect: TextDialect,
  visit: RowVisitor,
): Promise<void> {
  let [line, rest] = [1, ''];
  const refuse = (): never => {
    const remedy =
      'Close the quote, and double any quote inside a quoted cell. If the file was cut short, copy it again.';
    throw new InputError('a quoted cell is not closed properly', remedy, { file, line });
  };
  for await (const text of pieces) {
    if (isPlainText(dialect)) line = splitLines(text, line, dialect, visit);
    else {
      const left = splitRecords(rest + text, line, dialect, visit);
      ({ line, rest } = left);
      if (left.isFaulty || rest.length > LIMITS.line) refuse();
    }
  }
  if (rest !== '') refuse();
}

/** Returns the text that holds no whole record, and its line. */
function splitRecords(
  text: string,
  line: number,
  { separator }: TextDialect,
  visit: RowVisitor,
): { line: number; rest: string; isFaulty?: boolean } {
  const cells: string[] = [];
  for (let at = 0; at < text.length;) {
    const next = cutCsv(text, at, SEPARATORS[separator], cells);
    if (next < 0) return { line, rest: text.slice(at), isFaulty: next === Number(Cut.Faulty) };
    // A row that opens with a quoted `#` opens with a name.
    const isComment =
      looksLikeComment(cells) && !(/^\s*"#/.test(text.slice(at, next)) && cells.filter(Boolean).length > 1);
    visit(cells, line, isComment);
    line += text.indexOf('\n', at) === next - 1 ? 1 : countLines(text.slice(at, next));
    at = next;
  }
  return { line, rest: '' };
}

/** Returns the number of the next line. */
function splitLines(text: string, line: number, dialect: TextDialect, visit: RowVisitor): number {
  const { separator, everyCellQuoted, keepsQuotes } = dialect;
  const cells: string[] = [];
  for (let start = 0, tab = -1; start < text.length; line++) {
    const end = text.indexOf('\n', start);
    let count = 0;
    const mayBeComment = text.charCodeAt(start) !== 34;
    if (separator === 'space') {
      for (const [cell] of text.slice(start, end).matchAll(SPACED_CELL)) cells[count++] = unquoteTsv(cell.trim(), true);
    } else {
      while (start <= end) {
        if (tab < start && (tab = text.indexOf('\t', start)) < 0) tab = text.length;
        const stop = Math.min(tab, end);
        const cell = text.slice(start, stop);
        const isBare = isOrdinary(text.charCodeAt(start)) && isOrdinary(text.charCodeAt(stop - 1));
        cells[count++] = isBare
          ? cell
          : keepsQuotes && !cell.startsWith('"""')
            ? cell.trim()
            : unquoteTsv(cell.trim(), everyCellQuoted);
        start = stop + 1;
      }
    }
    if (cells.length > count) cells.length = count;
    visit(cells, line, mayBeComment && looksLikeComment(cells));
    start = end + 1;
  }
  return line;
}

/** Surely neither white space nor a quote. */
function isOrdinary(code: number): boolean {
  return code > 0x22 && code < 0x7f;
}

/** `usual` is the separator that its ending suggests. */
export async function textTable(
  source: Source,
  usual: Separator,
  options: TextOptions & { separator?: Separator },
): Promise<Table> {
  const { file } = source;
  const lines = (isLook?: boolean): AsyncGenerator<string, void> =>
    wholeLines(file, readText(source, isLook ? { encoding: options.encoding, isLook } : options));
  const start = (await firstOf(lines(true))) ?? '';
  // Excel honours a first line such as `sep=;`, so exports made for it have one.
  const hint = /^"?sep=(.)"?\n/i.exec(start)?.[1];
  const hinted = (Object.keys(SEPARATORS) as Separator[]).find((name) => SEPARATORS[name] === hint);
  const dialect = detectDialect(start, usual, options.separator ?? hinted);
  return {
    file,
    name: stemOf(file),
    isHeaded: false,
    hasLiterals: dialect.keepsQuotes,
    home: { kind: 'text', source, dialect },
    notes: [`${dialect.separator}-separated`],
    sample: start === '' ? [] : sampleRows(start, dialect, SAMPLE_ROWS).slice(hinted ? 1 : 0),
    read: (visit, isLook) =>
      readRows(
        file,
        lines(isLook),
        dialect,
        hinted ? (cells, line, isComment) => line > 1 && visit(cells, line, isComment) : visit,
      ),
  };
}
