// Finds keys and links from headings and values. Small whole numbers lie within any key, so their values alone prove nothing.
import type { Dictionary } from '../../graph/dictionary.js';
import { MEASURE, plainHeading, wordsOfHeading } from '../tables/headings.js';
import { isIdHeading } from '../tables/record-rows.js';
import { isNull } from '../tables/table-cells.js';
import { headingsOf, type Link, type TableMapping } from './mapping.js';
import { type Profile, profileOf, tupleOf } from './profile.js';
import { KEY_ENDING, naming, nounsIn, PLAINLY_NAMED, tableNameOf } from './table-names.js';

/** The last word of a heading that names a role: `reportsTo`, `manager`, `assignee`. */
const ROLE =
  /^(to|by|via|of|from|at|in|with|id|ref|fk|key|parent|boss|head|lead|rep|source|target|origin|destination|spouse|host|contact|agent|client|recipient|applicant)$|..(er|or|ee)$/;
const NO_ROLE =
  /^(number|order|floor|quarter|tier|counter|meter|power|colou?r|semester|chapter|error|factor|degree|fee|free|layer|cluster|major|minor|gender|diameter|multiplier|indicator|per)$/;
const PERSON_ROLE =
  /(by|reportsto|boss|head|lead|rep|spouse|contact|agent|manager|supervisor|owner|author|mentor|mother|father|creator|editor|ee|er)(id)?$/;
const PEOPLE = /employee|staff|user|person|people|member|worker|agent/;

/** The share of a column's values that must be keys: where its heading names the table, and where it does not. */
const LEAST_FIT = { named: 0.5, unnamed: 0.95 };
/** In nats: what a heading that resembles a table is worth, a person's role for a table of people, the column's own table, and the lead that settles a choice. */
const WORTH = { stem: 8, person: 6, own: 1, lead: 1 };

/** Fills in what `wanted` asks for each table, and returns the keys of each that was looked at. */
export async function guessMapping(
  mapping: TableMapping[],
  warn: (message: string) => void,
  wanted: (position: number) => { key: boolean; links: boolean } = () => ({ key: true, links: true }),
): Promise<Map<TableMapping, Dictionary>> {
  const names = mapping.map(({ name }) => tableNameOf(name));
  const linking = mapping.filter((_, i) => wanted(i).links);
  const profiles: Profile[] = [];
  for (const [i, own] of mapping.entries()) {
    if (!wanted(i).key && linking.length === 0) continue;
    const profile = await profileOf(own, names[i], names, wanted(i).key);
    if (wanted(i).key && profile.key.length > 0) Object.assign(own, { key: profile.key, isKeyGuessed: true });
    profiles.push(profile);
  }
  for (const profile of profiles.filter(({ own }) => linking.includes(own))) {
    const { links, records } = profile.own;
    links.push(...profiles.flatMap((other) => compositeLink(profile, other) ?? []));
    records.header.forEach((heading, column) => {
      const to = heading === '' ? undefined : linkOf(profile, column, profiles, warn);
      if (to) links.push({ columns: [column], to: to.own, isGuessed: true });
    });
  }
  return new Map(profiles.map(({ own, keys }) => [own, keys]));
}

function shareOfKeys(values: string[], { keys }: Profile, least: number): number {
  let found = values.length;
  const fits = values.every((value) => keys.find(value) >= 0 || --found / values.length >= least);
  return fits ? found / values.length || 1 : 0;
}

/** A key of several columns is repeated under its own headings. */
function compositeLink({ own, key }: Profile, other: Profile): Link | undefined {
  if (other.own === own || other.key.length < 2) return undefined;
  const plain = own.records.header.map(plainHeading);
  const columns = headingsOf(other.own, other.key).map((heading) => plain.indexOf(plainHeading(heading)));
  if (columns.includes(-1) || (key.length > 0 && key.every((column) => columns.includes(column)))) return undefined;
  const filled = own.records.data.filter(({ cells }) => !columns.some((column) => isNull(cells[column])));
  const values = filled.map(({ cells }) => tupleOf(cells, columns));
  return values.length > 0 && shareOfKeys(values, other, LEAST_FIT.unnamed) > 0
    ? { columns, to: other.own, isGuessed: true }
    : undefined;
}

function linkOf(
  profile: Profile,
  column: number,
  all: Profile[],
  warn: (message: string) => void,
): Profile | undefined {
  const { own, name } = profile;
  const [heading, values, content] = [own.records.header[column], [...profile.values[column]], profile.content[column]];
  if (content.isDate || content.isFractional) return undefined;
  const [plain, isKey] = [plainHeading(heading), String(profile.key) === String(column)];
  const keyed = all.filter((other) => other.key.length === 1 && !(other === profile && isKey));
  // The more keys a table has, the less it means that a few values are among them.
  const chance = (other: Profile): number => (-Math.min(values.length, 4) * Math.log(1 + other.keys.size)) / 2;
  const settled = (ranked: [Profile, number][]): Profile | undefined => {
    const [best, next] = ranked.sort((a, b) => b[1] - a[1]);
    if (!next || best[1] - next[1] >= WORTH.lead) return best?.[0];
    if (values.length > 0)
      warn(
        `${own.table.file}: ${heading} could link to ${best[0].own.name} or to ${next[0].own.name}, so it is read as a value. Name the link in a datapackage.json.`,
      );
    return undefined;
  };

  const isId = KEY_ENDING.test(plain);
  const nouns = values.length > 0 || isId ? nounsIn(heading) : [];
  const named = keyed.flatMap((other): [Profile, number][] => {
    const [keyHeading] = headingsOf(other.own, other.key);
    const keyName = plainHeading(keyHeading);
    const repeatsKey =
      !isKey && !isIdHeading(keyHeading) && !/^(code|name|no|number)$/.test(keyName) && plain.endsWith(keyName);
    // Without an ending such as `id`, only a table's whole name will do: `status` is not a row of `order_status` for being 1 or 2.
    const isCalled = isId || !content.isNumeric || nouns.some((noun) => other.name.endings.includes(noun));
    const worth = Math.max(
      isCalled ? naming(nouns, name, other.name) : 0,
      repeatsKey ? PLAINLY_NAMED + keyName.length / 4 : 0,
    );
    const isPlain = worth >= PLAINLY_NAMED;
    const share =
      worth > 0 &&
      (isPlain || values.length > 0) &&
      shareOfKeys(values, other, isPlain ? LEAST_FIT.named : LEAST_FIT.unnamed);
    return share ? [[other, worth + chance(other) / 4 + 10 * Math.log(share)]] : [];
  });
  if (isPolymorphic(heading, own.records.header))
    return settled(named.filter(([other]) => other.name.endings.includes(nouns[0])));
  if (named.length > 0 || isKey || values.length === 0) return settled(named);

  const words = wordsOfHeading(heading);
  const last = words.at(-1) ?? '';
  // A million rows that are numbered in turn hold every postcode too.
  const bound = Math.max(1e5, ...keyed.map(({ keys }) => 2 * keys.size));
  const isSmall = values.every((value) => /^\d+$/.test(value) && (value.length < 6 || Number(value) < bound));
  if (MEASURE.test(plain) || (isSmall && (!ROLE.test(last) || NO_ROLE.test(last)))) return undefined;
  const fitting = keyed.filter((other) => shareOfKeys(values, other, LEAST_FIT.unnamed) > 0);
  // An id that names a table which is not here, such as `warehouse_id`, lies within other keys by chance.
  const role = words.findLast((word) => !KEY_ENDING.test(word) || word.length > 4) ?? '';
  const isRole = role === last || (ROLE.test(role) && !NO_ROLE.test(role));
  const clues = (other: Profile): number =>
    WORTH.stem * Number(sharesStem(words, other) || (other === profile && words.includes('parent'))) +
    WORTH.person * Number(PERSON_ROLE.test(plain) && holdsPeople(other));
  return settled(
    fitting
      .filter((other) => !isSmall || isRole || sharesStem(words, other))
      .map((other) => [other, chance(other) + clues(other) + WORTH.own * Number(other === profile)]),
  );
}

/** Beside `owner_type`, an `owner_id` that names no table is a row of whichever table that column says. */
function isPolymorphic(heading: string, header: string[]): boolean {
  const stem = /^(.+)id$/.exec(plainHeading(heading))?.[1];
  return stem !== undefined && header.some((other) => [`${stem}type`, `${stem}typeid`].includes(plainHeading(other)));
}

/** `shipVia` and `shippers`. */
function sharesStem(words: string[], { name }: Profile): boolean {
  return words.some((word) => word.length >= 3 && (name.endings.at(-1) ?? '').startsWith(word.slice(0, 5)));
}

function holdsPeople({ name, own }: Profile): boolean {
  return (
    PEOPLE.test(name.noun) ||
    own.records.header.some((heading) => /^(first|last|sur|given)name$/.test(plainHeading(heading)))
  );
}
