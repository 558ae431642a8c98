// What belongs in a column's empty cells, and whether anything does.
import { Random } from '../support/random.js';
import { HIGHEST_MISSING_ODDS, POOLING } from './constants.js';
import { trustAt } from './dependencies.js';
import { Pool, type Pooled, type Witness } from './pool.js';

export interface FillInput {
  value: Pooled;
  emptiness: Pooled;
  /** The cells to ask about. A filled one is asked about as if it were empty. */
  rows: Int32Array;
  /** By asked cell, a value that is weighed however improbable it is, or -1. */
  wanted: Int32Array;
  /** Whether the column has but one value, so that a gap may be the other. */
  isMark: boolean;
}

export interface FillSettings {
  seed: number;
  /** The least probability of a guess. */
  least: number;
  /** The share of the values that are recorded, where that is stated. */
  completeness?: number;
}

/** A value that a cell may lack, or should hold instead. */
export interface Guess extends Witness {
  row: number;
  value: number;
  probability: number;
}

export interface FillOutput {
  /** Of the value's look-ups, and of those of emptiness. */
  weights: [number[], number[]];
  /** Filled cells that were hidden in turn. */
  rehearsed: number;
  /** How many of them no look-up made a probable guess for, and then each look-up, and how many of those were right. */
  carried: { holds: number; cases: number }[];
  /** By asked cell, the probability that it lacks a value. */
  lacks: Float32Array;
  guesses: Guess[];
}

/** Some filled rows to fit on. */
export function examplesOf(rows: Int32Array, seed: number, count = POOLING.examples): Int32Array {
  return new Random(seed).sample(rows.slice(), count).sort();
}

export function fillColumn(
  { value, emptiness, rows, wanted, isMark }: FillInput,
  { seed, least, completeness }: FillSettings,
): FillOutput {
  const pool = new Pool(value);
  const examples = examplesOf(pool.filled, seed);
  pool.fit(examples, POOLING.lasso);
  const carried = Array.from({ length: value.lookUps.length + 1 }, () => ({ holds: 0, cases: 0 }));
  for (const row of examples) {
    const best = pool.ask(row);
    if (!(pool.probabilities[best] >= 0.5)) continue;
    const guess = pool.candidates.items[best];
    const own = carried[pool.witness(row, guess).lookUp + 1];
    own.cases++;
    own.holds += Number(guess === value.codes[row]);
  }

  const gaps = new Pool(emptiness);
  const lackOf = fitEmptiness(gaps, seed, isMark, completeness);
  const lacks = Float32Array.from(rows, lackOf);
  // However well a few rows agree, the next may not (Laplace's rule of succession).
  const highest = (pool.filled.length + 1) / (pool.filled.length + 2);
  const guesses: Guess[] = [];
  rows.forEach((row, at) => {
    if (lacks[at] < least && wanted[at] < 0) return;
    pool.ask(row, wanted[at] < 0 ? [] : [wanted[at]]);
    pool.candidates.view().forEach((own, i) => {
      const probability = Math.min(0.999, highest * lacks[at] * pool.probabilities[i]);
      if (probability >= least || own === wanted[at])
        guesses.push({ row, value: own, probability, ...pool.witness(row, own) });
    });
  });
  return { weights: [pool.weights, gaps.weights], rehearsed: examples.length, carried, lacks, guesses };
}

/**
 * Suppose that values are left out at random. Then the filled rows show the odds of that, as their own odds of being empty. A
 * cell whose odds are higher is partly empty by right (positive-unlabelled learning; Elkan and Noto 2008).
 */
function fitEmptiness(pool: Pool, seed: number, isMark: boolean, completeness?: number): (row: number) => number {
  const sides = [pool.filled.subarray(0, pool.counts[0]), pool.filled.subarray(pool.counts[0])];
  const [filled, empty] = sides.map((rows) => examplesOf(rows, seed, POOLING.examples / 2));
  const isEmpty = new Set(empty);
  const scale = (filled.length + empty.length) / pool.filled.length;
  const weights = [filled, empty].map(({ length }, side) => Math.sqrt(scale) * (sides[side].length / length));
  pool.fit(Int32Array.of(...filled, ...empty), POOLING.emptinessLasso, (row) => weights[Number(isEmpty.has(row))]);
  const emptyShare = (row: number): number => (pool.ask(row, [0, 1]), 1 - pool.probabilityOf(0));
  const missing =
    completeness === undefined
      ? filled.reduce((sum, row) => sum + emptyShare(row), 0) / filled.length
      : 1 - completeness;
  const odds =
    completeness === undefined ? Math.min(HIGHEST_MISSING_ODDS, missing / (1 - missing)) : missing / (1 - missing);
  const trust = isMark && completeness === undefined ? trustAt(missing, pool.filled.length) : 1;
  return (row) => {
    const share = emptyShare(row);
    return trust * Math.min(1, (odds * (1 - share)) / Math.max(1e-9, share));
  };
}
