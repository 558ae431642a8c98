// How a name is written in a cell, and read back from one.
import { nameOfTerm } from '../../graph/vocabulary.js';

/** What makes a spreadsheet run a cell, or a reader take its row for a comment, after any apostrophes that already guard it. */
const FORMULA = /^'*(?![-+]?\d+(?:\.\d+)?(?:e[-+]\d+)?$)(?:[=+\-@]|#+(?:\s|$))/;

/** A leading apostrophe keeps the cell plain text. A number is harmless. */
export function guardFormula(name: string): string {
  return FORMULA.test(name) ? `'${name}` : name;
}

export function unguardFormula(cell: string): string {
  return cell.charCodeAt(0) === 39 && FORMULA.test(cell) ? cell.slice(1) : cell;
}

export function quote(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

export function isQuoted(cell: string): boolean {
  return (
    cell.length > 1 &&
    cell.startsWith('"') &&
    cell.endsWith('"') &&
    !cell.slice(1, -1).replaceAll('""', '').includes('"')
  );
}

/**
 * TSV has no quoting, yet spreadsheets quote a cell that holds a quote or a comma, and R quotes every cell. So quotes go
 * in those two cases, and stay in a name such as `"Heroes"`.
 */
export function unquoteTsv(cell: string, everyCellQuoted: boolean): string {
  if (cell.charCodeAt(0) !== 34 || !isQuoted(cell)) return cell;
  const inner = cell.slice(1, -1);
  return everyCellQuoted || /[",;]/.test(inner) ? inner.replaceAll('""', '"').trim() : cell;
}

export function nameOfCell(cell: string): string {
  return cell.charCodeAt(0) === 60 ? nameOfTerm(cell) : unguardFormula(cell);
}

/** What a database's export writes for "no value". */
export function isNull(cell: string | undefined): boolean {
  return cell === undefined || cell === '' || cell === 'NULL' || cell === 'null' || cell === '\\N';
}

/** A data frame writes a column of whole numbers with gaps as `5.0`. */
export function keyText(cell: string): string {
  return unguardFormula(cell.endsWith('.0') && /^-?\d+\.0$/.test(cell) ? cell.slice(0, -2) : cell);
}

/** `0.95`, `0,95` or `95%`. Nothing for any other text, or a number that is not from 0 to 1. */
export function confidenceIn(cell: string): number | undefined {
  const [, digits, percent] = /^((?:\d+[.,]?\d*|\.\d+)(?:e[-+]?\d+)?)(\s*%)?$/i.exec(cell) ?? [];
  const value = Number(digits?.replace(',', '.')) / (percent ? 100 : 1);
  return value <= 1 ? value : undefined;
}
