import type { Random } from '../support/random.js';

/** A mean difference, with the range that holds 95% of its resamples, and the two-sided p-value of there being none. */
export interface Difference {
  difference: number;
  low: number;
  high: number;
  p: number;
}

const RESAMPLES = 2000;

/** The paired bootstrap (Efron and Tibshirani 1993). Each of `differences` is of two systems on one test case. */
export function pairedBootstrap(differences: readonly number[], random: Random): Difference {
  const means = Float64Array.from({ length: RESAMPLES }, () => {
    let sum = 0;
    for (let i = 0; i < differences.length; i++) sum += random.pick(differences);
    return sum / differences.length;
  }).sort();
  const beyond = Math.min(means.filter((own) => own <= 0).length, means.filter((own) => own >= 0).length);
  return {
    difference: spreadOf(differences).mean,
    low: means[0.025 * RESAMPLES],
    high: means[0.975 * RESAMPLES - 1],
    p: Math.min(1, (2 * (beyond + 1)) / (RESAMPLES + 1)),
  };
}

/** A mean, and the sample's standard deviation if it has several values. */
export interface Spread {
  mean: number;
  deviation?: number;
}

export function spreadOf(values: readonly number[]): Spread {
  const mean = values.reduce((sum, own) => sum + own, 0) / values.length;
  const squares = values.reduce((sum, own) => sum + (own - mean) ** 2, 0);
  return { mean, ...(values.length > 1 && { deviation: Math.sqrt(squares / (values.length - 1)) }) };
}
