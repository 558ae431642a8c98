import { InputError } from '../support/errors.js';
import type { OptionGroup, Options } from '../support/options.js';
import type { Progress } from '../support/progress.js';
import { Random } from '../support/random.js';
import { percent } from '../support/wording.js';
import { closeTraining, Dataset, type DatasetContent, emptyContent, PARTS } from './dataset.js';
import type { Dictionary } from './dictionary.js';
import type { Graph } from './graph.js';
import { splitGraph } from './split.js';

const HELD_OUT_SHARE = { type: 'number', min: 0, max: 0.45, otherwise: '0.1, but at most 20,000 facts' } as const;

export const SPLITTING = {
  validShare: { ...HELD_OUT_SHARE, help: 'Share of the facts held out for validation' },
  testShare: { ...HELD_OUT_SHARE, help: 'Share of the facts held out for testing' },
} as const satisfies OptionGroup;

/** This many facts measure MRR to about 0.002. More would only be lost to learning, and take long to rank. */
const USUAL = { share: 0.1, most: 20_000 };

/** The facts of a relation that are checked for a mirror, and the share of a graph from which mirrors get a warning. */
const MIRRORS = { sample: 50, share: 0.5 };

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
  const graph = dataset.graph(dataset.content.names, ...PARTS);
  warnOfMirrors(graph, given.progress);
  return new Dataset(renumbered({ ...dataset.content, ...splitGraph(graph, validShare, testShare, new Random(seed)) }));
}

/** The same facts, with ids given again in the order that loading them would give. A name that is in no fact goes. */
export function renumbered(old: DatasetContent): DatasetContent {
  const { names, train, valid, test, falseFacts } = emptyContent();
  const content = { ...old, names, train, valid, test, falseFacts };
  for (const [prefix, namespace] of old.names.prefixes) names.prefixes.set(prefix, namespace);
  const entity = renumbering(old.names.entities, names.entities);
  const relation = renumbering(old.names.relations, names.relations);
  for (const part of ['train', 'falseFacts', 'valid', 'test'] as const) {
    old[part].forEach((head, own, tail) => content[part].add(entity(head), relation(own), entity(tail)));
    if (part === 'falseFacts') closeTraining(content);
  }
  return content;
}

/** Where facts are given both ways, under one relation or under two, a held-out fact can be read off its mirror. */
function warnOfMirrors(graph: Graph, progress?: Progress): void {
  const relations = Array.from({ length: graph.relationCount }, (_, id) => id).filter(
    (id) => graph.relationSize(id) > 0,
  );
  let mirrored = 0;
  for (const relation of relations) {
    const facts = graph.facts(relation);
    const sample = Array.from({ length: Math.min(MIRRORS.sample, facts.size) }, (_, i) =>
      Math.floor((i * facts.size) / Math.min(MIRRORS.sample, facts.size)),
    );
    const mirrors = (other: number): boolean =>
      graph.relationSize(other) === facts.size &&
      sample.every((i) => facts.head(i) !== facts.tail(i) && graph.has(facts.tail(i), other, facts.head(i)));
    if (relations.some(mirrors)) mirrored += facts.size;
  }
  if (mirrored > MIRRORS.share * graph.factCount)
    progress?.warn(
      `${percent(mirrored / graph.factCount)} of the facts are mirrored: each is also given the other way round. A held-out fact's mirror is mostly among the training facts, so the figures will be too high. Give each fact once.`,
    );
}

export function requireHeldOut(dataset: Dataset, split: 'test' | 'valid'): void {
  if (dataset.content[split].size > 0) return;
  const remedy = `Name a file with --${split}, or a folder with train, valid and test files ("lacuna split" makes one).`;
  throw new InputError(`there are no ${split} facts to rank`, remedy);
}
