// The parts of an Excel workbook that its sheets share.
import { posix } from 'node:path';
import { excerpt, InputError, messageOf } from '../../support/errors.js';
import { checkNesting } from '../limits.js';
import type { Source } from '../sources/source.js';
import { readText } from '../sources/text.js';
import { builtInCode, type CellFormat, cellFormatOf } from './cell-formats.js';
import { XmlGuard } from './xml-guard.js';

export interface Workbook {
  sheets: { name: string; path: string; leftOut?: 'hidden' | 'a chart' }[];
  strings: string[];
  /** By the number of a cell's style. */
  formats: CellFormat[];
  is1904: boolean;
}

/** Where a table stands in its workbook. */
export interface Sheet {
  workbook: Workbook;
  path: string;
  /** The sheet's column for each of the table's. Those that are empty throughout are no part of it. */
  columns: number[];
  /** The cells that hold a formula or are merged, as `row,column`. */
  fixed: Set<string>;
}

export interface XmlHandlers {
  open?(tag: string, attributes: Record<string, string | undefined>): void;
  /** With the text since the last tag. */
  close?(tag: string, text: string): void;
}

/** Tags come without their prefix. */
export async function visitXml(file: string, part: Source | undefined, handlers: XmlHandlers): Promise<void> {
  if (!part) return;
  const parser = new (await import('saxes')).SaxesParser({ position: false, xmlns: false });
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  let [text, depth] = ['', 0];
  parser.on('opentag', ({ name, attributes }) => {
    checkNesting(++depth, { file });
    text = '';
    handlers.open?.(local(name), attributes);
  });
  parser.on('text', (own) => (text += own));
  parser.on('cdata', (own) => (text += own));
  parser.on('closetag', ({ name }) => {
    depth--;
    handlers.close?.(local(name), text);
  });
  try {
    for await (const piece of new XmlGuard(file).watch(readText(part))) parser.write(piece);
    parser.close();
  } catch (error) {
    throw error instanceof InputError ? error : unreadable(file, messageOf(error));
  }
}

export function unreadable(file: string, cause: string): InputError {
  return new InputError(`cannot read the workbook (${excerpt(cause)})`, 'Save it again as .xlsx, or as CSV.', { file });
}

/** Gathers the runs of a string, without the guides to its pronunciation. */
export class RichText {
  private text = '';
  private isGuide = false;

  open(tag: string): void {
    if (tag === 'rPh') this.isGuide = true;
  }

  close(tag: string, text: string): void {
    if (tag === 'rPh') this.isGuide = false;
    if (tag === 't' && !this.isGuide) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16))).trim();
  }
}

export async function readWorkbook(file: string, members: Map<string, Source>): Promise<Workbook> {
  const workbook: Workbook = { sheets: [], strings: [], formats: [], is1904: false };
  const parts = new Map<string, { kind: string; path: string }>();
  await visitXml(file, members.get('xl/_rels/workbook.xml.rels'), {
    open(_tag, { Id: id = '', Type: type = '', Target: target = '' }) {
      parts.set(id, { kind: posix.basename(type), path: posix.resolve('/xl', target).slice(1) });
    },
  });
  const partOf = (kind: string): Source | undefined =>
    members.get([...parts.values()].find((part) => part.kind === kind)?.path ?? `xl/${kind}.xml`);
  await visitXml(file, members.get('xl/workbook.xml'), {
    open(tag, attributes) {
      if (tag === 'workbookPr') workbook.is1904 ||= /^(1|true)$/.test(attributes.date1904 ?? '');
      if (tag !== 'sheet') return;
      const { name = '', state = 'visible' } = attributes;
      const part = parts.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '');
      if (!part || !members.has(part.path)) throw unreadable(file, `the sheet ${name} is missing`);
      const leftOut = part.kind !== 'worksheet' ? 'a chart' : state !== 'visible' ? 'hidden' : undefined;
      workbook.sheets.push({ name, path: part.path, leftOut });
    },
  });
  const text = new RichText();
  await visitXml(file, partOf('sharedStrings'), {
    open: (tag) => text.open(tag),
    close: (tag, own) => (tag === 'si' ? workbook.strings.push(text.take()) : text.close(tag, own)),
  });
  const codes = new Map<string, string>();
  let isInCells = false;
  await visitXml(file, partOf('styles'), {
    open(tag, { numFmtId: id = '0', formatCode = '' }) {
      if (tag === 'numFmt' && !codes.has(id)) codes.set(id, formatCode);
      if (tag === 'xf' && isInCells) workbook.formats.push(cellFormatOf(codes.get(id) ?? builtInCode(Number(id))));
      isInCells ||= tag === 'cellXfs';
    },
    close: (tag) => void (isInCells &&= tag !== 'cellXfs'),
  });
  return workbook;
}

/** The column, from 0, and the row, from 1, of a reference such as `AB12`. */
export function placeOf(reference: string): [column: number, row: number] {
  let [column, at] = [0, 0];
  for (; reference.charCodeAt(at) >= 65; at++) column = 26 * column + (reference.charCodeAt(at) & 31);
  return [column - 1, Number(reference.slice(at))];
}
