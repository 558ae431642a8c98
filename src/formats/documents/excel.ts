import { excerpt, InputError, messageOf } from '../../support/errors.js';
import { checkCells } from '../limits.js';
import { readBytes, wholeBytes } from '../sources/bytes.js';
import type { Source } from '../sources/source.js';
import { cellText, heldTable, stemOf, type Table } from '../tables/table.js';

/** The sheets of a workbook, as tables. `members` are the files in its zip archive. */
export async function workbookTables(source: Source, members: Map<string, Source>): Promise<Table[]> {
  const { file } = source;
  let cells = 0;
  for (const [path, member] of members)
    if (/^xl\/worksheets\/[^/]+\.xml$/.test(path)) checkCells((cells += await areaOf(member)), file);
  const { default: readWorkbook } = await import('read-excel-file/node');
  const bytes = await wholeBytes(source, {});
  // A whole number keeps its digits. A fraction is stored with more of them than the sheet shows.
  const parseNumber = (text: string): string =>
    /^-?\d+$/.test(text) ? text : String(Number(Number(text).toPrecision(15)));
  const sheets = await readWorkbook(bytes, { parseNumber }).catch((error: unknown) => {
    throw new InputError(
      `cannot read the workbook (${excerpt(messageOf(error))})`,
      'Save it again as .xlsx, or as CSV.',
      { file },
    );
  });
  const filled = sheets.filter(({ data }) => data.length > 0);
  return filled.map(({ sheet, data }) =>
    heldTable(
      filled.length > 1 ? `${file}, sheet ${sheet}` : file,
      filled.length > 1 ? sheet : stemOf(file),
      data.map((row) => row.map(cellText)),
      false,
    ),
  );
}

/** The reader fills the whole rectangle up to the farthest cell, so one stray cell could take all the memory. */
async function areaOf(sheet: Source): Promise<number> {
  let [rows, columns, rest] = [0, 0, ''];
  for await (const chunk of readBytes(sheet)) {
    const text = rest + chunk.toString('latin1');
    for (const [, letters, row] of text.matchAll(/\sr\s*=\s*["']([A-Z]*)(\d+)["']/g)) {
      rows = Math.max(rows, Number(row));
      columns = Math.max(
        columns,
        1,
        [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0),
      );
    }
    rest = text.slice(-40);
  }
  return rows * columns;
}
