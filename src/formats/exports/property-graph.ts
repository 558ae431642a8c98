// The nodes and relationships of a graph database in JSON: APOC's export, or a query's records and paths at any depth.
import { Dictionary } from '../../graph/dictionary.js';
import { isRecord } from '../json-file.js';
import { cellText } from '../tables/table.js';
import type { JsonExport } from './reshaped.js';

/** The columns of APOC's CSV export, which has nodes and relationships in one table. */
export const GRAPH_FIELDS = { _id: '', _labels: '', _start: '', _end: '', _type: '' };

type Item = Record<string, unknown>;

function idOf(node: unknown): string {
  return cellText(isRecord(node) ? (node.identity ?? node.id ?? node.elementId) : node);
}

function isNode(item: Item): boolean {
  return Array.isArray(item.labels) && (item.type === 'node' || (isRecord(item.properties) && idOf(item) !== ''));
}

function relationshipOf(item: Item): Item | undefined {
  const {
    type,
    label,
    properties,
    start = item.startNode ?? item.startNodeElementId,
    end = item.endNode ?? item.endNodeElementId,
  } = item;
  const isOne = type === 'relationship' || (typeof type === 'string' && isRecord(properties));
  return isOne && start !== undefined && end !== undefined
    ? { ...GRAPH_FIELDS, _start: idOf(start), _end: idOf(end), _type: type === 'relationship' ? label : type }
    : undefined;
}

function* partsOf(value: unknown): Iterable<Item> {
  if (isRecord(value) && (isNode(value) || relationshipOf(value))) yield value;
  else if (typeof value === 'object' && value !== null) for (const inner of Object.values(value)) yield* partsOf(inner);
}

export const propertyGraph: JsonExport = (firsts) => {
  // Nodes beside edges of another shape are an ordinary table of nodes.
  if (!firsts.every((first) => [...partsOf(first)].length > 0)) return undefined;
  return () => {
    const [nodes, relationships] = [new Dictionary(), new Dictionary()];
    return (item) =>
      [...partsOf(item)].flatMap((part) => {
        const [relationship, id] = [relationshipOf(part), idOf(part)];
        // A query gives a node again with each of its relationships.
        const seen = relationship ? relationships : nodes;
        if (id !== '' && seen.size > seen.intern(relationship ? `${id} ${Object.values(relationship).join()}` : id))
          return [];
        return [relationship ?? { ...GRAPH_FIELDS, _id: id, _labels: part.labels, properties: part.properties }];
      });
  };
};
