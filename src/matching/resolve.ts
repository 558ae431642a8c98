// From a corpus to the probabilities of its pairs.
import type { Context } from '../parallel/runner.js';
import { Partition } from '../support/partition.js';
import { Comparer } from './comparison.js';
import { LINKING } from './constants.js';
import type { Corpus } from './corpus.js';
import { group } from './grouping.js';
import { link, repeatingShare } from './linking.js';
import { candidatePairs, type Label, Pairs } from './pairs.js';

export interface Resolved {
  pairs: Pairs;
  probabilities: Float64Array;
  /** The paired fields in which look-alikes mostly differ. */
  tellingFields: number[];
  isRepeating?: boolean;
}

export async function resolve(corpus: Corpus, labels: Label[], name: string, context: Context): Promise<Resolved> {
  const pairs = await candidatePairs(corpus, labels, name, context);
  if (corpus.split === corpus.size) return { pairs, ...group(pairs) };
  if (repeatingShare(pairs) < LINKING.repeating) return { pairs, probabilities: link(pairs), tellingFields: [] };
  // Where a source has several records of one thing, the two are grouped as one.
  const within = await candidatePairs({ ...corpus, split: corpus.size }, labels, name, context);
  const { probabilities, tellingFields } = group(within);
  return { ...across(corpus, within, probabilities, labels), tellingFields, isRepeating: true };
}

/** The pairs of each group that have a record of each source. They get the probability of the group's weakest merge. */
function across(
  corpus: Corpus,
  within: Pairs,
  given: Float64Array,
  labels: Label[],
): Pick<Resolved, 'pairs' | 'probabilities'> {
  const [groups, weakest] = [new Partition<number>(), new Map<number, number>()];
  const merges = within.where((pair) => given[pair] >= 0.5).sort((a, b) => given[b] - given[a] || a - b);
  for (const pair of merges) groups.join(within.ends[2 * pair], within.ends[2 * pair + 1]);
  for (const pair of merges) weakest.set(groups.find(within.ends[2 * pair]), given[pair]);
  const found = groups.groups().flatMap((members) => {
    const [first, second] = [true, false].map((isFirst) =>
      members.filter((record) => record < corpus.split === isFirst),
    );
    const isHuge = first.length * second.length > LINKING.mostPairs;
    return first.flatMap((a, i) =>
      (isHuge && i > 0 ? second.slice(0, 1) : second).map((b) => ({ a, b, probability: weakest.get(members[0]) ?? 0 })),
    );
  });
  const pairs = Pairs.of(new Comparer(corpus), corpus, Int32Array.from(found.flatMap(({ a, b }) => [a, b])));
  const known = new Set(labels.map(({ a, b }) => `${a} ${b}`));
  found.forEach(({ a, b }, pair) => known.has(`${a} ${b}`) && pairs.labels.set(pair, true));
  return { pairs, probabilities: Float64Array.from(found, ({ probability }) => probability) };
}
