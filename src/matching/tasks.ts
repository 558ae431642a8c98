import type { TaskKind } from '../parallel/task.js';
import { Comparer } from './comparison.js';
import type { Corpus } from './corpus.js';
import { neighboursOf, type TokenIndex } from './neighbours.js';

/** The corpus comes with each input, since only there do threads share its memory. */
export const findNeighbours: TaskKind<
  object,
  { corpus: Corpus; index: TokenIndex; from: number; to: number },
  Int32Array
> = {
  name: 'find neighbours',
  prepare:
    () =>
    ({ corpus, index, from, to }) =>
      neighboursOf(corpus, index, from, to),
};

export const comparePairs: TaskKind<object, { corpus: Corpus; pairs: Int32Array }, Int8Array> = {
  name: 'compare pairs',
  prepare:
    () =>
    ({ corpus, pairs }) =>
      new Comparer(corpus).compareAll(pairs),
};

export const MATCHING_TASKS = [findNeighbours, comparePairs];
