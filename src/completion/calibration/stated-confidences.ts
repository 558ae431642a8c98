// Weighs the number that a source gave a fact with what the graph says of it.
import { logOdds, sigmoid } from '../../support/numeric.js';

/** `support` is the log of a likelihood ratio, up to a constant. */
export interface Stated {
  confidence: number;
  support: number;
}

/**
 * The confidence is the prior, and the support moves its log-odds. But a source's mistakes are plausible facts too, so what
 * support is neutral must be learned: it is that at which the numbers stay right on average. A Gaussian prior holds it near
 * `neutral` where the facts are few.
 */
export function weigherOf(sample: Stated[], neutral: number): (fact: Stated) => number {
  const posterior = ({ confidence, support }: Stated, level: number): number =>
    sigmoid(logOdds(confidence) + support - level);
  let [low, high] = [neutral - 30, neutral + 30];
  while (high - low > 1e-6) {
    const level = (low + high) / 2;
    if (sample.reduce((sum, own) => sum + posterior(own, level) - own.confidence, neutral - level) > 0) low = level;
    else high = level;
  }
  return (fact) => posterior(fact, low);
}
