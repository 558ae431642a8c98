// Finds keys and links from headings and values. Small whole numbers lie within any key, so their values alone prove nothing.
import { detached, Dictionary } from '../../graph/dictionary.js';
import { ColumnContent } from '../tables/column-content.js';
import { bare, MEASURE, plainHeading, singular, wordsOfHeading } from '../tables/headings.js';
import { isIdHeading, readRecords } from '../tables/record-rows.js';
import { isNull, unguardFormula } from '../tables/table-cells.js';
import type { DatabaseTable, TableMapping } from './mapping.js';

const KEY_ENDING = /(id|key|code|no|nr|num|number|ref|fk|sk|uuid)$/;
/** The last word of a heading that names a role: `reportsTo`, `manager`, `assignee`. */
const ROLE =
  /^(to|by|via|of|from|at|in|with|id|ref|fk|key|parent|boss|head|lead|rep|source|target|origin|destination|spouse|host|contact|agent|client|recipient|applicant)$|..(er|or|ee)$/;
const NO_ROLE =
  /^(number|order|floor|quarter|tier|counter|meter|power|colou?r|semester|chapter|error|factor|degree|fee|free|layer|cluster|major|minor|gender|diameter|multiplier|indicator|per)$/;
const PERSON_ROLE =
  /(by|reportsto|boss|head|lead|rep|spouse|contact|agent|manager|supervisor|owner|author|mentor|mother|father|creator|editor|ee|er)(id)?$/;
const PEOPLE = /employee|staff|user|person|people|member|worker|agent/;

/** The different values of a column that are compared with the keys. */
const COMPARED = 5000;
/** The share of a column's values that must be keys: where its heading names the table, and where it does not. */
const LEAST_FIT = { named: 0.5, unnamed: 0.95 };
/** In nats: what a heading that resembles a table is worth, a person's role for a table of people, the column's own table, and the lead that settles a choice. */
const WORTH = { stem: 8, person: 6, own: 1, lead: 1 };

export interface GuessedTable extends TableMapping {
  keys: Dictionary;
}

interface Profile extends GuessedTable {
  content: ColumnContent[];
  /** For each column, its first different values. */
  values: Set<string>[];
  /** The plain heading of its key, unless any table's key might be called so. */
  keyName: string | undefined;
}

export async function findMapping(tables: DatabaseTable[], warn: (message: string) => void): Promise<GuessedTable[]> {
  const profiles: Profile[] = [];
  for (const table of tables) profiles.push(await profileOf(table, tables));
  for (const own of profiles) {
    own.records.header.forEach((heading, column) => {
      const to = heading === '' ? undefined : linkOf(own, column, profiles, warn);
      if (to) own.links.push({ columns: [column], to });
    });
  }
  return profiles;
}

/** Every column is compared with every table, so each table's noun is worked out once. */
const nouns = new WeakMap<DatabaseTable['table'], string>();

/** `customer` for `dbo.Customers` and `dim_customer`. */
function nounOf({ table }: DatabaseTable): string {
  const known = nouns.get(table);
  if (known !== undefined) return known;
  const noun = singular(bare(table.name.replace(/^(\w+\.|(tbl|dim|fact|t)_)|_\d+$|_(dataset|table|data)$/gi, '')));
  nouns.set(table, noun);
  return noun;
}

/** The nouns of the tables that a heading would name: `billing_customer_id` names `customer`, among others. */
function nounsIn(heading: string): Set<string> {
  const words = wordsOfHeading(heading);
  const endings = words.map((_, i) => words.slice(i).join(''));
  const stems = endings.flatMap((own) => [own, own.replace(KEY_ENDING, ''), own.replace(/^(id|fk)/, '')]);
  return new Set(stems.filter((stem) => stem !== '').map(singular));
}

/** The columns that could be the key, the likeliest first. */
function keyCandidates(own: DatabaseTable, all: DatabaseTable[], content: ColumnContent[]): number[] {
  const { header } = own.records;
  const columns = [...header.keys()].filter(
    (column) => header[column] !== '' && !content[column].isFractional && !content[column].isDate,
  );
  const plain = header.map(plainHeading);
  const isOwn = (column: number): boolean =>
    singular(plain[column].replace(KEY_ENDING, '').replace(/^id/, '')) === nounOf(own);
  const named = header.map(nounsIn);
  const namesOther = (column: number): boolean =>
    all.some((other) => other !== own && named[column].has(nounOf(other)));
  const isFirst = (column: number): boolean => column === columns[0] && !MEASURE.test(plain[column]);
  return [
    ...new Set([
      ...columns.filter((column) => isIdHeading(header[column])),
      ...columns.filter(isOwn),
      ...columns.filter(
        (column) =>
          !namesOther(column) && (isFirst(column) || KEY_ENDING.test(wordsOfHeading(header[column]).at(-1) ?? '')),
      ),
    ]),
  ];
}

async function profileOf(own: DatabaseTable, all: DatabaseTable[]): Promise<Profile> {
  const { header, data } = own.records;
  const sample = data.filter(({ cells }) => cells.length <= header.length);
  const content = header.map((_, column) => new ColumnContent(sample, column));
  const candidates = keyCandidates(own, all, content).map((column) => ({
    column,
    keys: new Dictionary(),
    repeats: 0,
    gaps: 0,
  }));
  const values = header.map(() => new Set<string>());
  let rows = 0;
  await readRecords(
    own.table,
    own.records,
    (cells) => {
      rows++;
      for (const candidate of candidates) {
        const [cell, before] = [cells[candidate.column], candidate.keys.size];
        if (isNull(cell)) candidate.gaps++;
        else if (candidate.keys.intern(keyText(cell)) < before) candidate.repeats++;
      }
      values.forEach((seen, column) => {
        if (seen.size < COMPARED && !isNull(cells[column]) && cells[column].length < 100)
          seen.add(detached(keyText(cells[column])));
      });
    },
    // A row that will be skipped can still be linked to. Its first cell is in its place, whatever moved the others.
    (_error, cells) => void candidates.find(({ column }) => column === 0)?.keys.intern(keyText(cells[0])),
    true,
  );
  // A column that is called the key stays so though a few of its rows are faulty. Those are reported when they are read.
  const isCalledKey = (column: number): boolean =>
    isIdHeading(header[column]) || nounsIn(header[column]).has(nounOf(own));
  const key = candidates.find(
    ({ column, repeats, gaps }) =>
      repeats + gaps <= (isCalledKey(column) ? Math.max(1, rows / 20) * Number(rows > 4) : 0),
  );
  const keyName = key && !isIdHeading(header[key.column]) ? plainHeading(header[key.column]) : undefined;
  return {
    ...own,
    keyName: /^(code|name|no|number)$/.test(keyName ?? '') ? undefined : keyName,
    name: own.table.name,
    key: key ? [key.column] : [],
    links: [],
    content,
    values,
    keys: key?.keys ?? new Dictionary(),
  };
}

/** A data frame writes a column of whole numbers with gaps as `5.0`. */
export function keyText(cell: string): string {
  return unguardFormula(cell).replace(/(?<=^\d+)\.0$/, '');
}

function linkOf(own: Profile, column: number, all: Profile[], warn: (message: string) => void): Profile | undefined {
  const [heading, values, content] = [own.records.header[column], [...own.values[column]], own.content[column]];
  if (content.isDate || content.isFractional) return undefined;
  const [plain, isKey] = [plainHeading(heading), own.key[0] === column];
  const keyed = all.filter((other) => other.key.length > 0 && !(other === own && isKey));
  const fits = ({ keys }: Profile, least: number): boolean => {
    let found = values.length;
    return values.every((value) => keys.find(value) >= 0 || --found / values.length >= least);
  };
  const namedNouns = values.length > 0 || KEY_ENDING.test(plain) ? nounsIn(heading) : new Set<string>();
  const isNamed = (other: Profile): boolean =>
    namedNouns.has(nounOf(other)) || (!isKey && other.keyName !== undefined && plain.endsWith(other.keyName));
  // `order_item_id` names `order_items` better than it names `items`.
  const [named] = keyed
    .filter((other) => isNamed(other) && fits(other, LEAST_FIT.named))
    .sort((a, b) => nounOf(b).length - nounOf(a).length);
  if (named || isKey || values.length === 0) return named;

  const last = wordsOfHeading(heading).at(-1) ?? '';
  const isSmall = values.every((value) => /^\d{1,5}$/.test(value));
  const fitting = keyed.filter((other) => fits(other, LEAST_FIT.unnamed));
  if (fitting.length === 0 || MEASURE.test(plain) || (isSmall && (!ROLE.test(last) || NO_ROLE.test(last))))
    return undefined;
  // An id that names a table which is not here, such as `warehouse_id`, lies within other keys by chance.
  const role = wordsOfHeading(heading).findLast((word) => !KEY_ENDING.test(word) || word.length > 4) ?? '';
  if (
    isSmall &&
    role !== last &&
    (!ROLE.test(role) || NO_ROLE.test(role)) &&
    !fitting.some((other) => sharesStem(heading, other))
  )
    return undefined;
  const worth = (other: Profile): number =>
    (-Math.min(values.length, 4) * Math.log(other.keys.size)) / 2 +
    WORTH.stem * Number(sharesStem(heading, other) || (other === own && plain.includes('parent'))) +
    WORTH.person * Number(PERSON_ROLE.test(plain) && holdsPeople(other)) +
    WORTH.own * Number(other === own);
  const [best, next] = fitting.sort((a, b) => worth(b) - worth(a));
  if (!next || worth(best) - worth(next) >= WORTH.lead) return best;
  warn(
    `${own.table.file}: ${heading} could link to ${best.name} or to ${next.name}, so it is read as a value. Name the link in a datapackage.json.`,
  );
  return undefined;
}

/** `shipVia` and `shippers`. */
function sharesStem(heading: string, table: DatabaseTable): boolean {
  return wordsOfHeading(heading).some((word) => word.length >= 3 && nounOf(table).startsWith(word.slice(0, 5)));
}

function holdsPeople(table: DatabaseTable): boolean {
  return (
    PEOPLE.test(nounOf(table)) ||
    table.records.header.some((heading) => /^(first|last|sur|given)name$/.test(plainHeading(heading)))
  );
}
