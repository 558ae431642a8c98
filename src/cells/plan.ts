// Which columns can be looked up, and with which look-ups.
import { type Column, countsOf, type Records, type RecordTable, SEVERAL } from '../records/records.js';
import { wordsIn } from '../records/words.js';
import { evenSample } from '../support/lists.js';
import { FEWEST_FILLED, KEYS, LEAST_REPEATED, PROSE_WORDS, SCREENING } from './constants.js';
import { emptinessOf } from './keys.js';
import { idOf, type LookUp, LookUps, type Target, together } from './look-ups.js';
import type { ColumnModel } from './model.js';
import { COMMON_WEIGHTS, type Pooled, WEIGHTS_PER_LOOK_UP } from './pool.js';
import { Screening, type Trial } from './screening.js';

/** Why a column is passed over. */
export type Unfit = 'no values' | 'too few values' | 'free text' | 'unique values' | 'not in the model';

/** One question about a column, ready for a task. */
export interface Question {
  target: Target;
  asks: ColumnModel['asks'];
  trials: Trial[];
  pooled: Pooled;
}

export class Planner {
  readonly lookUps: LookUps;
  private readonly screening: Screening;
  private readonly stored: Map<string, ColumnModel> | undefined;

  /** Without a `model`, look-ups are chosen and weighed on these records. */
  constructor(
    readonly records: Records,
    labelOf: (entity: string) => string,
    readonly seed: number,
    model?: ColumnModel[],
  ) {
    this.lookUps = new LookUps(records, labelOf);
    this.screening = new Screening(seed);
    this.stored = model && new Map(model.map((own) => [JSON.stringify([own.table, own.column, own.asks]), own]));
  }

  /** Every column that passes the test, with why it is unfit, if it is. */
  targets(isWanted: (column: Column, table: RecordTable) => boolean): (Target & { unfit?: Unfit })[] {
    return this.records.tables.flatMap((table) =>
      table.columns
        .filter((column) => isWanted(column, table))
        .map((column) => {
          const target = { table, column, values: [...column.values] };
          const isUnknown = this.stored && !this.storedFor(target, 'value');
          return { ...target, unfit: unfitness(column) ?? (isUnknown ? 'not in the model' : undefined) };
        }),
    );
  }

  question(target: Target, asks: Question['asks']): Question {
    const { lookUps, screening } = this;
    const { column } = target;
    const isValue = asks === 'value';
    // What tells the gaps of a mark apart does not make the rest omissions.
    const all =
      !column.link && isMark(column)
        ? []
        : [...(isValue ? lookUps.votesFor(target) : []), ...lookUps.countingFor(target)];
    const codes = !isValue
      ? emptinessOf(column.codes)
      : column.unread.size === 0
        ? column.codes
        : column.codes.map((code) => (column.unread.has(code) ? SEVERAL : code));
    const valueCount = isValue ? target.values.length : 2;
    const stored = this.storedFor(target, asks);
    const byName = new Map(stored && all.map((own) => [own.name, own]));
    // A look-up whose column the data no longer has says nothing.
    const kept = stored?.lookUps.flatMap(({ names, weights }) => {
      const [first, second] = names.map((name) => byName.get(name));
      return !first || (names.length > 1 && !second)
        ? []
        : [{ lookUp: second ? together(first, second) : first, weights }];
    });
    const trials = kept
      ? screening.trialsOf(
          kept.map(({ lookUp }) => lookUp),
          codes,
          valueCount,
        )
      : screening.choose(all, codes, valueCount, SCREENING[asks]);
    const weights = stored && kept && [...stored.weights, ...kept.flatMap((own) => own.weights)];
    return {
      target,
      asks,
      trials,
      pooled: { codes, valueCount, lookUps: trials.map(({ lookUp }) => plain(lookUp)), weights },
    };
  }

  private storedFor({ table, column }: Target, asks: Question['asks']): ColumnModel | undefined {
    return this.stored?.get(JSON.stringify([table.name, idOf(column), asks]));
  }
}

/** What a batch with a task for each question says of its size. Threads pay from about a thousand rows of ten columns. */
export function sizeOf(questions: Question[]): { facts: number; size: (input: unknown, position: number) => number } {
  const sizes = questions.map(({ pooled, trials }) => pooled.codes.length * (1 + trials.length));
  return { facts: sizes.reduce((sum, size) => sum + size, 0) / 100, size: (_, i) => sizes[i] };
}

export function plain({ items, lists, count, isVote, part }: LookUp): Pooled['lookUps'][0] {
  return { items, lists, count, isVote, isWhole: part === 'value' || part === 'copy' };
}

/** A question with its fitted weights, as a model holds it. */
export function modelOf(
  { target: { table, column }, asks, trials }: Question,
  weights: number[],
  sentenceOf: (lookUp: LookUp) => string,
): ColumnModel {
  const lookUps = trials.map(({ lookUp }, i) => ({
    names: (lookUp.both ?? [lookUp]).map(({ name }) => name),
    weights: weights.slice(COMMON_WEIGHTS.length + WEIGHTS_PER_LOOK_UP * i).slice(0, WEIGHTS_PER_LOOK_UP),
    sentence: sentenceOf(lookUp),
  }));
  return { table: table.name, column: idOf(column), asks, weights: weights.slice(0, COMMON_WEIGHTS.length), lookUps };
}

/** In a column of one mark, such as "x", the gaps are the other value. */
export function isMark({ values, blanks }: Column): boolean {
  return values.length - new Set(blanks.values()).size < 2;
}

function unfitness({ codes, values, link, unread }: Column): Unfit | undefined {
  const counts = countsOf(codes, values.length);
  const filled = counts.reduce((sum, count) => sum + count, 0);
  if (filled === 0) return 'no values';
  if (filled < FEWEST_FILLED) return 'too few values';
  const repeated = counts.reduce((sum, count, code) => sum + (count > 1 && !unread.has(code) ? count : 0), 0);
  if (repeated >= LEAST_REPEATED * filled) return undefined;
  const sample = link ? [] : evenSample(values, KEYS.sample);
  // An address on the web has many words, but is no text.
  return sample.filter((text) => !/^[!-~]*$/.test(text)).flatMap(wordsIn).length > PROSE_WORDS * sample.length
    ? 'free text'
    : 'unique values';
}
