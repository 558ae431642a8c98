// Verdicts are labelled data. Each fact's log-odds get an offset for its relation and one for its pattern, fitted to the
// verdicts under Gaussian priors. So a verdict says most about its own pattern, and nothing about other relations.
import { groupBy } from '../../support/lists.js';
import { clamp, logOdds, sigmoid } from '../../support/numeric.js';
import { HIGHEST } from '../calibration/calibration.js';
import { TEACHING } from '../constants.js';

/** A fact as teaching sees it. */
export interface Lesson {
  pattern: string;
  /** Rules that differ only in the entities that they name have one family, and an offset for that too. */
  family?: string;
  probability: number;
}

/** What the verdicts on one relation's facts say about its other facts. */
export class Teaching {
  /** The relation's own offset has the key `undefined`. */
  private readonly offsets = new Map<string | undefined, number>();

  constructor(verdicts: (Lesson & { isTrue: boolean })[]) {
    const odds = Float64Array.from(verdicts, (own) => Math.min(logOdds(own.probability), TEACHING.mostOdds));
    const all = [...verdicts.keys()];
    const groups = [
      [undefined, all] as const,
      ...groupBy(all, (i) => verdicts[i].pattern),
      ...groupBy(
        all.filter((i) => verdicts[i].family),
        (i) => verdicts[i].family,
      ),
    ];
    for (let pass = 0; pass < TEACHING.passes; pass++) {
      for (const [key, members] of groups) {
        const [offset, variance] = [
          this.offsets.get(key) ?? 0,
          key === undefined ? TEACHING.relationVariance : TEACHING.patternVariance,
        ];
        let [slope, curvature] = [-offset / variance, 1 / variance];
        for (const i of members) {
          const probability = sigmoid(odds[i]);
          slope += Number(verdicts[i].isTrue) - probability;
          curvature += probability * (1 - probability);
        }
        // Far from the optimum the curvature is nearly nothing, and a full Newton step would overshoot.
        const step = clamp(slope / curvature, -1, 1);
        this.offsets.set(key, offset + step);
        for (const i of members) odds[i] += step;
      }
    }
  }

  probabilityOf(fact: Lesson): number {
    if (fact.probability === 0 || fact.probability === 1) return fact.probability;
    const { offsets } = this;
    const odds = logOdds(fact.probability);
    const offset =
      (offsets.get(undefined) ?? 0) +
      (offsets.get(fact.pattern) ?? 0) +
      (fact.family ? (offsets.get(fact.family) ?? 0) : 0);
    // What a model is sure of beyond `mostOdds` is the first to go when it proves wrong.
    const excess = Math.max(0, odds - TEACHING.mostOdds) * clamp(-offset, 0, 1);
    return Math.min(Math.max(HIGHEST, fact.probability), sigmoid(odds - excess + offset));
  }
}
