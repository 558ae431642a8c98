// The keys that a row has under one kind of look-up, such as the words of its title.
import { magnitudeIn } from '../graph/attributes.js';
import { Dictionary } from '../graph/dictionary.js';
import { type Column, countsOf, EMPTY } from '../records/records.js';
import { folded, wordsIn } from '../records/words.js';
import { accumulate, countBelow, evenSample, IntList, sharedInts } from '../support/lists.js';
import { TupleSet } from '../support/tuple-set.js';
import { KEYS } from './constants.js';

/** A row has an item, which is mostly the code of a cell, and an item has keys. */
export interface Keys {
  items: Int32Array;
  /** Without them, an item is its own key. */
  lists?: Lists;
  count: number;
}

/** The keys of item `i` are from `starts[i]` up to `starts[i + 1]`. */
export interface Lists {
  starts: Int32Array;
  keys: Int32Array;
}

/** One way to read a column. `textOf` shows a key. */
export interface Reading extends Keys {
  part: string;
  textOf: (key: number) => string;
}

export function forEachKey({ items, lists }: Keys, row: number, visit: (key: number, row: number) => void): void {
  const item = items[row];
  if (item < 0) return;
  if (!lists) return visit(item, row);
  for (let at = lists.starts[item]; at < lists.starts[item + 1]; at++) visit(lists.keys[at], row);
}

/** Or -1. */
export function firstKey({ items, lists }: Keys, row: number): number {
  const item = items[row];
  return item < 0
    ? -1
    : !lists
      ? item
      : lists.starts[item] < lists.starts[item + 1]
        ? lists.keys[lists.starts[item]]
        : -1;
}

export function listsOf(itemCount: number, keysOf: (item: number, add: (key: number) => void) => void): Lists {
  const [starts, keys] = [sharedInts(itemCount + 1), new IntList()];
  const add = (key: number): void => keys.push(key);
  for (let item = 0; item < itemCount; item++) {
    keysOf(item, add);
    starts[item + 1] = keys.size;
  }
  const shared = sharedInts(keys.size);
  shared.set(keys.view());
  return { starts, keys: shared };
}

/** Some rows under each of their keys, in the order given. */
export function rowsByKey(keys: Keys, rows?: Int32Array): { starts: Int32Array; rows: Int32Array } {
  const starts = new Int32Array(keys.count + 1);
  const each = (visit: (key: number, row: number) => void): void => {
    for (let i = 0; i < (rows ?? keys.items).length; i++) forEachKey(keys, rows ? rows[i] : i, visit);
  };
  each((key) => starts[key + 1]++);
  accumulate(starts);
  const [next, listed] = [starts.slice(), new Int32Array(starts[keys.count])];
  each((key, row) => (listed[next[key]++] = row));
  return { starts, rows: listed };
}

/** For two kinds that give a row one key each. */
export function paired(first: Keys, second: Keys): Keys {
  const [items, pairs] = [sharedInts(first.items.length), new TupleSet(2)];
  for (let row = 0; row < items.length; row++) {
    pairs.key[0] = firstKey(first, row);
    pairs.key[1] = firstKey(second, row);
    items[row] = pairs.key[0] < 0 || pairs.key[1] < 0 ? -1 : pairs.add();
  }
  return { items, count: pairs.size };
}

/** 1 for an empty cell, and 0 for any other. */
export function emptinessOf(codes: Int32Array): Int32Array {
  const items = sharedInts(codes.length);
  for (let row = 0; row < codes.length; row++) items[row] = Number(codes[row] === EMPTY);
  return items;
}

const CUTS: Record<string, (text: string) => string[]> = {
  word: (text) => [...new Set(wordsIn(text).slice(0, KEYS.mostWords))],
  'word pair': (text) => [
    ...new Set(
      wordsIn(text)
        .slice(0, KEYS.mostWords)
        .flatMap((word, i, all) => (i > 0 ? `${all[i - 1]} ${word}` : [])),
    ),
  ],
  'first word': (text) => wordsIn(text).slice(0, 1),
  stem: (text) => [wordsIn(text).slice(0, -1).join(' ')],
  ...Object.fromEntries(
    KEYS.prefixes.map((length) => [`first ${length} characters`, (text: string) => [folded(text).slice(0, length)]]),
  ),
};

/** The readings that suit what the column holds. */
export function readingsOf({ codes: items, values, link }: Column, shown: (code: number) => string): Reading[] {
  if (values.length === 0) return [];
  const readings: Reading[] = [{ part: 'value', items, count: values.length, textOf: shown }];
  if (items.includes(EMPTY))
    readings.push({
      part: 'emptiness',
      items: emptinessOf(items),
      count: 2,
      textOf: (key) => (key ? 'empty' : 'filled'),
    });
  if ((link && link.table >= 0) || values.length < 4) return readings;
  const sample = evenSample(values, KEYS.sample);
  const shareOf = (test: (text: string) => boolean): number => sample.filter(test).length / sample.length;
  const isMeasure = shareOf((text) => !Number.isNaN(magnitudeIn(text))) >= 0.9;
  const hasWords = !isMeasure && shareOf((text) => wordsIn(text).length > 1) >= 0.2;
  const isCode = shareOf((text) => !text.includes(' ') && (isMeasure ? /^\d{4,}$/ : /\d/).test(text)) >= 0.5;
  const counts = countsOf(items, values.length);
  const parts = Object.keys(CUTS).filter((part) =>
    part.endsWith('characters') ? isCode : hasWords && (values.length <= KEYS.mostValues || /word$/.test(part)),
  );
  for (const part of parts) {
    const reading = cut(items, counts, (code) => CUTS[part](values[code]));
    if (reading.count > 0) readings.push({ part, ...reading });
  }
  return isMeasure ? [...readings, ...ranges(items, values)] : readings;
}

/** Only the keys that two rows share are kept. */
function cut(items: Int32Array, counts: Int32Array, textsOf: (code: number) => string[]): Omit<Reading, 'part'> {
  const [all, holders] = [new Dictionary(), new IntList()];
  const every = listsOf(counts.length, (code, add) => {
    for (const text of textsOf(code)) {
      if (text === '') continue;
      const key = all.intern(text);
      if (key === holders.size) holders.push(0);
      holders.items[key] += counts[code];
      add(key);
    }
  });
  const texts: string[] = [];
  const numbers = holders.view().map((count, key) => (count > 1 ? texts.push(all.name(key)) - 1 : -1));
  const lists = listsOf(counts.length, (code, add) => {
    for (let at = every.starts[code]; at < every.starts[code + 1]; at++)
      if (numbers[every.keys[at]] >= 0) add(numbers[every.keys[at]]);
  });
  return { items, lists, count: texts.length, textOf: showing(texts) };
}

/** Apart from `cut`, so that the closure does not keep all that it had. */
function showing(texts: string[]): (key: number) => string {
  return (key) => texts[key];
}

function ranges(items: Int32Array, values: string[]): Reading[] {
  const magnitudes = Float64Array.from(values, magnitudeIn);
  const sorted = Float64Array.from(evenSample(items, 20 * KEYS.sample), (code) => magnitudes[code] ?? NaN)
    .filter(Number.isFinite)
    .sort();
  return KEYS.ranges
    .filter((count) => 2 * count <= values.length && 4 * count <= sorted.length)
    .map((count) => {
      const bounds = new Int32Array(2 * count).fill(-1);
      const lists = listsOf(values.length, (code, add) => {
        if (Number.isNaN(magnitudes[code])) return;
        const key = Math.min(
          count - 1,
          Math.floor((count * countBelow(sorted, magnitudes[code], false)) / sorted.length),
        );
        if (!(magnitudes[bounds[2 * key]] <= magnitudes[code])) bounds[2 * key] = code;
        if (!(magnitudes[bounds[2 * key + 1]] >= magnitudes[code])) bounds[2 * key + 1] = code;
        add(key);
      });
      return {
        part: `range of ${count}`,
        items,
        lists,
        count,
        textOf: (key) => `${values[bounds[2 * key]]} to ${values[bounds[2 * key + 1]]}`,
      };
    });
}
