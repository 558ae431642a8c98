// JSON and JSON Lines. Each list in a document is a table: of its rows, or of its objects with a column for each field.
import { NAMESPACES } from '../../graph/standard-names.js';
import { InputError } from '../../support/errors.js';
import { JSON_EXPORTS } from '../exports/known-exports.js';
import { isRecord, parseJsonAsText, wholeText } from '../json-file.js';
import { checkColumns } from '../limits.js';
import { firstOf } from '../sources/bytes.js';
import type { Source } from '../sources/source.js';
import { readText, type TextOptions } from '../sources/text.js';
import { END_WORDS, roleOf } from '../tables/headings.js';
import { cellText, heldTable, SAMPLE_ROWS, stemOf, type Table } from '../tables/table.js';
import { type ItemVisitor, visitJsonLines, visitJsonLists } from './json-lists.js';

/** Fields that only wrap the real ones, as Cytoscape's `data` does. */
const WRAPPERS = ['data', 'properties', 'attributes'];

/** Items up to which a document is held. A longer one is read again for each of its lists. */
const HELD_ITEMS = 50_000;

export async function jsonTables(source: Source, options: TextOptions): Promise<Table[]> {
  const { file } = source;
  const name = stemOf(file);
  const look = { encoding: options.encoding, isLook: true };
  const isLines = /^\s*[[{].*[\]}][ \t]*[\r\n]\s*[[{]/.test((await firstOf(readText(source, look))) ?? '');
  const scan = (visit: ItemVisitor, own: TextOptions = look): Promise<unknown> =>
    (isLines ? visitJsonLines : visitJsonLists)(file, readText(source, own), visit);
  const [firsts, held] = [[] as unknown[], [] as Parameters<ItemVisitor>[][]];
  let count = 0;
  const outline = await scan(
    (list, parse, place) => {
      if (!(list in firsts)) firsts[list] = parse();
      if (++count <= HELD_ITEMS) (held[list] ??= []).push([list, parse, place]);
    },
    { ...options, isLook: true },
  );
  const lists = (isLines ? [[name, 0] as const] : listsIn(outline, name)).filter(
    ([, list]) => typeof firsts[list] === 'object',
  );
  if (lists.length === 0 && isRecord(outline)) {
    const whole = parseJsonAsText(await wholeText(source, look), '', { file });
    return [await tableOf(file, name, (visit) => Promise.resolve(visit(whole, 1)))];
  }
  const [flattener] = JSON_EXPORTS.flatMap((known) => known(lists.map(([, list]) => firsts[list])) ?? []);
  const isUndirected = isRecord(outline) && outline.directed === false;
  const tables: Table[] = [];
  for (const [key, list] of lists) {
    const items: Items = async (visit) => {
      const flatten = flattener?.() ?? ((item: unknown): unknown[] => [item]);
      const own: ItemVisitor = (which, parse, place) => {
        if (which === list) for (const item of flatten(parse())) visit(item, place);
      };
      if (count > HELD_ITEMS) await scan(own);
      else for (const item of held[list]) own(...item);
    };
    const isOne = lists.length === 1;
    const table = await tableOf(
      isOne ? file : `${file}, ${key}`,
      isOne || /^(edges|links)$/.test(key) ? name : key,
      items,
    );
    if (!isLines) table.notes.push('a line is an item of the list');
    if (isUndirected && key !== 'nodes')
      table.warnings = [`${file}: undirected edges are read from source to target only.`];
    if (table.sample.some(({ cells }) => cells.length > 0)) tables.push(table);
  }
  return tables;
}

type Items = (visit: (item: unknown, line: number) => void) => Promise<void>;

function listsIn(value: unknown, key: string): (readonly [key: string, list: number])[] {
  if (Array.isArray(value)) return [[key, Number(value[0])]];
  return isRecord(value) ? Object.entries(value).flatMap(([own, inner]) => listsIn(inner, own)) : [];
}

/** A first pass finds the fields, since any item may have one more. */
async function tableOf(file: string, name: string, items: Items): Promise<Table> {
  const columns = new Map<string, number>();
  let holdsRows: boolean | undefined;
  const cellsOf = (item: unknown, line: number): string[] => {
    if (typeof item !== 'object' || item === null || Array.isArray(item) !== (holdsRows ??= Array.isArray(item)))
      throw new InputError(
        'this item is not like the first',
        'Make every item a list of three names, or an object with head, relation and tail.',
        { file, line },
      );
    if (Array.isArray(item)) return item.map((cell) => nameIn(cell, file));
    const cells = new Array<string>(columns.size).fill('');
    for (const [heading, text] of fieldsOf(item as Record<string, unknown>, file)) {
      if (!columns.has(heading)) checkColumns(columns.set(heading, columns.size).size, file);
      cells[columns.get(heading) ?? 0] ||= text.trim();
    }
    return cells;
  };
  const [rows, lines] = [[] as string[][], [] as number[]];
  await items((item, line) => {
    const cells = cellsOf(item, line);
    if (rows.length < SAMPLE_ROWS) lines[rows.push(cells) - 1] = line;
  });
  const sample = holdsRows
    ? heldTable(file, name, rows, false, lines)
    : heldTable(
        file,
        name,
        [[...columns.keys()], ...rows.map((row) => Array.from(columns, (_, i) => row[i] ?? ''))],
        true,
        [0, ...lines],
      );
  return { ...sample, read: (visit) => items((item, line) => visit(cellsOf(item, line), line, false)) };
}

function* fieldsOf(item: Record<string, unknown>, file: string): Iterable<[string, string]> {
  for (const [key, value] of Object.entries(item)) {
    if (WRAPPERS.includes(key) && isRecord(value)) yield* fieldsOf(value, file);
    else if (
      Array.isArray(value) &&
      value.length > 1 &&
      key !== 'value' &&
      END_WORDS.some((known) => known.includes(roleOf(key)))
    )
      throw new InputError(`"${key}" holds a list, where one name is needed`, 'Give each fact an item of its own.', {
        file,
      });
    else yield [key, isRecord(value) ? nameIn(value, file) : cellText(value)];
  }
}

/** An object in place of a name gives its id. That of a SPARQL result is a term. */
function nameIn(value: unknown, file: string): string {
  if (Array.isArray(value) && value.length > 1)
    throw new InputError('a row holds a list, where one name is needed', 'Give each fact a row of its own.', { file });
  if (!isRecord(value)) return cellText(value);
  if (value.type === 'literal' || value.type === 'typed-literal')
    return `${JSON.stringify(value.value)}${value['xml:lang'] ? `@${cellText(value['xml:lang'])}` : `^^<${cellText(value.datatype ?? `${NAMESPACES.xsd}string`)}>`}`;
  if (value.type === 'bnode') return `_:${cellText(value.value)}`;
  return cellText(value.id ?? value['@id'] ?? value.value ?? value.name ?? value.label ?? value);
}
