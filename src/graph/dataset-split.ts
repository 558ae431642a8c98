import { InputError } from '../support/errors.js';
import type { OptionGroup, Options } from '../support/options.js';
import { Random } from '../support/random.js';
import { closeTraining, Dataset, emptyContent, PARTS } from './dataset.js';
import type { Dictionary } from './dictionary.js';
import type { FactList } from './fact-list.js';
import { splitGraph } from './split.js';

const HELD_OUT_SHARE = { type: 'number', min: 0, max: 0.45, otherwise: '0.1, but at most 20,000 facts' } as const;

export const SPLITTING = {
  validShare: { ...HELD_OUT_SHARE, help: 'Share of the facts held out for validation' },
  testShare: { ...HELD_OUT_SHARE, help: 'Share of the facts held out for testing' },
} as const satisfies OptionGroup;

/** This many facts measure MRR to about 0.002. More would only be lost to learning, and take long to rank. */
const USUAL = { share: 0.1, most: 20_000 };

export function sharesOf(
  dataset: Dataset,
  given: Options<typeof SPLITTING>,
): { validShare: number; testShare: number } {
  const usual = Math.min(USUAL.share, USUAL.most / dataset.graph(dataset.content.names, ...PARTS).factCount);
  return { validShare: given.validShare ?? usual, testShare: given.testShare ?? usual };
}

function renumbering(from: Dictionary, to: Dictionary): (id: number) => number {
  const ids = new Int32Array(from.size).fill(-1);
  return (id) => (ids[id] >= 0 ? ids[id] : (ids[id] = to.intern(from.name(id))));
}

export function splitDataset(dataset: Dataset, given: Options<typeof SPLITTING>, seed: number): Dataset {
  const { validShare, testShare } = sharesOf(dataset, given);
  const { names, falseFacts, labels, attributes, files } = dataset.content;
  const parts = splitGraph(dataset.graph(names, ...PARTS), validShare, testShare, new Random(seed));
  // Ids are given again, in the order that loading the three files would give them.
  const content = { ...emptyContent(), labels, attributes, files };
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

export function requireHeldOut(dataset: Dataset, split: 'test' | 'valid'): void {
  if (dataset.content[split].size > 0) return;
  const remedy = `Name a file with --${split}, or a folder with train, valid and test files ("lacuna split" makes one).`;
  throw new InputError(`there are no ${split} facts to rank`, remedy);
}
