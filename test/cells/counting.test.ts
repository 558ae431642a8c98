// The fast counts and distances, each beside its naive twin.
import { distance } from 'fastest-levenshtein';
import { expect, it } from 'vitest';
import { listsOf, rowsByKey } from '../../src/cells/keys.js';
import { Pool } from '../../src/cells/pool.js';
import { editsBetween, typoEdits } from '../../src/cells/spelling.js';
import { Tally } from '../../src/cells/tally.js';
import { blanksAmong } from '../../src/records/blanks.js';
import { Random } from '../../src/support/random.js';
import { range } from '../helpers/random-programs.js';

function randomColumn(seed) {
  const random = new Random(seed);
  const [rows, valueCount, count] = [20 + random.below(80), 2 + random.below(40), 1 + random.below(30)];
  const codes = Int32Array.from(range(rows), () => random.below(valueCount + 1) - 1);
  const keysOf = range(rows).map(() => [...new Set(range(random.below(3)).map(() => random.below(count)))]);
  const lists = listsOf(rows, (row, add) => keysOf[row].forEach((key) => add(key)));
  return { codes, valueCount, keysOf, keys: { items: Int32Array.from(range(rows)), lists, count } };
}

it('tallies the values under each key as a loop over the rows does', () => {
  for (const seed of range(40)) {
    const { codes, valueCount, keysOf, keys } = randomColumn(seed);
    const tally = new Tally(keys, codes, rowsByKey({ items: codes, count: valueCount }).rows);
    for (const key of range(keys.count)) {
      const counts = range(valueCount).map(
        (value) => codes.filter((own, row) => own === value && keysOf[row].includes(key)).length,
      );
      expect(range(valueCount).map((value) => tally.count(key, value))).toEqual(counts);
      const commonest = [...tally.commonest(key)].map((value) => counts[value]).sort((a, b) => b - a);
      expect(commonest.length).toBeGreaterThanOrEqual(Math.min(4, counts.filter(Boolean).length));
      expect(commonest).toEqual(counts.toSorted((a, b) => b - a).slice(0, commonest.length));
    }
  }
});

it('weighs a filled cell as it would the same cell emptied, so that no row gives itself away', () => {
  for (const seed of range(30)) {
    const random = new Random(seed);
    const codes = Int32Array.from(range(60), () => random.below(4));
    const lookUps = [{ items: Int32Array.from(range(60), () => random.below(12)), count: 12 }];
    const weights = [0.2, 0, 1, 0.5, 0.7, 0.3];
    const answerOf = (own) => {
      const pool = new Pool({ codes: own, valueCount: 4, lookUps, weights }).fit(new Int32Array(0), 0);
      pool.ask(seed, range(4));
      return range(4).map((value) => pool.probabilityOf(value).toFixed(5));
    };
    expect(answerOf(codes)).toEqual(answerOf(codes.with(seed, -1)));
  }
});

/** Optimal string alignment, by its recurrence. */
function slowDistance(a, b) {
  if (a === '' || b === '') return a.length + b.length;
  const swap = a.length > 1 && a[0] === b[1] && a[1] === b[0] ? 1 + slowDistance(a.slice(2), b.slice(2)) : Infinity;
  const [rest, without] = [
    slowDistance(a.slice(1), b.slice(1)),
    Math.min(slowDistance(a.slice(1), b), slowDistance(a, b.slice(1))),
  ];
  return Math.min(swap, rest + Number(a[0] !== b[0]), 1 + without);
}

it('finds the fewest edits within a bound', () => {
  const random = new Random(1);
  const word = () =>
    range(random.below(6))
      .map(() => random.pick('abc'))
      .join('');
  for (let i = 0; i < 400; i++) {
    const [a, b, most] = [word(), word(), random.below(4)];
    const fewest = slowDistance(a, b);
    expect(fewest).toBeLessThanOrEqual(distance(a, b));
    expect(editsBetween(a, b, most)?.length, `${a} ${b}`).toBe(fewest <= most ? fewest : undefined);
  }
});

it('takes one character that is replaced throughout for a misspelling', () => {
  expect(typoEdits('2514717110', '25x47x7xx0')).toHaveLength(4);
  expect(typoEdits('2514717110', '25x47y7zw0')).toBeUndefined();
});

it.each([
  [
    ['red', 'green', 'N/A', 'NULL', '--', '?'],
    ['N/A', 'NULL', '--', '?'],
  ],
  [['NO', 'NA', 'PT', 'JP'], []],
  [['Norway', 'NA', 'Portugal', 'Japan'], ['NA']],
  [['low', 'none', 'high'], []],
  [['Nan', 'Nat', 'NaN'], ['NaN']],
])('finds the spellings of "empty" among %j', (values, blanks) => {
  expect([...blanksAmong(values)].map((i) => values[i])).toEqual(blanks);
});
