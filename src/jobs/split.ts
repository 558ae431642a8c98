import type { Dictionary } from '../graph/dictionary.js';
import type { FactList } from '../graph/fact-list.js';
import { splitGraph } from '../graph/split.js';
import { Random } from '../support/random.js';
import { PARTS } from './data-files.js';
import { Dataset } from './dataset.js';
import { closeTraining, emptyContent } from './load.js';
import { COMMON, SPLITTING } from './option-table.js';
import { type Options, settle } from './settings.js';

export const SPLIT_OPTIONS = { ...SPLITTING, ...COMMON };
export type SplitOptions = Options<typeof SPLIT_OPTIONS>;

/** This many facts measure MRR to about 0.002. More would only be lost to learning, and take long to rank. */
const USUAL = { share: 0.1, most: 20_000 };

/** @internal */
export function sharesOf(
  dataset: Dataset,
  given: Options<typeof SPLITTING>,
): { validShare: number; testShare: number } {
  const usual = Math.min(USUAL.share, USUAL.most / dataset.graph(dataset.content.names, ...PARTS).factCount);
  return { validShare: given.validShare ?? usual, testShare: given.testShare ?? usual };
}

/** Deals all of a dataset's facts anew into train, valid and test. Every entity and relation stays in train. */
export function split(dataset: Dataset, options: SplitOptions = {}): Dataset {
  const { seed, ...given } = settle(SPLIT_OPTIONS, options);
  const { validShare, testShare } = sharesOf(dataset, given);
  const { names, falseFacts, labels, files } = dataset.content;
  const parts = splitGraph(dataset.graph(names, ...PARTS), validShare, testShare, new Random(seed));
  // Ids are given again, in the order that loading the three files would give them.
  const content = { ...emptyContent(), labels, files };
  for (const [prefix, namespace] of names.prefixes) content.names.prefixes.set(prefix, namespace);
  const entity = renumbering(names.entities, content.names.entities);
  const relation = renumbering(names.relations, content.names.relations);
  const copy = (from: FactList, to: FactList): void =>
    from.forEach((head, own, tail) => to.add(entity(head), relation(own), entity(tail)));
  copy(parts.train, content.train);
  copy(falseFacts, content.falseFacts);
  closeTraining(content);
  copy(parts.valid, content.valid);
  copy(parts.test, content.test);
  return new Dataset(content);
}

function renumbering(from: Dictionary, to: Dictionary): (id: number) => number {
  const ids = new Int32Array(from.size).fill(-1);
  return (id) => (ids[id] >= 0 ? ids[id] : (ids[id] = to.intern(from.name(id))));
}
