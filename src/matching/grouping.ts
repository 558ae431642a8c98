// Duplicates within one source. Look-alikes that nowhere contradict each other are the seeds, and groups grow only while their
// members are alike on average, so that one weak pair chains nothing.
import { evenSample } from '../support/lists.js';
import { sigmoid } from '../support/numeric.js';
import { fieldsOfChance } from './chance-copies.js';
import { Comparer, Whole } from './comparison.js';
import { GROUPING, LEARNING } from './constants.js';
import { LookAlikes } from './look-alikes.js';
import { Pairs } from './pairs.js';
import { type Example, firstWeights, fitWeights } from './weights.js';

export interface Grouping {
  /** By pair. Of those above a half there are just enough to join each group. */
  probabilities: Float64Array;
  /** The paired fields in which look-alikes mostly differ. */
  tellingFields: number[];
}

export function group(pairs: Pairs): Grouping {
  const { corpus, labels } = pairs;
  const comparer = new Comparer(corpus);
  const alikes = new LookAlikes(pairs, comparer);
  const ofChance = fieldsOfChance(corpus);
  const tellingFields = [...new Set([...alikes.telling, ...ofChance])];
  const verdicts = Array.from(labels, ([pair, isSame]): Example => ({ pair, isSame, weight: LEARNING.verdictWeight }));
  if ((alikes.seeds.length === 0 || ofChance.length > 0) && !verdicts.some(({ isSame }) => isSame))
    return { probabilities: new Float64Array(pairs.size), tellingFields };

  const centre = firstWeights(corpus);
  let weights = [...centre, GROUPING.intercept];
  const logitsOf = (own: Pairs): Float64Array => own.scores(weights).map((score) => score + weights[pairs.width]);
  const sampleOf = (test: (pair: number) => boolean): number[] => evenSample(pairs.where(test), LEARNING.examples);
  let [same, different] = [alikes.seeds, sampleOf((pair) => alikes.isStranger(pair) || alikes.isApart(pair))];
  const seeds = new Set(same);
  let logits: Float64Array = new Float64Array(0);
  for (let round = 0; round < LEARNING.rounds; round++) {
    const examples = [same, different].flatMap((all, side) =>
      all.filter((pair) => !labels.has(pair)).map((pair): Example => ({ pair, isSame: side === 0, weight: 1 })),
    );
    weights = fitWeights(pairs, [...examples, ...verdicts], centre, GROUPING.intercept);
    const own = (logits = logitsOf(pairs));
    same = sampleOf((pair) => (own[pair] >= GROUPING.sureOdds || seeds.has(pair)) && !alikes.isApart(pair));
    different = sampleOf((pair) => own[pair] <= -GROUPING.sureOdds || alikes.isApart(pair));
  }
  const isDoubted = verdicts.every(({ pair, isSame }) => !isSame || !alikes.isApart(pair));
  for (const pair of pairs.where((own) => logits[own] > GROUPING.doubtedOdds))
    if ((isDoubted && alikes.isApart(pair)) || !alikes.singlesOut(pair)) logits[pair] = GROUPING.doubtedOdds;
  return { probabilities: joined(pairs, logits, (ends) => logitsOf(Pairs.of(comparer, corpus, ends))), tellingFields };
}

interface Group {
  members: number[];
  /** Records that are known to be something else. */
  foes: number[];
}

/** Average linkage, by falling score. Two records that are known to differ never share a group. */
function joined(pairs: Pairs, logits: Float64Array, logitsOf: (ends: Int32Array) => Float64Array): Float64Array {
  const { ends, labels } = pairs;
  const groups = new Map<number, Group>();
  const groupOf = (record: number): Group =>
    groups.get(record) ?? (groups.set(record, { members: [record], foes: [] }).get(record) as Group);
  for (const [pair, isSame] of labels) {
    logits[pair] = isSame ? Infinity : -Infinity;
    if (!isSame) for (const side of [0, 1]) groupOf(ends[2 * pair + side]).foes.push(ends[2 * pair + 1 - side]);
  }
  const probabilities = new Float64Array(pairs.size);
  const refused = new Set<string>();
  for (const pair of pairs
    .where((own) => logits[own] > -5)
    .sort((a, b) => (logits[a] === logits[b] ? a - b : logits[b] - logits[a]))) {
    const [small, large] = [0, 1]
      .map((side) => groupOf(ends[2 * pair + side]))
      .sort((a, b) => a.members.length - b.members.length);
    const key = [small, large]
      .map(({ members }) => `${members[0]} ${members.length}`)
      .sort()
      .join();
    if (
      small === large ||
      refused.has(key) ||
      (!labels.get(pair) && small.foes.some((foe) => groups.get(foe) === large))
    )
      continue;
    let probability = sigmoid(logits[pair]);
    if (large.members.length > 1 && !labels.has(pair) && pairs.feature(pair, Whole.Cosine) < 0.99) {
      const mine = evenSample(small.members, 3);
      const theirs = evenSample(large.members, Math.ceil(GROUPING.linkagePairs / mine.length));
      const all = logitsOf(Int32Array.from(mine.flatMap((a) => theirs.flatMap((b) => [a, b]))));
      probability = Math.min(
        probability,
        sigmoid(all.reduce((sum, own) => sum + own, logits[pair]) / (all.length + 1)),
      );
    }
    probabilities[pair] = probability;
    if (probability < 0.5) {
      refused.add(key);
      continue;
    }
    for (const record of small.members) groups.set(record, (large.members.push(record), large));
    for (const foe of small.foes) large.foes.push(foe);
  }
  return probabilities;
}
