export function sigmoid(x: number): number {
  return 1 / (1 + Math.exp(-x));
}

/** The inverse of `sigmoid`, kept finite. */
export function logOdds(probability: number): number {
  const own = clamp(probability, 1e-6, 1 - 1e-6);
  return Math.log(own / (1 - own));
}

/** log(1 + e^x), without overflow. */
export function softplus(x: number): number {
  return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** Rounds to the precision that files hold, so that a model scores the same before and after it is saved. */
export function rounded(value: number, decimals = 4): number {
  const scale = 10 ** decimals;
  return Math.round(value * scale) / scale || 0;
}

/** The highest mean that is plausible for a count: about two standard errors above it, and 3 for a count of 0. */
export function mostLikely(count: number): number {
  return count + 1 + 2 * Math.sqrt(count + 1);
}

/** The lowest such mean. */
export function leastLikely(count: number): number {
  return Math.max(0, Math.sqrt(count) - 1) ** 2;
}
