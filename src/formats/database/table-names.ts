// What a heading says of the table that its column links to. The words for roles are English.
import { singular, wordsOfHeading } from '../tables/headings.js';

export const KEY_ENDING = /(id|key|code|no|nr|num|number|ref|fk|sk|uuid)$/;

/** What a table is called, in the singular. */
export interface TableName {
  /** `dcimrack` for `dbo.dcim_racks`. */
  noun: string;
  /** The noun, and what is left of it as its first words are taken off: `dcimrack`, `rack`. */
  endings: string[];
  /** `dcim`, which the tables of one application share. Empty for a name of one word. */
  prefix: string;
}

export function tableNameOf(name: string): TableName {
  const words = wordsOfHeading(name.replace(/^(\w+\.|(tbl|dim|fact|t)_)|_\d+$|_(dataset|table|data)$/gi, ''));
  const endings = words.map((_, i) => singular(words.slice(i).join('')));
  return { noun: endings[0] ?? '', endings, prefix: words.length > 1 ? words[0] : '' };
}

/** The nouns that a heading would name, the longest first: `billing_customer_id` names `billingcustomer` and `customer`. */
export function nounsIn(heading: string): string[] {
  const words = wordsOfHeading(heading.replace(/(?<=\D)\d+$|\d+(?=_?id$)/i, ''));
  const endings = words.map((_, i) => words.slice(i).join(''));
  const stems = endings.flatMap((own) => [own.replace(KEY_ENDING, ''), own, own.replace(/^(id|fk)/, '')]);
  return [...new Set(stems.filter((stem) => stem !== '' && stem !== 'id').map(singular))];
}

/**
 * How plainly a heading of the table `own` names the table `other`, in nats; 0 if it does not. Every letter that is accounted
 * for counts a little, so that `order_item_id` names `order_items` better than it names `items`.
 */
export function naming(nouns: string[], own: TableName, other: TableName): number {
  const local = own.endings.at(-1) ?? '';
  const worths = nouns.map((noun, i) => {
    const whole = i === 0 ? 2 : 0;
    // In `rack`, `role_id` names `rack_role` before it names `role`.
    if (own !== other && own.endings.some((ending) => other.endings.includes(ending + noun))) return 14 + whole;
    if (other.noun === noun) return 11 + whole + noun.length / 2;
    if (other.endings.includes(noun)) return 10 + Math.min(whole + noun.length / 2, 3);
    // A framework may run the words of a table's name together, as in `circuittype`.
    const last = other.endings.at(-1) ?? '';
    if (i > 0 || noun.length < 4 || !last.endsWith(noun)) return 0;
    return local.includes(last.slice(0, -noun.length).slice(0, 4)) ? 9 : 5;
  });
  const best = Math.max(0, ...worths);
  return best > 0 && own.prefix !== '' && own.prefix === other.prefix ? best + 2 : best;
}

/** From this worth on, a heading names a table beyond doubt. */
export const PLAINLY_NAMED = 10;
