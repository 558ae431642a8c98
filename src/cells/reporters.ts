// Tables in which several sources report on each thing. Sources copy each other, so a wrong value may be common, and only
// an error rate for each source tells it (Dawid and Skene 1979; Dong, Berti-Equille and Srivastava 2009).
import { type Column } from '../records/records.js';
import { countBy } from '../support/lists.js';
import type { Doubt } from './channel.js';
import { SOURCES } from './constants.js';
import { trustIn } from './dependencies.js';
import { firstKey, paired, rowsByKey } from './keys.js';
import { reads } from './look-ups.js';
import type { Question } from './plan.js';

/** A column that says who reported the row, and the look-up whose key is the thing reported on. */
interface Reporters {
  column: Column;
  lookUp: number;
  /** By thing, its rows that have a value and a source. */
  things: number[][];
}

/** Where each source reports each thing once, the reports mostly agree, and some sources stray far more often than others. */
function reportersOf(
  { target: { table, column: own }, trials, pooled: { codes } }: Question,
  known?: Column,
): Reporters | undefined {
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
    for (const column of known ? [known] : sources) {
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

/** For each two sources, how far they are one: whether they say just the same where the reports differ. */
function likenessOf(
  things: number[][],
  codes: Int32Array,
  { codes: sources, values: { length } }: Column,
): Float64Array {
  const [met, same] = [new Int32Array(length * length), new Int32Array(length * length)];
  for (const rows of things.slice(0, SOURCES.comparedThings))
    for (const a of tallyOf(rows, codes).length > 1 ? rows : [])
      for (const b of rows) {
        met[sources[a] * length + sources[b]]++;
        same[sources[a] * length + sources[b]] += Number(codes[a] === codes[b]);
      }
  return Float64Array.from(met, (count, at) =>
    at % (length + 1) === 0 ? 1 : (same[at] / (count + 1)) ** SOURCES.copySharpness,
  );
}

/** For the columns of one table that are reported on, the reports that are probably not the truth about their thing. */
export function doubtsOfReports(questions: Question[]): [Question, { reporter: Column; doubts: Doubt[] }][] {
  // A column whose reports nearly all agree cannot show that the table is one of reports, but it is part of one if another does.
  const [first] = questions
    .filter(({ trials }) => trials.every((trial) => trustIn(trial) < SOURCES.mostTrust))
    .flatMap((question) => reportersOf(question) ?? []);
  if (!first) return [];
  const reporter = first.column;
  const all = questions.flatMap((question) => {
    const own = reportersOf(question, reporter);
    return own ? [new Reports(question, own)] : [];
  });
  for (let step = 0; step < SOURCES.steps; step++) {
    const records = all.map((own) => own.records());
    // A source that is careful in the other columns probably is so in this one.
    const overall = reporter.values.map((_, source) => {
      const [right, reports] = [0, 1].map((side) => records.reduce((sum, own) => sum + own[side][source], 0));
      return (right + 1) / (reports + 2);
    });
    all.forEach((own, i) => {
      const [right, reports] = records[i];
      own.accuracy = overall.map(
        (share, source) => (right[source] + SOURCES.priorReports * share) / (reports[source] + SOURCES.priorReports),
      );
    });
  }
  return all.map((own) => [own.question, { reporter, doubts: own.doubts() }]);
}

class Reports {
  /** By source. */
  accuracy: number[];
  private readonly codes: Int32Array;
  private readonly likeness: Float64Array;
  private readonly wrongValues: number;

  constructor(
    readonly question: Question,
    private readonly reporters: Reporters,
  ) {
    const { things, column } = reporters;
    const codes = (this.codes = question.pooled.codes);
    this.likeness = likenessOf(things, codes, column);
    this.wrongValues = things.reduce((sum, rows) => sum + tallyOf(rows, codes).length, 0) / things.length;
    this.accuracy = column.values.map(() => 0.7);
  }

  /** By source, how many of its reports are right, and how many it made. */
  records(): [number[], number[]] {
    const { things, column } = this.reporters;
    const [right, reports] = [this.accuracy.map(() => 0), this.accuracy.map(() => 0)];
    for (const rows of things.slice(0, SOURCES.comparedThings)) {
      const truths = new Map(this.truthsOf(rows));
      for (const row of rows) {
        right[column.codes[row]] += truths.get(this.codes[row]) ?? 0;
        reports[column.codes[row]]++;
      }
    }
    return [right, reports];
  }

  doubts(): Doubt[] {
    const { codes, question } = this;
    const { things, lookUp } = this.reporters;
    return things.flatMap((rows) => {
      const truths = this.truthsOf(rows);
      const [[value, share]] = truths;
      const holds = rows.filter((row) => codes[row] === value).length;
      // Copying that went unseen makes a majority look surer than it is, so it is believed halfway to its plain share.
      const probability = (share + Math.min(share, (holds + 1) / (rows.length + 1))) / 2;
      return rows
        .filter((row) => codes[row] !== value)
        .map((row): Doubt => {
          const right = Math.max(1e-6, new Map(truths).get(codes[row]) ?? 0);
          const witness = { lookUp, key: firstKey(question.trials[lookUp].lookUp, row), holds, cases: rows.length - 1 };
          const weighed = { probability, wrong: probability, odds: (1 - right) / right, support: right };
          return { row, value, ...weighed, isTypo: false, rows: 0, ...witness };
        });
    });
  }

  /** The log odds that a report adds. Copies that agree share one vote. */
  private voteOf(row: number, rows: number[]): number {
    const { codes: sources, values } = this.reporters.column;
    const accuracy = this.accuracy[sources[row]];
    let copies = 0;
    for (const other of rows)
      if (this.codes[other] === this.codes[row]) copies += this.likeness[sources[row] * values.length + sources[other]];
    return Math.max(0, Math.log((this.wrongValues * accuracy) / (1 - accuracy))) / copies;
  }

  /** The values that are reported of one thing, the likeliest first. */
  private truthsOf(rows: number[]): [value: number, probability: number][] {
    const scores = tallyOf(rows, this.codes, (row) => this.voteOf(row, rows));
    const total = scores.reduce((sum, [, score]) => sum + Math.exp(score - scores[0][1]), Math.exp(-scores[0][1]));
    return scores.map(([value, score]) => [value, Math.exp(score - scores[0][1]) / total]);
  }
}
