import { type Stats, statsOf } from '../graph/dataset-stats.js';
import type { Dataset } from '../graph/dataset.js';

/** Counts a dataset's facts, entities and relations, and says how each file was read. */
export function stats(dataset: Dataset): Stats {
  return statsOf(dataset);
}
