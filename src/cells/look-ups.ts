// Every look-up that could tell a column's value: by the row's other cells, by the rows that it links to, and by those that link to it.
import { Dictionary } from '../graph/dictionary.js';
import { type Column, countsOf, type Records, type RecordTable } from '../records/records.js';
import { wordsIn } from '../records/words.js';
import { evenSample, sharedInts } from '../support/lists.js';
import { KEYS, SCREENING } from './constants.js';
import { firstKey, forEachKey, type Keys, listsOf, paired, type Reading, readingsOf, rowsByKey } from './keys.js';
import { Mentions } from './mentions.js';

/** Where a look-up reads: a column of the row itself, of the row that `link` names, or (`isBack`) of the rows whose `link` names it. */
export interface Source {
  column: Column;
  link?: Column;
  isBack?: boolean;
  table: RecordTable;
}

export interface LookUp extends Reading {
  /** What a model knows it by. */
  name: string;
  source: Source;
  /** Its keys are values of the target, which it names outright. Other look-ups count the rows that have the key. */
  isVote?: boolean;
  /** For a look-up by two keys together. */
  both?: [LookUp, LookUp];
}

/** A column to find values for. A vote may name values that it lacks, which come after its own. */
export interface Target {
  table: RecordTable;
  column: Column;
  values: string[];
}

/** A property has a column for each language. */
export function idOf({ relation, tag }: Column): string {
  return tag.startsWith('@') ? relation + tag : relation;
}

function named(reading: Reading, source: Source): LookUp {
  const { column, link, isBack } = source;
  const where = !link ? '' : ` ${isBack ? 'back along' : 'along'} ${link.relation}`;
  return { ...reading, source, name: `${reading.part} of ${idOf(column)}${where}` };
}

export function together(first: LookUp, second: LookUp): LookUp {
  return {
    ...first,
    lists: undefined,
    ...paired(first, second),
    part: 'values',
    name: `${first.name}, with ${second.name}`,
    both: [first, second],
  };
}

/** Whether it reads this cell of the row itself. */
export function reads({ source: { column, link, isBack }, both }: LookUp, own: Column): boolean {
  return both
    ? both.some((one) => reads(one, own))
    : isBack
      ? column === own && link === own
      : (link ?? column) === own;
}

export class LookUps {
  private readonly readings = new Map<Column, Reading[]>();
  private readonly counting = new Map<RecordTable, LookUp[]>();
  private readonly referrers = new Map<RecordTable, [RecordTable, Column][]>();

  /** `labelOf` gives what to call an entity. */
  constructor(
    readonly records: Records,
    readonly labelOf: (entity: string) => string,
  ) {
    for (const table of records.tables) this.referrers.set(table, []);
    for (const table of records.tables)
      for (const column of table.columns)
        this.referrers.get(records.tables[column.link?.table ?? -1])?.push([table, column]);
  }

  /** The look-ups that count. The cells behind the target's own link are left out, since they would give it away. */
  countingFor({ table, column }: Target): LookUp[] {
    const all = this.counting.get(table) ?? this.sourcesOf(table).flatMap((source) => this.read(table, source));
    this.counting.set(table, all);
    return all.filter((own) => !reads(own, column));
  }

  /** The look-ups that name a value outright: a cell that holds the same thing, or a text that mentions it. */
  votesFor(target: Target): LookUp[] {
    const { table, column, values } = target;
    const known = new Dictionary();
    for (const value of values) known.intern(value);
    const codeOf = (value: string): number =>
      known.intern(value) === values.length ? values.push(value) - 1 : known.find(value);
    const vote = (part: string, own: LookUp, lists: Keys['lists']): LookUp => ({
      ...named({ ...own, part, lists, textOf: (code) => this.shown(column, values[code]) }, own.source),
      isVote: true,
    });
    const all = this.countingFor(target);
    const copies = all
      .filter((own) => own.part === 'value' && !!own.source.column.link === !!column.link && agrees(own, column))
      .map((own) =>
        vote(
          'copy',
          own,
          mapped(own, (key, add) => own.source.column.unread.has(key) || add(codeOf(own.source.column.values[key]))),
        ),
      );

    const texts = all.filter(({ part, source }) => part === 'value' && !source.link && !source.column.link);
    const linked = this.records.tables[column.link?.table ?? -1];
    const names =
      texts.length === 0 || (linked?.entities ?? values).length > KEYS.mostValues
        ? []
        : linked
          ? Array.from(linked.entities, (id) => this.records.entities.name(id))
          : [...values];
    const shown = names.map((name) => wordsIn(this.shown(column, name)));
    const mentions = new Mentions(shown, 1);
    const finders: [string, (text: string) => number[]][] = [
      ['mention', (text) => mentions.in(text)],
      ['opening', (text) => mentions.in(text, true)],
    ];
    if (shown.some(({ length }) => length > 1)) {
      const short = new Mentions(
        shown.map((words) => words.slice(0, 1)),
        KEYS.namesakes,
      );
      finders.push(['short mention', (text) => short.in(text)]);
    }
    const rows = evenSample(
      table.entities.map((_, row) => row),
      KEYS.sample,
    ).filter((row) => column.codes[row] >= 0);
    const counts = countsOf(column.codes, values.length);
    const naming = texts.flatMap((own) => {
      const { codes, values: written } = own.source.column;
      // A value that is known from one row alone would not be known if that cell were empty.
      const sole = new Map<string, number>();
      if (!linked) column.codes.forEach((code, row) => counts[code] === 1 && sole.set(values[code], codes[row]));
      const named = (find: (text: string) => number[], code: number): string[] =>
        find(written[code])
          .map((i) => names[i])
          .filter((name) => sole.get(name) !== code);
      return finders
        .filter(
          ([, find]) =>
            rows.filter((row) => codes[row] >= 0 && named(find, codes[row]).includes(values[column.codes[row]]))
              .length > 1,
        )
        .map(([part, find]) =>
          vote(
            part,
            own,
            listsOf(written.length, (code, add) => named(find, code).forEach((name) => add(codeOf(name)))),
          ),
        );
    });
    return [...copies, ...naming].map((own) => ({ ...own, count: values.length }));
  }

  /** A value as a person reads it. */
  shown(column: Column, value: string): string {
    return column.link ? this.labelOf(value) : value;
  }

  private sourcesOf(table: RecordTable): Source[] {
    const along = table.columns.flatMap((link) => {
      const other = this.records.tables[link.link?.table ?? -1];
      return other?.columns.map((column): Source => ({ column, link, table: other })) ?? [];
    });
    const back = (this.referrers.get(table) ?? []).flatMap(([other, link]) =>
      other.columns.map((column): Source => ({ column, link, table: other, isBack: true })),
    );
    return [...table.columns.map((column) => ({ column, table })), ...along, ...back];
  }

  private read(table: RecordTable, source: Source): LookUp[] {
    const { column, link, isBack } = source;
    const readings = this.readings.get(column) ?? readingsOf(column, (code) => this.shown(column, column.values[code]));
    this.readings.set(column, readings);
    if (!link?.link || readings.length === 0) return readings.map((own) => named(own, source));
    const { rows } = link.link;
    if (!isBack)
      return readings.map((own) => {
        const lists = listsOf(rows.length, (code, add) => rows[code] >= 0 && forEachKey(own, rows[code], add));
        return named({ ...own, items: link.codes, lists }, source);
      });
    const items = sharedInts(table.entities.length).fill(column === link ? 1 : -1);
    if (column === link) {
      countsOf(link.codes, rows.length).forEach(
        (count, code) => count > 0 && rows[code] >= 0 && (items[rows[code]] = 0),
      );
      return [named({ part: 'emptiness', items, count: 2, textOf: (key) => (key ? 'empty' : 'filled') }, source)];
    }
    if (!column.link && 2 * column.values.length > column.codes.length) return [];
    const [groups, counts] = [
      rowsByKey({ items: link.codes, count: rows.length }),
      new Int32Array(column.values.length),
    ];
    rows.forEach((row, code) => {
      const members = groups.rows.subarray(groups.starts[code], groups.starts[code + 1]);
      let best = -1;
      for (const own of members)
        if (column.codes[own] >= 0 && ++counts[column.codes[own]] > (counts[best] ?? 0)) best = column.codes[own];
      for (const own of members) if (column.codes[own] >= 0) counts[column.codes[own]] = 0;
      if (row >= 0) items[row] = best;
    });
    return [named({ ...readings[0], items }, source)];
  }
}

/** The lists of a look-up, with each key put into others. */
function mapped({ lists, count }: Keys, map: (key: number, add: (key: number) => void) => void): Keys['lists'] {
  if (!lists) return listsOf(count, map);
  return listsOf(lists.starts.length - 1, (item, add) =>
    lists.keys.subarray(lists.starts[item], lists.starts[item + 1]).forEach((key) => map(key, add)),
  );
}

/** Whether a look-up's key is the column's own value in a fair share of the rows, and not just one value that both mostly hold. */
function agrees(own: LookUp, { codes, values }: Column): boolean {
  const [stride, same] = [Math.ceil(codes.length / SCREENING.rows), new Set<number>()];
  let [both, equal] = [0, 0];
  for (let row = 0; row < codes.length && both < KEYS.sample / 5; row += stride) {
    const key = codes[row] < 0 ? -1 : firstKey(own, row);
    if (key < 0) continue;
    both++;
    if (own.source.column.values[key] === values[codes[row]]) [equal] = [equal + 1, same.add(key)];
  }
  return same.size > 1 && 4 * equal >= both;
}
