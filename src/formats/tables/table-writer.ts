import { excerpt, InputError } from '../../support/errors.js';
import { guardFormula, isQuoted, quote } from './table-cells.js';

/** Rows of cells as CSV, or else as TSV. A cell stays text in a spreadsheet. */
export function* tableLines(path: string, rows: Iterable<string[]>): Iterable<string> {
  const isCsv = /\.csv(\.gz)?$/i.test(path);
  const cell = (name: string): string => {
    const text = guardFormula(name);
    if (isCsv) return name.startsWith('#') ? quote(name) : /[",;\n\r]/.test(text) ? quote(text) : text;
    if (/[\t\n\r]/.test(text)) {
      throw new InputError(`the name ${excerpt(name)} holds a tab or a line break`, 'Write a .csv file.', {
        file: path,
      });
    }
    return isQuoted(text) ? quote(text) : text;
  };
  for (const row of rows) yield `${row.map(cell).join(isCsv ? ',' : '\t')}\n`;
}
