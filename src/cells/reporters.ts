// Tables in which several sources report on each thing. Sources copy each other, so a wrong value may be common, and only
// an error rate for each source tells it (Dawid and Skene 1979; Dong, Berti-Equille and Srivastava 2009).
import { type Column, countsOf } from '../records/records.js';
import { countBy } from '../support/lists.js';
import type { Doubt } from './channel.js';
import { SOURCES } from './constants.js';
import { firstKey, paired, rowsByKey } from './keys.js';
import { reads } from './look-ups.js';
import type { Question } from './plan.js';

/** A column that says who reported the row, and the look-up whose key is the thing reported on. */
export interface Reporters {
  column: Column;
  lookUp: number;
  /** By thing, its rows that have a value and a source. */
  things: number[][];
}

/** Where each source reports each thing once, the reports mostly agree, and some sources stray far more often than others. */
export function reportersOf({
  target: { table, column: own },
  trials,
  pooled: { codes },
}: Question): Reporters | undefined {
  const keyed = [...trials.keys()].filter(
    (i) => trials[i].lookUp.part === 'value' && trials[i].agreement >= SOURCES.leastAgreement,
  );
  const sources = table.columns.filter(
    ({ values }) =>
      values.length >= SOURCES.fewestReports &&
      values.length <= Math.min(SOURCES.mostSources, codes.length / SOURCES.fewestThings),
  );
  for (const lookUp of keyed) {
    const keys = trials[lookUp].lookUp;
    for (const column of sources) {
      if (column === own || reads(keys, column) || keys.count * column.values.length < codes.length) continue;
      const pairs = paired(keys, { items: column.codes, count: column.values.length });
      if (pairs.count < 0.98 * codes.length) continue;
      const { starts, rows } = rowsByKey(keys);
      const things = Array.from({ length: keys.count }, (_, key) =>
        [...rows.subarray(starts[key], starts[key + 1])].filter((row) => codes[row] >= 0 && column.codes[row] >= 0),
      ).filter(({ length }) => length > 1);
      const isFull = things.flat().length >= SOURCES.fewestReports * things.length;
      if (isFull && spreadOf(things, codes, column) >= SOURCES.leastSpread) return { column, lookUp, things };
    }
  }
  return undefined;
}

function tallyOf(rows: number[], codes: Int32Array, weightOf: (row: number) => number = () => 1): [number, number][] {
  const counts = new Map<number, number>();
  for (const row of rows) countBy(counts, codes[row], weightOf(row));
  return [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0]);
}

/** Pearson's chi-square for each degree of freedom, of straying from the majority against the source. */
function spreadOf(things: number[][], codes: Int32Array, { codes: sources, values }: Column): number {
  const [reports, strays] = [new Int32Array(values.length), new Int32Array(values.length)];
  for (const rows of things) {
    const [[usual]] = tallyOf(rows, codes);
    for (const row of rows)
      [reports[sources[row]], strays[sources[row]]] = [
        reports[sources[row]] + 1,
        strays[sources[row]] + Number(codes[row] !== usual),
      ];
  }
  const rate = strays.reduce((sum, count) => sum + count) / reports.reduce((sum, count) => sum + count);
  const used = [...reports.keys()].filter((source) => reports[source] > 0);
  return (
    used.reduce(
      (sum, source) => sum + (strays[source] - rate * reports[source]) ** 2 / (reports[source] * rate * (1 - rate)),
      0,
    ) /
    (used.length - 1)
  );
}

/** For each source, one over the number of sources that say just what it says where the reports differ. */
function independenceOf(
  things: number[][],
  codes: Int32Array,
  { codes: sources, values: { length } }: Column,
): number[] {
  const [met, same] = [new Int32Array(length * length), new Int32Array(length * length)];
  for (const rows of things.slice(0, SOURCES.comparedThings))
    for (const a of tallyOf(rows, codes).length > 1 ? rows : [])
      for (const b of rows) {
        met[sources[a] * length + sources[b]]++;
        same[sources[a] * length + sources[b]] += Number(codes[a] === codes[b]);
      }
  return Array.from({ length }, (_, a) => {
    let twins = 1;
    for (let at = a * length, b = 0; b < length; at++, b++)
      if (b !== a)
        twins += (same[at] / (met[at] + 1)) ** SOURCES.copySharpness * (met[at] / Math.max(1, met[a * length + a]));
    return 1 / twins;
  });
}

/** The reports that are probably not the truth about their thing. */
export function doubtsOfReports(
  { trials, pooled: { codes } }: Question,
  { column, lookUp, things }: Reporters,
): Doubt[] {
  const sources = column.codes;
  const independence = independenceOf(things, codes, column);
  const reports = countsOf(
    Int32Array.from(things.flat(), (row) => sources[row]),
    column.values.length,
  );
  const wrongValues = things.reduce((sum, rows) => sum + tallyOf(rows, codes).length, 0) / things.length;
  let accuracy = independence.map(() => 0.7);
  const truthsOf = (rows: number[]): [number, number][] => {
    const scores = tallyOf(
      rows,
      codes,
      (row) =>
        independence[sources[row]] *
        Math.max(0, Math.log((wrongValues * accuracy[sources[row]]) / (1 - accuracy[sources[row]]))),
    );
    const total = scores.reduce((sum, [, score]) => sum + Math.exp(score - scores[0][1]), Math.exp(-scores[0][1]));
    return scores.map(([value, score]) => [value, Math.exp(score - scores[0][1]) / total]);
  };
  for (let step = 0; step < SOURCES.steps; step++) {
    const right = accuracy.map(() => 0);
    for (const rows of things) {
      const truths = new Map(truthsOf(rows));
      for (const row of rows) right[sources[row]] += truths.get(codes[row]) ?? 0;
    }
    accuracy = right.map((count, source) => (count + 1) / (reports[source] + 2));
  }
  return things.flatMap((rows) => {
    const truths = truthsOf(rows);
    const [[value, share]] = truths;
    const holds = rows.filter((row) => codes[row] === value).length;
    // Copying that went unseen makes a majority look surer than it is, so it is believed halfway to its plain share.
    const probability = (share + Math.min(share, (holds + 1) / (rows.length + 1))) / 2;
    return rows
      .filter((row) => codes[row] !== value)
      .map((row): Doubt => {
        const right = Math.max(1e-6, new Map(truths).get(codes[row]) ?? 0);
        const witness = { lookUp, key: firstKey(trials[lookUp].lookUp, row), holds, cases: rows.length - 1 };
        return {
          row,
          value,
          probability,
          wrong: probability,
          odds: (1 - right) / right,
          support: right,
          isTypo: false,
          rows: 0,
          ...witness,
        };
      });
  });
}
