// A lifted sum whose terms have signs. They cancel by a factor that grows exponentially with the domain, so the sum is made in
// long arithmetic. The weights themselves need only a double's digits.
import { LIFTING } from '../constants.js';
import { type Cells, NotLiftable, pairCount } from './cells.js';

/** `mantissa` times 2 to the `exponent`. */
type Long = [mantissa: bigint, exponent: number];

function bitsOf(value: bigint): number {
  return 4 * (value < 0n ? -value : value).toString(16).length;
}

function longOf(log: number): Long {
  if (log === -Infinity) return [0n, 0];
  const exponent = Math.floor(log / Math.LN2) - 52;
  return [BigInt(Math.round(Math.exp(log - exponent * Math.LN2))), exponent];
}

function logOf([mantissa, exponent]: Long): number {
  const excess = Math.max(0, bitsOf(mantissa) - 60);
  return Math.log(Math.abs(Number(mantissa >> BigInt(excess)))) + (exponent + excess) * Math.LN2;
}

/** `own` and `between` hold the logs of the classes' and the pairs' weights. */
export function signedSum(
  { groups, signs }: Cells,
  own: number[],
  between: number[][],
  deal: (visit: (counts: Float64Array) => void) => void,
): { logTotal: number; sign: number; elements: Float64Array; pairs: Float64Array[] } {
  const size = groups.reduce((sum, { members }) => sum + members.length, 0);
  const factorials = [1n];
  for (let n = 1; n <= size; n++) factorials.push(factorials[n - 1] * BigInt(n));
  const arrangements = groups.reduce((all, { members }) => all * factorials[members.length], 1n);
  // Enough for each element to cancel as much as is allowed.
  const bits = 128 + Math.ceil(size * Math.log2(LIFTING.mostCancelling));
  const times = ([a, p]: Long, [b, q]: Long): Long => {
    const excess = Math.max(0, bitsOf(a * b) - bits);
    return [(a * b) >> BigInt(excess), p + q + excess];
  };
  const powersOf = (log: number): ((exponent: number) => Long) => {
    const known = new Map<number, Long>([
      [0, [1n, 0]],
      [1, longOf(log)],
    ]);
    const power = (exponent: number): Long => {
      const value = known.get(exponent) ?? times(power(Math.floor(exponent / 2)), power(Math.ceil(exponent / 2)));
      known.set(exponent, value);
      return value;
    };
    return power;
  };
  const [ownPowers, pairPowers] = [own.map(powersOf), between.map((row) => row.map(powersOf))];
  const terms: { term: Long; counts: Float64Array }[] = [];
  deal((counts) => {
    let term: Long = [
      counts.reduce((ways, count, a) => (ways / factorials[count]) * BigInt(signs[a] ** count), arrangements),
      0,
    ];
    counts.forEach((count, a) => {
      if (count === 0) return;
      term = times(term, ownPowers[a](count));
      for (let b = a; b < counts.length; b++)
        if (pairCount(counts, a, b) > 0) term = times(term, pairPowers[a][b](pairCount(counts, a, b)));
    });
    if (term[0] !== 0n) terms.push({ term, counts: counts.slice() });
  });
  const unit = terms.reduce((most, { term }) => Math.max(most, bitsOf(term[0]) + term[1]), -Infinity) - bits;
  const aligned = terms.map(({ term: [mantissa, exponent] }) => mantissa << BigInt(exponent - unit));
  const sumOf = (factor: (counts: Float64Array) => number): bigint =>
    aligned.reduce((sum, value, i) => sum + value * BigInt(factor(terms[i].counts)), 0n);
  const total = sumOf(() => 1);
  const expected = (factor: (counts: Float64Array) => number): number =>
    total === 0n ? 0 : Number((sumOf(factor) << 80n) / total) / 2 ** 80;
  const elements = Float64Array.from(own, (_, a) => expected((counts) => counts[a]));
  if (
    terms.length > 0 &&
    (bitsOf(total) < 100 || elements.some((count) => Math.abs(count) > size * LIFTING.mostCancelling))
  )
    throw new NotLiftable('an existential holds too seldom for the sum to be exact');
  const pairs = own.map((_, a) =>
    Float64Array.from(own, (__, b) => (b < a ? 0 : expected((counts) => pairCount(counts, a, b)))),
  );
  return { logTotal: total === 0n ? -Infinity : logOf([total, unit]), sign: total < 0n ? -1 : 1, elements, pairs };
}
