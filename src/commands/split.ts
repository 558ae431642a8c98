import { splitDataset, SPLITTING } from '../graph/dataset-split.js';
import type { Dataset } from '../graph/dataset.js';
import { COMMON } from '../parallel/options.js';
import { type Options, settle } from '../support/options.js';

export const SPLIT_OPTIONS = { ...SPLITTING, ...COMMON };
export type SplitOptions = Options<typeof SPLIT_OPTIONS>;

/** Deals all of a dataset's facts anew into train, valid and test. Every entity and relation stays in train. */
export function split(dataset: Dataset, options: SplitOptions = {}): Dataset {
  const { seed, ...given } = settle(SPLIT_OPTIONS, options);
  return splitDataset(dataset, { ...given, progress: options.progress }, seed);
}
