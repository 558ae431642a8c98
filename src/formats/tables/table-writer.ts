import { excerpt, InputError } from '../../support/errors.js';
import { flagOf } from '../../support/options.js';
import { guardFormula, isQuoted, quote } from './table-cells.js';

export function isCsv(path: string): boolean {
  return /\.csv(\.gz)?$/i.test(path);
}

/** Refuses a text that would not read back as it is. */
export function checkCell(path: string, text: string, remedy?: string): void {
  if (!/[\p{Cc}\p{Cs}\ufeff]|^\s|\s$/u.test(text)) return;
  const refuse = (problem: string, usual: string): never => {
    throw new InputError(`the name ${excerpt(text)} ${problem}`, remedy ?? usual, { file: path });
  };
  if (!isCsv(path) && /[\t\n\r]/.test(text)) refuse('holds a tab or a line break', 'Write a .csv file.');
  // eslint-disable-next-line no-control-regex -- these are what a reader drops or takes for a line's end
  if (/[\r\0\p{Cs}]|^\ufeff|\x1a$/mu.test(text))
    refuse('holds a character that a table does not keep', 'Rename it, or write a .nt file.');
  if (text.trim() !== text)
    refuse('starts or ends in a space, which a table does not keep', 'Rename it, or write a .nt file.');
}

/** Rows of cells as CSV, or else as TSV. A cell stays text in a spreadsheet, unless the file `isBare`, as a benchmark's is. */
export function* tableLines(path: string, rows: Iterable<string[]>, isBare = false): Iterable<string> {
  const hasCommas = isCsv(path);
  const cell = (name: string): string => {
    checkCell(path, name);
    const text = isBare && !/^['#]/.test(name) ? name : guardFormula(name);
    if (hasCommas) return name.startsWith('#') ? quote(name) : /[",;\n|\t]/.test(text) ? quote(text) : text;
    return isQuoted(text) ? quote(text) : text;
  };
  for (const row of rows) yield `${row.map(cell).join(hasCommas ? ',' : '\t')}\n`;
}

/** Some members of each object, under their names as flags spell them. Numbers are written in full. */
export function figureLines<Key extends string>(
  path: string,
  rows: Partial<Record<Key, string | number | boolean>>[],
  keys: Key[],
): Iterable<string> {
  return tableLines(path, [keys.map(flagOf), ...rows.map((row) => keys.map((key) => String(row[key] ?? '')))]);
}
