// Neo4j's browser and shell write a result's nodes, relationships and paths as Cypher: `(:Singer {name: "Ada"})-[:knows]->(…)`.
import { excerpt, InputError } from '../../support/errors.js';
import { RecordTable } from '../tables/table.js';
import { GRAPH_FIELDS } from './property-graph.js';
import { rowsOf, type TableExport } from './reshaped.js';

const TEXT = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`;
const NAME = String.raw`[\p{L}\p{N}_]+|\x60[^\x60]*\x60`;
const MAP = String.raw`\{(?:${TEXT}|\{[^{}]*\}|[^{}"'])*\}`;
const PART = new RegExp(String.raw`\(\w*((?::(?:${NAME}))*)\s*(${MAP})?\)|(<?)-?\[\w*:(${NAME})\s*(?:${MAP})?\]`, 'gu');
const PROPERTY = new RegExp(String.raw`(${NAME})\s*:\s*(${TEXT}|\[[^\]]*\]|[^,}]*)`, 'gu');

const plain = (text: string): string => (/^["'`]/.test(text) ? text.slice(1, -1).replace(/\\(.)/g, '$1') : text.trim());

export const cypherText: TableExport = async (table) => {
  const [header, ...rows] = rowsOf(table);
  const isResult = (cells: string[]): boolean =>
    cells.some((cell) => /^\[?\(\w*(:|\s*\{)/.test(cell)) && /\[\w*:/.test(cells.join());
  if (!rows.slice(0, 20).some(({ cells }) => isResult(cells))) return undefined;
  const records = new RecordTable(table.file);
  // The text gives no ids, so a node is known by all that is said of it.
  const [ids, namesakes] = [new Map<string, string>(), new Map<string, number>()];
  const nodeOf = (labels: string, map: string, line: number): string => {
    const properties = Array.from(map.matchAll(PROPERTY), ([, key, value]): [string, string] => [
      plain(key),
      plain(value),
    ]);
    const content = JSON.stringify([labels.split(':').sort(), properties.toSorted()]);
    const known = ids.get(content);
    if (known !== undefined) return known;
    const own = new Map(properties);
    const name = [
      plain(labels.split(':')[1] ?? ''),
      own.get('id') ?? own.get('name') ?? own.get('title') ?? properties[0]?.[1],
    ]
      .filter(Boolean)
      .join('/');
    const count = (namesakes.get(name) ?? 0) + 1;
    const id = count > 1 ? `${name} (${count})` : name;
    namesakes.set(name, count);
    ids.set(content, id);
    records.add([...Object.entries({ ...GRAPH_FIELDS, _id: id, _labels: labels }), ...properties], line);
    return id;
  };
  await table.read((cells, line) => {
    if (line <= header.line && !isResult(cells)) return;
    const parts = cells.flatMap((cell) => (/^[[(]/.test(cell) ? [...cell.matchAll(PART)] : []));
    const nodes = parts.map(([, labels, map = '', , type]) =>
      type === undefined ? nodeOf(labels, map, line) : undefined,
    );
    parts.forEach(([text, , , back, type], i) => {
      if (type === undefined) return;
      const named = nodes.filter((node) => node !== undefined);
      const ends = named.length === 2 && parts.length === 3 ? named : [nodes[i - 1], nodes[i + 1]];
      const [_start, _end] = back ? ends.toReversed() : ends;
      if (!_start || !_end)
        throw new InputError(
          `cannot tell which nodes ${excerpt(text)} joins`,
          'Export paths, as with MATCH p = ()-->() RETURN p.',
          {
            file: table.file,
            line,
          },
        );
      records.add(Object.entries({ ...GRAPH_FIELDS, _start, _end, _type: plain(type) }), line);
    });
  });
  const note = 'results of a Cypher query, in which a relationship without an arrow leads from left to right';
  return { ...records.table(table.file, table.name), notes: [...table.notes, note] };
};
