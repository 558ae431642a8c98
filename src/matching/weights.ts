// What each feature of a pair weighs: at first by how well its field tells records apart, and then as learned from seeds.
import { type Choices, fitSoftmax } from '../optimize/softmax.js';
import { countsOf } from '../records/records.js';
import { Part, Whole } from './comparison.js';
import { LEARNING } from './constants.js';
import type { Corpus, PackedField } from './corpus.js';
import type { Pairs } from './pairs.js';

/** A choice of one pair among rivals. Where there is no rival, it is whether the pair is one thing. */
export interface Example {
  pair: number;
  rivals?: number[];
  isSame?: boolean;
  weight: number;
}

/** By paired field, the nats in one of its values: minus the log of the chance that two records share it. */
export function informationOf({ fields, size }: Corpus): number[] {
  return fields.filter(({ isPaired }) => isPaired).map((field) => nats(field, size));
}

export function nats({ codes, kind }: Pick<PackedField, 'codes' | 'kind'>, size: number): number {
  const counts = countsOf(codes, codes.reduce((most, code) => Math.max(most, code), 0) + 1);
  const filled = counts.reduce((sum, count) => sum + count, 0);
  const same = counts.reduce((sum, count) => sum + count * (count - 1), 0);
  return filled < 2
    ? 0
    : Math.min(Math.log(size), -Math.log((same + 1) / (filled * (filled - 1) + 1))) * (kind === 'set' ? 0.5 : 1);
}

/** A cosine higher by a tenth adds about one to the log odds. */
export function firstWeights(corpus: Corpus): number[] {
  const information = informationOf(corpus);
  const total = information.reduce((sum, own) => sum + own, 0) || 1;
  const weights = new Array<number>(Whole.Count).fill(0);
  [weights[Whole.Cosine], weights[Whole.Containment], weights[Whole.ProseCosine]] = [6, 2, 1];
  [weights[Whole.SharedCode], weights[Whole.OwnCodes], weights[Whole.OwnWords]] = [1, 0.5, 0.5];
  for (const own of information) {
    const part = new Array<number>(Part.Count).fill((2 * own) / total);
    part[Part.Clash] /= 2;
    weights.push(...part);
  }
  return weights;
}

/** Weights at or above zero that stay near `centre`, and last an intercept. */
export function fitWeights(pairs: Pairs, examples: Example[], centre: number[], intercept: number): number[] {
  const width = pairs.width + 1;
  const starts = new Int32Array(examples.length + 1);
  examples.forEach(({ rivals }, i) => (starts[i + 1] = starts[i] + 1 + (rivals?.length ?? 1)));
  const choices: Choices = {
    width,
    starts,
    features: new Float32Array(width * starts[examples.length]),
    chosen: Int32Array.from(examples, ({ isSame = true }, i) => starts[i] + Number(!isSame)),
    weights: Float32Array.from(examples, ({ weight }) => weight),
  };
  examples.forEach(({ pair, rivals = [] }, i) =>
    [pair, ...rivals].forEach((own, place) => {
      const at = (starts[i] + place) * width;
      choices.features[at] = 1;
      for (let k = 1; k < width; k++) choices.features[at + k] = pairs.feature(own, k - 1);
    }),
  );
  const [first, ...rest] = fitSoftmax(choices, {
    centre: [intercept, ...centre],
    free: 1,
    lasso: 0,
    ridge: LEARNING.ridge,
  });
  return [...rest, first];
}
