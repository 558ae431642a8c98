// A dependency is a look-up by whole values that nearly always decides a column: the postcode decides the town.
import { CHANNEL } from './constants.js';
import type { Trial } from './screening.js';

/**
 * The probability that the rows which disagree under a look-up are errors, and not the data's own variety. Errors are rare,
 * while variety comes at any rate, so the nearer a dependency is to exact, the more its exceptions are to be doubted.
 */
export function trustIn({ lookUp, agreement, trials }: Trial): number {
  if (!/^(value|copy)/.test(lookUp.part) || !(agreement > 0)) return 0;
  // Two rows agree if neither is wrong. A copy is compared with one row only.
  return trustAt(Math.max(0, 1 - (lookUp.isVote ? agreement : Math.sqrt(agreement))), trials);
}

/** The same, for any regularity with this rate of exceptions. */
export function trustAt(rate: number, trials: number): number {
  if (!(trials >= CHANNEL.fewestTrials)) return 0;
  let odds = CHANNEL.errorsPrior;
  for (let i = 1; i < CHANNEL.errorsPrior; i++) odds *= (trials * (1 - rate) + i) / (trials + 1 + i);
  return odds / (1 + odds);
}
