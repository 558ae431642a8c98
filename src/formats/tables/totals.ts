// A report's last row, or the last of a section, may only add up those above it.
import { ColumnContent } from './column-content.js';
import type { Row } from './table.js';

const TOTAL =
  /^((grand|sub)[ -]?)?(totals?|totale?|totaal|sum|summe|gesamt(summe|ergebnis)?|somme|suma|razem|toplam|итого|всего|合计|合計|总计|총계|합계):?$/i;

/**
 * Takes the rows in turn. A total has one label at most, and otherwise only numbers. Either the label says so and a cell is
 * empty, or the row lacks the whole number that names the others and holds a column's sum.
 */
export function totalFinder(header: string[], data: Row[]): (cells: string[]) => boolean {
  const above = data.length > 2 ? data.slice(0, -1) : data;
  const content = header.map((_, column) => new ColumnContent(above, column));
  const first = header.findIndex(Boolean);
  const numeric = [...header.keys()].filter((column) => column !== first && content[column].isNumeric);
  const [sums, isNumbered] = [numeric.map(() => 0), content[first]?.isWhole];
  let rows = 0;
  return (cells) => {
    const start = cells[first] ?? '';
    const isOdd = isNumbered ? !/^-?\d/.test(start) : start === '' || TOTAL.test(start);
    if (isOdd && rows >= 2) {
      const labels = cells.filter((cell, column) => cell !== '' && !numeric.includes(column) && !/\d/.test(cell));
      const isSum = numeric.some((column, i) => sums[i] !== 0 && Math.abs(Number(cells[column]) / sums[i] - 1) < 1e-6);
      const isCalled = TOTAL.test(labels[0] ?? '') && (isNumbered || cells.includes(''));
      if (labels.length <= 1 && (isSum || isCalled)) return true;
    }
    rows++;
    for (let i = 0; i < numeric.length; i++) sums[i] += Number(cells[numeric[i]]) || 0;
    return false;
  };
}
