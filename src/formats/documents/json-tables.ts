// JSON and JSON Lines. Each list in a document is a table: of its rows, or of its objects with a column for each field.
import { NAMESPACES } from '../../graph/standard-names.js';
import { InputError } from '../../support/errors.js';
import { isRecord, parseJsonAsText, wholeText } from '../json-file.js';
import { LIMITS } from '../limits.js';
import type { Source } from '../sources/source.js';
import type { TextOptions } from '../sources/text.js';
import { END_WORDS, roleOf } from '../tables/headings.js';
import { cellText, heldTable, RecordTable, stemOf, type Table } from '../tables/table.js';

const REMEDY = 'Correct the file. If it was cut short, download or copy it again.';

/** Fields that only wrap the real ones, as Cytoscape's `data` does. */
const WRAPPERS = ['data', 'properties', 'attributes'];

type Item = [value: unknown, line: number];

export async function jsonTables(source: Source, options: TextOptions): Promise<Table[]> {
  const { file } = source;
  const text = await wholeText(source, options);
  const name = stemOf(file);
  if (/^\s*[[{].*[\]}][ \t]*[\r\n]\s*[[{]/.test(text.slice(0, LIMITS.line))) {
    const items = text
      .split(/\r\n?|\n/)
      .flatMap((own, i): Item[] => (own.trim() ? [[parseJsonAsText(own, REMEDY, { file, line: i + 1 }), i + 1]] : []));
    return [tableOf(file, name, items)];
  }
  const document = parseJsonAsText(text, REMEDY, { file });
  const lists = listsIn(document, name);
  if (lists.length === 0 && isRecord(document)) lists.push([name, [document]]);
  const isUndirected = isRecord(document) && document.directed === false;
  return lists.map(([key, list]) => ({
    ...tableOf(
      lists.length > 1 ? `${file}, ${key}` : file,
      lists.length > 1 && !/^(edges|links)$/.test(key) ? key : name,
      list.map((value, i) => [value, i + 1]),
    ),
    notes: ['a line is an item of the list'],
    warnings: isUndirected && key !== 'nodes' ? [`${file}: undirected edges are read from source to target only.`] : [],
  }));
}

function listsIn(value: unknown, key: string): [string, unknown[]][] {
  if (Array.isArray(value)) return value.some((item) => typeof item === 'object') ? [[key, value]] : [];
  return isRecord(value) ? Object.entries(value).flatMap(([own, inner]) => listsIn(inner, own)) : [];
}

function tableOf(file: string, name: string, items: Item[]): Table {
  const odd = items.find(
    ([value]) => typeof value !== 'object' || value === null || Array.isArray(value) !== Array.isArray(items[0][0]),
  );
  if (odd)
    throw new InputError(
      'this item is not like the first',
      'Make every item a list of three names, or an object with head, relation and tail.',
      { file, line: odd[1] },
    );
  if (Array.isArray(items[0][0]))
    return heldTable(
      file,
      name,
      items.map(([row]) => (row as unknown[]).map((cell) => nameIn(cell, file))),
      false,
      items.map(([, line]) => line),
    );
  const table = new RecordTable(file);
  for (const [value, line] of items) table.add(fieldsOf(asExport(value as Record<string, unknown>), file), line);
  return table.table(file, name);
}

/** A line of APOC's JSON export, with the columns of its CSV export. */
function asExport(item: Record<string, unknown>): Record<string, unknown> {
  const { type, id, labels, label, start, end, properties } = item;
  const blank = { _id: '', _labels: '', _start: '', _end: '', _type: '' };
  if (type === 'node' && Array.isArray(labels)) return { ...blank, _id: id, _labels: labels, properties };
  return type === 'relationship' && isRecord(start)
    ? { ...blank, _start: start.id, _end: isRecord(end) ? end.id : '', _type: label }
    : item;
}

function* fieldsOf(item: Record<string, unknown>, file: string): Iterable<[string, string]> {
  for (const [key, value] of Object.entries(item)) {
    if (WRAPPERS.includes(key) && isRecord(value)) yield* fieldsOf(value, file);
    else if (
      Array.isArray(value) &&
      END_WORDS.some((known) => known.includes(roleOf(key))) &&
      key !== 'value' &&
      value.length > 1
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
