// Changes the cells of a workbook in place. No row moves, since formulas elsewhere name rows by their numbers.
import { posix } from 'node:path';
import { groupBy } from '../../support/lists.js';
import { type RowEdit, writtenColumns } from '../changes/row-edit.js';
import { storedNumber } from '../documents/cell-formats.js';
import { placeOf, type Sheet } from '../documents/workbook.js';
import { readArchive } from '../sources/archives.js';
import type { Source } from '../sources/source.js';
import { type Span, type Splice, spliced } from './splices.js';
import { xmlText } from './rdf-xml.js';

interface Element extends Span {
  /** The row's number, or the cell's column. */
  place: number;
  attributes: string;
  /** Where its content starts, or -1 if it closes itself. */
  inner: number;
}

export async function editedWorkbook(
  source: Source,
  edits: RowEdit[],
  warn: (message: string) => void,
): Promise<Uint8Array> {
  const parts: Record<string, Buffer> = {};
  for (const [path, member] of await readArchive(source, 'zip', () => true)) {
    const chunks: Buffer[] = [];
    for await (const chunk of member.stored(false)) chunks.push(chunk);
    parts[path] = Buffer.concat(chunks);
  }
  for (const [{ home }, own] of groupBy(edits, ({ table }) => table)) {
    if (home?.kind !== 'sheet') continue;
    const { path } = home.sheet;
    const { xml, last, newLast } = editedSheet(parts[path].toString(), home.sheet, own);
    // A table of the sheet that ended in its last row grows with it.
    const grown = (text: string): Buffer =>
      Buffer.from(
        text.replace(
          new RegExp(`(<(?:\\w+:)?(?:dimension|table|autoFilter)\\s[^>]*\\bref="[A-Z]+\\d+:[A-Z]+)${last}"`, 'g'),
          `$1${newLast}"`,
        ),
      );
    parts[path] = grown(xml);
    const related = parts[posix.join(posix.dirname(path), '_rels', `${posix.basename(path)}.rels`)]?.toString() ?? '';
    for (const [table] of related.matchAll(/tables\/[^"/]+\.xml/g))
      if (parts[`xl/${table}`]) parts[`xl/${table}`] = grown(parts[`xl/${table}`].toString());
  }
  if (
    Object.entries(parts).some(([path, part]) => path.includes('worksheets/') && /<(\w+:)?f[ >]/.test(part.toString()))
  )
    warn(`${source.file}: its formulas keep their stored results until a spreadsheet calculates them again.`);
  // A fixed time keeps the same changes giving the same bytes.
  return (await import('fflate')).zipSync(parts, { mtime: new Date(2000, 0, 1) });
}

function elementsOf(
  xml: string,
  tag: string,
  from: number,
  to: number,
  placeIn: (reference: string) => number,
  first: number,
): Element[] {
  const found: Element[] = [];
  const pattern = new RegExp(`<((?:\\w+:)?${tag})(\\s[^>]*?)?(/?)>`, 'g');
  const part = xml.slice(from, to);
  for (let match; (match = pattern.exec(part));) {
    const [, name, attributes = '', isEmpty] = match;
    const inner = pattern.lastIndex;
    if (!isEmpty) pattern.lastIndex = part.indexOf('>', part.indexOf(`</${name}`, inner)) + 1;
    const reference = /\sr=["'](\w+)/.exec(attributes)?.[1];
    const place = reference ? placeIn(reference) : (found.at(-1)?.place ?? first - 1) + 1;
    found.push({
      start: from + match.index,
      end: from + pattern.lastIndex,
      inner: isEmpty ? -1 : from + inner,
      attributes,
      place,
    });
  }
  return found;
}

function editedSheet(
  xml: string,
  { columns, workbook }: Sheet,
  edits: RowEdit[],
): { xml: string; last: number; newLast: number } {
  const prefix = /<(\w+:)?sheetData/.exec(xml)?.[1] ?? '';
  const dataEnd = xml.lastIndexOf(`</${prefix}sheetData`);
  const rows = elementsOf(xml, 'row', 0, dataEnd, Number, 1);
  const byLine = new Map(rows.map((row) => [row.place, row]));
  const cellsOf = (row?: Element): Element[] =>
    row && row.inner >= 0 ? elementsOf(xml, 'c', row.inner, row.end, (own) => placeOf(own)[0], 0) : [];
  const isFilled = (own?: Span): boolean => !!own && /<(\w+:)?(v|is|f)[ >]/.test(xml.slice(own.start, own.end));
  const last = rows.findLast(isFilled)?.place ?? 0;
  const lowest = rows.slice(-200).reverse().flatMap(cellsOf).filter(isFilled);

  const cellXml = (line: number, column: number, text: string, old?: Element): string => {
    const like = isFilled(old) ? old : lowest.find(({ place }) => place === column);
    const style = /\ss=["'](\d+)/.exec(old?.attributes ?? '')?.[1];
    const usual = /\ss=["'](\d+)/.exec(like?.attributes ?? '')?.[1];
    const numberIn = (own?: string): string | undefined =>
      storedNumber(text, workbook.formats[Number(own ?? 0)] ?? {}, workbook.is1904);
    const type = /\st=["'](\w+)/.exec(like?.attributes ?? '')?.[1] ?? 'n';
    const chosen = style !== undefined && (text === '' || type !== 'n' || numberIn(style)) ? style : usual;
    const start = `<${prefix}c r="${lettersOf(column)}${line}"${chosen === undefined ? '' : ` s="${chosen}"`}`;
    const number = type === 'n' || type === 'd' ? numberIn(chosen) : undefined;
    if (text === '') return style === undefined ? '' : `${start}/>`;
    if (type === 'b' && /^(true|false)$/.test(text))
      return `${start} t="b"><${prefix}v>${Number(text === 'true')}</${prefix}v></${prefix}c>`;
    if (number) return `${start}><${prefix}v>${number}</${prefix}v></${prefix}c>`;
    const escaped = text.replace(
      /_(?=x[\da-f]{4}_)|[^\P{Cc}\t\n]/giu,
      (own) => `_x${own.charCodeAt(0).toString(16).padStart(4, '0')}_`,
    );
    return `${start} t="inlineStr"><${prefix}is><${prefix}t xml:space="preserve">${xmlText(escaped)}</${prefix}t></${prefix}is></${prefix}c>`;
  };

  const splices: Splice[] = [];
  let newLast = Math.max(last, ...edits.map(({ line = 0 }) => (isFilled(byLine.get(line)) ? 0 : line)));
  const placed = edits.map((edit) => ({
    edit,
    line: edit.line && (edit.before || !isFilled(byLine.get(edit.line))) ? edit.line : ++newLast,
  }));
  for (const { edit, line } of placed.sort((a, b) => a.line - b.line)) {
    const row = byLine.get(line);
    const old = new Map(cellsOf(row).map((cell) => [cell.place, cell]));
    // A cell that does not say its place takes it from the one before, which may go.
    const placedXml = ({ start, end, place, attributes }: Element): string =>
      /\sr=/.test(attributes)
        ? xml.slice(start, end)
        : xml.slice(start, end).replace(/^<[\w:]+/, `$& r="${lettersOf(place)}${line}"`);
    const cells = new Map(Array.from(old, ([place, cell]) => [place, placedXml(cell)]));
    for (const column of edit.after ? writtenColumns(edit) : columns.keys())
      cells.set(columns[column], cellXml(line, columns[column], edit.after?.[column] ?? '', old.get(columns[column])));
    const content = [...cells].sort(([a], [b]) => a - b).map(([, own]) => own);
    const attributes = (row?.attributes ?? '').replace(/\s(r|spans)=["'][^"']*["']/g, '');
    const next = row?.start ?? rows.find(({ place }) => place > line)?.start ?? dataEnd;
    splices.push({
      start: next,
      end: row?.end ?? next,
      text: `<${prefix}row r="${line}"${attributes}>${content.join('')}</${prefix}row>`,
    });
  }
  return { xml: spliced(xml, splices), last, newLast };
}

function lettersOf(column: number): string {
  return (column >= 26 ? lettersOf(Math.floor(column / 26) - 1) : '') + String.fromCharCode(65 + (column % 26));
}
