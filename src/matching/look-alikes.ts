// What the records of one source that look alike have in common, and how they differ. Orders, ports and payments look alike
// without being one, and show it by a date, a number or a link in which they nearly always differ.
import { evenSample } from '../support/lists.js';
import { type Comparer, Part } from './comparison.js';
import { GROUPING, LEARNING } from './constants.js';
import type { Pairs } from './pairs.js';
import { informationOf } from './weights.js';

export class LookAlikes {
  /** The paired fields in which most of them hold other numbers or links, or nearly all other words. */
  readonly telling: number[];
  /** Pairs that nowhere contradict each other, and that share too much for chance. */
  readonly seeds: number[];
  /** By pair, the weighted share in which its records agree. */
  private readonly agreements: Float32Array;
  /** The fields that may contradict. One that differs in every entry, such as its time, does not, unless most records repeat. */
  private readonly checked: number[];
  /** By field, the mildest clash that tells two records apart. */
  private readonly clashes: number[];
  /** Whether they differ somewhere far more surely than independent slips would make them. */
  private readonly areSiblings: boolean;

  constructor(
    private readonly pairs: Pairs,
    private readonly comparer: Comparer,
  ) {
    const information = informationOf(pairs.corpus);
    const fields = [...information.keys()];
    this.agreements = new Float32Array(pairs.size).map((_, pair) => {
      let [agreed, all] = [0, 0];
      for (const field of fields) {
        agreed +=
          information[field] * Math.max(pairs.part(pair, field, Part.Words), pairs.part(pair, field, Part.Letters));
        all -= information[field] * pairs.part(pair, field, Part.Present);
      }
      return agreed / all || 0;
    });
    const all = pairs.where((pair) => this.agreements[pair] >= GROUPING.alikeAgreement);
    const isRepeated = new Uint8Array(pairs.corpus.size);
    for (const pair of all) isRepeated[pairs.ends[2 * pair]] = isRepeated[pairs.ends[2 * pair + 1]] = 1;
    const areRare = isRepeated.reduce((sum, own) => sum + own, 0) <= GROUPING.mostRepeated * isRepeated.length;
    const alike = evenSample(all, LEARNING.examples);
    const countOf = (field: number, part: Part, most: number): number =>
      alike.filter((pair) => pairs.part(pair, field, part) <= most).length;
    const rates = fields.map((field) => countOf(field, Part.Clash, -1) / (countOf(field, Part.Present, -1) + 1));
    const stamps = fields.filter((field) => rates[field] >= GROUPING.alwaysDiffers);
    this.checked = fields.filter((field) => !areRare || stamps.length > GROUPING.mostStamps || !stamps.includes(field));
    // Other words tell less than other numbers, since two people write one thing in different words.
    this.clashes = fields.map((field) =>
      countOf(field, Part.Clash, -0.5) >= GROUPING.alwaysDiffers * (countOf(field, Part.Present, -1) + 1) ? -0.5 : -1,
    );
    this.telling = this.checked.filter((field) => rates[field] >= 0.5 || this.clashes[field] > -1);
    const clean = alike.filter((pair) => this.isClean(pair));
    const expected = this.checked.reduce(
      (count, field) => count * (1 - countOf(field, Part.Clash, -0.5) / alike.length),
      alike.length,
    );
    this.areSiblings = clean.length + 1 < GROUPING.leastClean * expected;
    const isSeed = (pair: number): boolean => this.agreements[pair] >= GROUPING.seedAgreement && this.isClean(pair);
    this.seeds = evenSample(all.filter(isSeed), LEARNING.examples).filter((pair) => this.singlesOut(pair));
  }

  /** Whether what a pair's records share is enough to single out one thing. */
  singlesOut(pair: number): boolean {
    const { ends, corpus } = this.pairs;
    return (
      this.comparer.sharedInformation(ends[2 * pair], ends[2 * pair + 1]) >=
      GROUPING.seedInformation * Math.log(corpus.size)
    );
  }

  isStranger(pair: number): boolean {
    return this.agreements[pair] <= GROUPING.strangerAgreement;
  }

  /** Whether its records differ as this table's different things do. */
  isApart(pair: number): boolean {
    return this.areSiblings
      ? !this.isClean(pair)
      : this.telling.some((field) => this.pairs.part(pair, field, Part.Clash) <= this.clashes[field]);
  }

  private isClean(pair: number): boolean {
    return this.checked.every((field) => this.pairs.part(pair, field, Part.Clash) === 0);
  }
}
