// In the JSON of hetnetpy, a node is known by its kind and its identifier, and an edge names each end by that pair.
import { isRecord } from '../json-file.js';
import { cellText } from '../tables/table.js';
import type { JsonExport } from './reshaped.js';

function endsOf(item: unknown): string[] | undefined {
  if (!isRecord(item)) return undefined;
  const ends = [item.source_id ?? item.source, item.target_id ?? item.target];
  return ends.every((end) => Array.isArray(end) && end.length === 2)
    ? (ends as unknown[][]).map((end) => end.map(cellText).join('/'))
    : undefined;
}

export const hetionet: JsonExport = (firsts) => {
  const hasNodes = firsts.some((first) => isRecord(first) && 'kind' in first && 'identifier' in first);
  if (!firsts.some((first) => endsOf(first) && (hasNodes || 'source_id' in (first as object)))) return undefined;
  return () => (item) => {
    // Its other lists describe the kinds.
    if (!isRecord(item)) return [];
    const { kind = item.type, identifier, direction, ...rest } = item;
    const [source, target] = (direction === 'backward' ? endsOf(item)?.toReversed() : endsOf(item)) ?? [];
    return [
      source
        ? { source, relation: kind, target }
        : { id: `${cellText(kind)}/${cellText(identifier)}`, type: kind, ...rest },
    ];
  };
};
