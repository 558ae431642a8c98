// A frozen graph as bytes, for another machine.
import { createHash } from 'node:crypto';
import type { GraphIndex } from './graph-index.js';

const ARRAYS = [
  'entityGroups',
  'roleMasks',
  'groupEntity',
  'groupRelation',
  'groupEdges',
  'targets',
  'relationStarts',
  'relationGroups',
  'relationSizes',
  'candidates',
] as const satisfies (keyof GraphIndex)[];

const hashes = new WeakMap<GraphIndex, string>();

/** The lengths of the arrays, and then each array. They are views, not copies. */
export function snapshotOf(index: GraphIndex): Uint8Array[] {
  const arrays = ARRAYS.map((name) => index[name]);
  return [Int32Array.from(arrays, ({ length }) => length), ...arrays].map(
    ({ buffer, byteOffset, byteLength }) => new Uint8Array(buffer, byteOffset, byteLength),
  );
}

export function hashOfBytes(pieces: Uint8Array[]): string {
  const hash = createHash('sha256');
  for (const piece of pieces) hash.update(piece);
  return hash.digest('hex');
}

export function snapshotHash(index: GraphIndex): string {
  const hash = hashes.get(index) ?? hashOfBytes(snapshotOf(index));
  hashes.set(index, hash);
  return hash;
}

/** The arrays are views of `bytes`, which must start at a multiple of 4. Throws unless each points only into the others. */
export function openSnapshot({ buffer, byteOffset, length }: Uint8Array): GraphIndex {
  const all = length % 4 === 0 ? new Int32Array(buffer, byteOffset, length / 4) : new Int32Array(0);
  let at: number = ARRAYS.length;
  const entries = ARRAYS.map((name, i) => [name, all.subarray(at, (at += all[i]))]);
  const index = Object.fromEntries(entries) as GraphIndex;
  const [entities, groups, directed] = [
    index.entityGroups.length - 1,
    index.groupEntity.length,
    2 * index.relationSizes.length,
  ];
  const isBelow = (ids: Int32Array, limit: number): boolean => ids.every((id) => id >= 0 && id < limit);
  const divides = (starts: Int32Array, parts: number, total: number): boolean =>
    starts.length === parts + 1 &&
    starts[parts] === total &&
    starts.every((start, i) => start >= (i > 0 ? starts[i - 1] : 0));
  const isSound =
    at === all.length &&
    index.candidates.length === 1 &&
    isBelow(index.candidates, entities + 1) &&
    index.roleMasks.length === entities &&
    divides(index.entityGroups, entities, groups) &&
    divides(index.groupEdges, groups, index.targets.length) &&
    divides(index.relationStarts, directed, groups) &&
    [index.groupRelation, index.relationGroups].every((ids) => ids.length === groups) &&
    isBelow(index.groupEntity, entities) &&
    isBelow(index.targets, entities) &&
    isBelow(index.groupRelation, directed) &&
    isBelow(index.relationGroups, groups);
  if (!isSound) throw new Error('the snapshot is not that of a graph');
  return index;
}
