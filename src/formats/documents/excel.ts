// The visible sheets of a workbook, as tables of what they show.
import { counted } from '../../support/wording.js';
import { checkCells, checkColumns } from '../limits.js';
import type { Source } from '../sources/source.js';
import { heldTable, stemOf, type Table } from '../tables/table.js';
import { serialOf, shownNumber } from './cell-formats.js';
import { placeOf, readWorkbook, RichText, type Sheet, unreadable, visitXml, type Workbook } from './workbook.js';

interface SheetCells extends Pick<Sheet, 'columns' | 'fixed'> {
  rows: string[][];
  lines: number[];
  /** Formulas without a stored value, and cells that show an error. */
  lacking: { formulas: number; errors: number };
}

/** `members` are the files in its zip archive. `leftOut` names the other sheets. */
export async function workbookTables(
  source: Source,
  members: Map<string, Source>,
): Promise<{ tables: Table[]; leftOut: string[] }> {
  const { file } = source;
  const workbook = await readWorkbook(file, members);
  const read: (Workbook['sheets'][number] & SheetCells)[] = [];
  let cells = 0;
  for (const sheet of workbook.sheets.filter(({ leftOut }) => !leftOut)) {
    const own = await cellsOf(file, members.get(sheet.path), workbook, (count) => checkCells((cells += count), file));
    if (own.rows.length > 0) read.push({ ...sheet, ...own });
  }
  const tables = read.map(({ name, path, rows, lines, columns, fixed, lacking: { formulas, errors } }): Table => {
    const shown = read.length > 1 ? `${file}, sheet ${name}` : file;
    const warnings = [
      formulas > 0 &&
        `${counted(formulas, 'formula has', 'formulas have')} no stored value, and read as empty. Open the workbook in a spreadsheet, and save it.`,
      errors > 0 && `${counted(errors, 'cell shows', 'cells show')} an error such as #N/A, and read as empty.`,
    ].flatMap((text) => (text ? `${shown}: ${text}` : []));
    const home = { kind: 'sheet' as const, source, sheet: { workbook, path, columns, fixed } };
    return { ...heldTable(shown, read.length > 1 ? name : stemOf(file), rows, false, lines), warnings, home };
  });
  return {
    tables,
    leftOut: workbook.sheets.flatMap(({ name, leftOut }) => (leftOut ? `${file}, sheet ${name} (${leftOut})` : [])),
  };
}

async function cellsOf(
  file: string,
  part: Source | undefined,
  workbook: Workbook,
  charge: (cells: number) => void,
): Promise<SheetCells> {
  // Cells are kept in the order that their columns first show, so that a stray one far to the right costs nothing.
  const [slots, byLine, merges] = [new Map<number, number>(), new Map<number, string[]>(), [] as number[][]];
  const [fixed, lacking, rich] = [new Set<string>(), { formulas: 0, errors: 0 }, new RichText()];
  const put = (line: number, column: number, text: string): void => {
    if (!slots.has(column)) checkColumns(slots.set(column, slots.size).size, file);
    const cells = byLine.get(line) ?? [];
    const slot = slots.get(column) ?? 0;
    charge(Math.max(0, slot + 1 - cells.length));
    cells[slot] = text;
    byLine.set(line, cells);
  };
  let [line, column, stored, isFormula] = [0, -1, '', false];
  let cell: Record<string, string | undefined> = {};
  await visitXml(file, part, {
    open(tag, attributes) {
      if (tag === 'c')
        [cell, column, stored, isFormula] = [
          attributes,
          attributes.r ? placeOf(attributes.r)[0] : column + 1,
          '',
          false,
        ];
      else if (tag === 'row') [line, column] = [Number(attributes.r) || line + 1, -1];
      else if (tag === 'mergeCell') merges.push((attributes.ref ?? '').split(':').flatMap(placeOf));
      else rich.open(tag);
    },
    close(tag, text) {
      if (tag === 'v') stored = text.trim();
      else if (tag === 'f') isFormula = true;
      else if (tag !== 'c') rich.close(tag, text);
      else {
        const shown =
          cell.t === 'inlineStr' ? rich.take() : stored && textOf(stored, cell.t, Number(cell.s ?? 0), workbook);
        if (shown === undefined) throw unreadable(file, `a cell of row ${line} names a text that is missing`);
        if (shown !== '') put(line, column, shown);
        if (isFormula) fixed.add(`${line},${column}`);
        lacking.formulas += Number(isFormula && stored === '' && cell.t !== 'str' && shown === '');
        lacking.errors += Number(cell.t === 'e');
      }
    },
  });
  // A merged cell's value holds for all its rows. Across columns it does so too, unless it stands alone as a title does.
  const width = slots.size;
  for (const [left, top, right, bottom] of merges) {
    const text = byLine.get(top)?.[slots.get(left) ?? -1];
    const isTitle = byLine.get(top)?.filter(Boolean).length === 1;
    const covered = [...slots.keys()].filter((own) => own >= left && own <= (isTitle ? left : right));
    charge(Math.max(0, bottom - top) * width || 0);
    for (let row = top; text && row <= bottom; row++)
      for (const own of byLine.has(row) ? covered : []) {
        put(row, own, text);
        fixed.add(`${row},${own}`);
      }
  }
  const [columns, lines] = [slots, byLine].map((own) => [...own.keys()].sort((a, b) => a - b));
  const order = columns.map((own) => slots.get(own) ?? 0);
  checkCells(lines.length * width, file);
  const rows = lines.map((own) => {
    const cells = byLine.get(own) ?? [];
    byLine.delete(own);
    return order.map((slot) => cells[slot] ?? '');
  });
  return { rows, lines, columns, fixed, lacking };
}

function textOf(stored: string, type = 'n', style: number, { strings, formats, is1904 }: Workbook): string | undefined {
  const format = formats[style] ?? {};
  if (type === 's') return strings[Number(stored)];
  if (type === 'b') return String(stored === '1' || stored === 'true');
  if (type === 'n') return Number.isNaN(Number(stored)) ? stored : shownNumber(stored, format, is1904);
  const serial = type === 'd' ? serialOf(stored, is1904) : NaN;
  if (serial >= 0)
    return shownNumber(
      String(serial),
      format.hasDate || format.time ? format : { hasDate: true, time: serial % 1 ? 'seconds' : undefined },
      is1904,
    );
  return type === 'e' ? '' : stored;
}
