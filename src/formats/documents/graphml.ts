import { InputError } from '../../support/errors.js';
import { checkNesting, checkValueLength } from '../limits.js';
import type { Source } from '../sources/source.js';
import { readText, type TextOptions } from '../sources/text.js';
import { RecordTable, stemOf, type Table } from '../tables/table.js';
import { XmlGuard } from './xml-guard.js';

/** A node or an edge that is being read. */
interface Item {
  kind: 'node' | 'edge';
  fields: Map<string, string>;
  line: number;
}

/** A GraphML file as a table of edges and, where they have data, one of nodes. */
export async function graphmlTables(source: Source, options: TextOptions): Promise<Table[]> {
  const { file } = source;
  const { SaxesParser } = await import('saxes');
  const parser = new SaxesParser();
  const guard = new XmlGuard(file);
  const tables = { node: new RecordTable(file), edge: new RecordTable(file) };
  const keys = new Map<string, { name: string; kind: string; usual: string }>();
  const items: Item[] = [];
  const warnings = new Set<string>();
  /** Where the text in hand goes. */
  let take: ((text: string) => void) | undefined;
  let [depth, lastKey] = [0, ''];

  parser.on('doctype', (doctype) => guard.declare(doctype, parser.ENTITIES));
  parser.on('opentag', ({ name: tag, attributes }) => {
    checkNesting(++depth, { file, line: parser.line });
    const [name, item] = [tag.replace(/^.*:/, ''), items.at(-1)];
    const into =
      (heading: string) =>
      (text: string): void =>
        void item?.fields.set(heading, (item.fields.get(heading) ?? '') + text);
    take = undefined;
    if (name === 'key')
      keys.set((lastKey = attributes.id), {
        name: attributes['attr.name'] ?? (attributes['yfiles.type'] ? '' : lastKey),
        kind: attributes.for ?? 'all',
        usual: '',
      });
    else if (name === 'default') take = (text) => void Object.assign(keys.get(lastKey) ?? {}, { usual: text });
    else if (name === 'hyperedge') warnings.add(`${file}: hyperedges are left out.`);
    else if (name === 'node' || name === 'edge') {
      const own = name === 'node' ? ['id', 'labels'] : ['source', 'target', 'label'];
      items.push({
        kind: name,
        fields: new Map(own.flatMap((key) => (key in attributes ? [[key, attributes[key]]] : []))),
        line: parser.line,
      });
    } else if (name === 'data') {
      const heading = keys.get(attributes.key)?.name ?? attributes.key;
      // Data that is called like the ends must not change them.
      if (heading && !item?.fields.has(heading)) take = into(heading);
    } else if (/^(Edge|Node)Label$/.test(name) && !item?.fields.get('label')?.trim()) take = into('label');
    if (attributes.edgedefault === 'undirected' || attributes.directed === 'false')
      warnings.add(`${file}: undirected edges are read from source to target only.`);
  });
  parser.on('text', (text) => take?.(text));
  parser.on('cdata', (text) => take?.(text));
  parser.on('closetag', ({ name }) => {
    depth--;
    take = undefined;
    const item = /(^|:)(node|edge)$/.test(name) ? items.pop() : undefined;
    if (!item) return;
    for (const { name: heading, kind, usual } of keys.values())
      if (usual && heading && [item.kind, 'all'].includes(kind) && !item.fields.has(heading))
        item.fields.set(heading, usual);
    for (const value of item.fields.values()) checkValueLength(value.length, { file, line: item.line });
    if (item.kind === 'edge' || item.fields.size > 1) tables[item.kind].add(item.fields, item.line);
  });
  parser.on('error', (error) => {
    throw new InputError(
      `not valid GraphML: ${error.message.replace(/^\d+:\d+: |\.$/g, '')}`,
      'Correct the file. If it was cut short, download or copy it again.',
      { file, line: parser.line },
    );
  });
  for await (const piece of guard.watch(readText(source, options))) parser.write(piece);
  parser.close();
  const edges = { ...tables.edge.table(file, stemOf(file)), warnings: [...warnings] };
  return tables.node.size > 0 ? [edges, tables.node.table(`${file}, nodes`, 'nodes')] : [edges];
}
