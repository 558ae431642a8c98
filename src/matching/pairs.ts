// The candidate pairs of a corpus, each with its features.
import type { Context } from '../parallel/runner.js';
import { IntList } from '../support/lists.js';
import { TupleSet } from '../support/tuple-set.js';
import { type Comparer, Part, UNIT, Whole, widthOf } from './comparison.js';
import { NEIGHBOURS } from './constants.js';
import { type Corpus, firstCopies } from './corpus.js';
import { indexOf } from './neighbours.js';
import { comparePairs, findNeighbours } from './tasks.js';

/** What is known of two records. */
export interface Label {
  a: number;
  b: number;
  isSame: boolean;
}

export class Pairs {
  readonly size: number;
  readonly width: number;
  /** By pair, what is known. */
  readonly labels = new Map<number, boolean>();

  constructor(
    readonly corpus: Corpus,
    /** The records of each pair, end to end, the lower first. */
    readonly ends: Int32Array,
    readonly features: Int8Array,
  ) {
    [this.size, this.width] = [ends.length / 2, widthOf(corpus)];
  }

  /** On the calling thread. */
  static of(comparer: Comparer, corpus: Corpus, ends: Int32Array): Pairs {
    return new Pairs(corpus, ends, comparer.compareAll(ends));
  }

  feature(pair: number, place: number): number {
    return this.features[pair * this.width + place] / UNIT;
  }

  part(pair: number, field: number, part: Part): number {
    return this.feature(pair, Whole.Count + Part.Count * field + part);
  }

  scores(weights: number[]): Float64Array {
    const { features, width } = this;
    return new Float64Array(this.size).map((_, pair) => {
      let sum = 0;
      for (let i = 0; i < width; i++) sum += weights[i] * features[pair * width + i];
      return sum / UNIT;
    });
  }

  /** The positions of the pairs that pass a test. */
  where(test: (pair: number) => boolean): Int32Array {
    return new Int32Array(this.size).map((_, pair) => pair).filter(test);
  }
}

export async function candidatePairs(
  corpus: Corpus,
  labels: Label[],
  name: string,
  { runner }: Context,
): Promise<Pairs> {
  const [seen, ends] = [new TupleSet(2), new IntList()];
  const add = (a: number, b: number): number => {
    [seen.key[0], seen.key[1]] = [Math.min(a, b), Math.max(a, b)];
    const pair = seen.add();
    if (2 * pair === ends.size) for (const record of seen.key) ends.push(record);
    return pair;
  };
  const known = labels.map(({ a, b, isSame }) => [add(a, b), isSame] as const);
  // Of the records of one source that are the same in every field, the first stands for all. So a million of them make a million pairs.
  const firsts = firstCopies(corpus);
  if (corpus.split === corpus.size) firsts.forEach((first, record) => first < record && add(first, record));
  const copies = new Int32Array(corpus.size);
  const ranks = firsts.map((first) => copies[first]++);
  const index = indexOf(corpus, (record) => ranks[record] >= (corpus.split === corpus.size ? 1 : NEIGHBOURS.count[0]));

  const count = Math.min(NEIGHBOURS.mostTasks, Math.ceil(corpus.size / NEIGHBOURS.taskRecords));
  const ranges = (total: number): number[][] =>
    Array.from({ length: count }, (_, i) => [i, i + 1].map((own) => Math.floor((own * total) / count)));
  const batch = { graphs: [], shared: {}, facts: corpus.size / 2, size: () => 1 };
  const found = await runner.run(findNeighbours, {
    ...batch,
    label: `Finding neighbours in ${name}`,
    inputs: ranges(corpus.size).map(([from, to]) => ({ corpus, index, from, to })),
  });
  for (const own of found) for (let i = 0; i < own.length; i += 2) add(own[i], own[i + 1]);
  const all = ends.view().slice();
  const compared = await runner.run(comparePairs, {
    ...batch,
    label: `Comparing pairs in ${name}`,
    inputs: ranges(all.length / 2).map(([from, to]) => ({ corpus, pairs: all.slice(2 * from, 2 * to) })),
  });
  const features = new Int8Array((all.length / 2) * widthOf(corpus));
  compared.reduce((at, own) => (features.set(own, at), at + own.length), 0);
  const pairs = new Pairs(corpus, all, features);
  for (const [pair, isSame] of known) pairs.labels.set(pair, isSame);
  return pairs;
}
