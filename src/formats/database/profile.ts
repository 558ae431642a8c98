// What one pass over a table shows: its key, and the first values of each column.
import { detached, Dictionary } from '../../graph/dictionary.js';
import { ColumnContent } from '../tables/column-content.js';
import { holdsSecrets, MEASURE, plainHeading, wordsOfHeading } from '../tables/headings.js';
import { isIdHeading, readRecords } from '../tables/record-rows.js';
import { isNull, keyText } from '../tables/table-cells.js';
import type { TableMapping } from './mapping.js';
import { KEY_ENDING, nounsIn, type TableName } from './table-names.js';

/** The different values of a column that are compared with the keys. */
const COMPARED = 5000;

export interface Profile {
  own: TableMapping;
  name: TableName;
  content: ColumnContent[];
  /** For each column, its first different values. */
  values: Set<string>[];
  /** The columns that tell its rows apart, and what they hold. */
  key: number[];
  keys: Dictionary;
}

export function tupleOf(cells: string[], columns: number[]): string {
  return columns.length === 1 ? keyText(cells[columns[0]]) : columns.map((column) => keyText(cells[column])).join('\n');
}

/** The columns that could be the key, the likeliest first, each with whether it is called so. */
function keyCandidates(
  header: string[],
  content: ColumnContent[],
  name: TableName,
  all: TableName[],
): [number[], boolean][] {
  const columns = [...header.keys()].filter(
    (column) =>
      header[column] !== '' &&
      !content[column].isFractional &&
      !content[column].isDate &&
      !holdsSecrets(header[column]),
  );
  const nouns = header.map(nounsIn);
  const isCalled = (table: TableName, column: number): boolean =>
    table.endings.some((own) => nouns[column].includes(own));
  const namesOther = (column: number): boolean => all.some((other) => other !== name && isCalled(other, column));
  const isOwn = (column: number): boolean =>
    nouns[column][0] === name.noun || (name.endings.includes(nouns[column][0]) && !namesOther(column));
  const isKeyLike = (column: number): boolean => KEY_ENDING.test(wordsOfHeading(header[column]).at(-1) ?? '');
  const isFirst = (column: number): boolean => column === columns[0] && !MEASURE.test(plainHeading(header[column]));
  const called = [...columns.filter((column) => isIdHeading(header[column])), ...columns.filter(isOwn)];
  const others = columns.filter((column) => !namesOther(column) && (isFirst(column) || isKeyLike(column)));
  // An order's lines go by the order and their number in it. Two links alone may be unique today, and not tomorrow.
  const pair = columns.slice(0, 2);
  const isPair = pair.length === 2 && pair.every(isKeyLike) && !pair.every(namesOther);
  return [
    ...Array.from(new Set([...called, ...others]), (column): [number[], boolean] => [
      [column],
      called.includes(column),
    ]),
    ...(isPair ? [[pair, false] as [number[], boolean]] : []),
  ];
}

/** With `findsKey`, the key that the table has is only the first candidate. */
export async function profileOf(
  own: TableMapping,
  name: TableName,
  all: TableName[],
  findsKey: boolean,
): Promise<Profile> {
  const { header, data } = own.records;
  const sample = data.filter(({ cells }) => cells.length <= header.length);
  const content = header.map((_, column) => new ColumnContent(sample, column));
  const given: [number[], boolean][] = own.key.length > 0 ? [[own.key, true]] : [];
  let candidates = (findsKey ? keyCandidates(header, content, name, all) : given).map(([columns, isCalled]) => ({
    ...{ columns, isCalled },
    keys: new Dictionary(),
    faults: 0,
  }));
  const values = header.map(() => new Set<string>());
  let rows = 0;
  await readRecords(
    own.table,
    own.records,
    (cells) => {
      rows++;
      for (const candidate of candidates) {
        const { columns, keys, isCalled } = candidate;
        if (!columns.some((column) => isNull(cells[column])) && keys.size <= keys.intern(tupleOf(cells, columns)))
          continue;
        candidate.faults++;
        if (!isCalled) candidates = candidates.filter((other) => other !== candidate);
      }
      values.forEach((seen, column) => {
        if (seen.size >= COMPARED || isNull(cells[column]) || cells[column].length >= 100) return;
        const text = keyText(cells[column]);
        if (!seen.has(text)) seen.add(detached(text));
      });
    },
    // A row that will be skipped can still be linked to. Its first cell is in its place, whatever moved the others.
    (_error, cells) => void candidates.find(({ columns }) => String(columns) === '0')?.keys.intern(keyText(cells[0])),
    true,
  );
  // A column that is called the key stays so though a few of its rows are faulty. Those are reported when they are read.
  const allowed = rows > 4 && !own.table.isExact ? Math.max(1, rows / 20) : 0;
  const isId = (columns: number[]): boolean =>
    KEY_ENDING.test(plainHeading(header[columns[0]])) || isIdHeading(header[columns[0]]);
  const key = findsKey
    ? candidates.find(({ faults, columns }) => faults <= (isId(columns) ? allowed : 0))
    : candidates.at(0);
  return { own, name, content, values, key: key?.columns ?? [], keys: key?.keys ?? new Dictionary() };
}
