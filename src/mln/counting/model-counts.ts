// The model-counting function (Kuželka et al. 2020): how many worlds have each vector of false groundings. It is the lifted
// sum again, over polynomials with whole coefficients in place of weights.
import { MOST_POLYNOMIAL_STEPS } from '../constants.js';
import { type Cells, NotLiftable, type Outcome, pairCount } from './cells.js';
import { forEachDeal } from './lifted-count.js';

/** Coefficients, by the vector of exponents as one number. */
type Polynomial = Map<number, bigint>;

/** `limits` has each feature's number of groundings. Every clause must have a share of 1. */
export function modelCounts(cells: Cells, limits: number[]): { falses: number[]; worlds: bigint }[] {
  const strides = limits.map((_, i) => limits.slice(0, i).reduce((stride, limit) => stride * (limit + 1), 1));
  const tooLarge = new NotLiftable('the model-counting function is only for small domains');
  if (limits.reduce((size, limit) => size * (limit + 1), 1) > Number.MAX_SAFE_INTEGER) throw tooLarge;
  let steps = 0;
  const add = (into: Polynomial, key: number, coefficient: bigint): Polynomial =>
    into.set(key, (into.get(key) ?? 0n) + coefficient);
  const times = (a: Polynomial, b: Polynomial): Polynomial => {
    if ((steps += 10 + a.size * b.size) > MOST_POLYNOMIAL_STEPS) throw tooLarge;
    const product: Polynomial = new Map();
    for (const [x, p] of a) for (const [y, q] of b) add(product, x + y, p * q);
    return product;
  };
  const powersOf = (outcomes: Outcome[]): ((exponent: number) => Polynomial) => {
    const base = outcomes.reduce(
      (sum: Polynomial, { falses }) =>
        add(
          sum,
          falses.reduce((key, count, i) => key + count * strides[i], 0),
          1n,
        ),
      new Map<number, bigint>(),
    );
    const powers: Polynomial[] = [new Map([[0, 1n]])];
    return (exponent) => {
      while (powers.length <= exponent) powers.push(times(powers[powers.length - 1], base));
      return powers[exponent];
    };
  };
  const own = cells.classes.map(powersOf);
  const between = cells.pairs.map((row) => row.map(powersOf));
  const factorial = (n: number): bigint =>
    Array.from({ length: n }, (_, i) => BigInt(i + 1)).reduce((all, factor) => all * factor, 1n);
  const arrangements = cells.groups.reduce((all, { members }) => all * factorial(members.length), 1n);
  const total: Polynomial = new Map();
  forEachDeal(cells, (counts) => {
    let term: Polynomial = new Map([[0, [...counts].reduce((ways, count) => ways / factorial(count), arrangements)]]);
    counts.forEach((count, a) => {
      term = times(term, own[a](count));
      for (let b = a; b < counts.length; b++) term = times(term, between[a][b](Math.max(0, pairCount(counts, a, b))));
    });
    for (const [key, worlds] of term) add(total, key, worlds);
  });
  return [...total]
    .sort((a, b) => b[0] - a[0])
    .map(([key, worlds]) => ({ falses: limits.map((limit, i) => Math.floor(key / strides[i]) % (limit + 1)), worlds }));
}
