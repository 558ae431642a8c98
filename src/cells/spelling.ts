// How texts are spelled, and misspelled.
import { countBy } from '../support/lists.js';

/** `from` or `to` is empty where a character was put in or left out. */
export type Edit = [from: string, to: string];

/** Characters that an edit may write, where nothing is known. */
const ALPHABET = 40;

/** The fewest edits that make `written` of `meant`, or nothing if that takes more than `most`. Two swapped neighbours are one edit. */
export function editsBetween(meant: string, written: string, most: number): Edit[] | undefined {
  if (Math.abs(meant.length - written.length) > most) return undefined;
  let start = 0;
  let [m, n] = [meant.length, written.length];
  while (start < m && start < n && meant[start] === written[start]) start++;
  while (m > start && n > start && meant[m - 1] === written[n - 1]) [m, n] = [m - 1, n - 1];
  const [a, b] = [meant.slice(start, m), written.slice(start, n)];
  const width = b.length + 1;
  const costs = new Uint16Array((a.length + 1) * width).fill(most + 1);
  const isSwap = (i: number, j: number): boolean => i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
  for (let i = 0; i <= a.length; i++) {
    let lowest = most + 1;
    for (let j = Math.max(0, i - most), at = i * width + j; j <= Math.min(b.length, i + most); j++, at++) {
      let cost =
        i === 0 || j === 0
          ? i + j
          : Math.min(costs[at - width - 1] + Number(a[i - 1] !== b[j - 1]), costs[at - 1] + 1, costs[at - width] + 1);
      if (isSwap(i, j)) cost = Math.min(cost, costs[at - 2 * width - 2] + 1);
      lowest = Math.min(lowest, (costs[at] = cost));
    }
    if (lowest > most) return undefined;
  }
  if (costs[costs.length - 1] > most) return undefined;
  const edits: Edit[] = [];
  for (let [i, j] = [a.length, b.length]; i > 0 || j > 0;) {
    const at = i * width + j;
    if (i > 0 && j > 0 && costs[at] === costs[at - width - 1] + Number(a[i - 1] !== b[j - 1])) {
      if (a[--i] !== b[--j]) edits.push([a[i], b[j]]);
    } else if (isSwap(i, j) && costs[at] === costs[at - 2 * width - 2] + 1)
      edits.push([a.slice((i -= 2), i + 2), b.slice((j -= 2), j + 2)]);
    else if (i > 0 && costs[at] === costs[at - width] + 1) edits.push([a[--i], '']);
    else edits.push(['', b[--j]]);
  }
  return edits;
}

/** What an edit does, apart from where: it writes some character, drops one, swaps two, or changes a letter's case. */
export function kindOfEdit([from, to]: Edit): string {
  return to === ''
    ? 'drop'
    : to.length > 1
      ? 'swap'
      : from.toLowerCase() === to.toLowerCase()
        ? 'case'
        : `${from ? '=' : '+'}${to}`;
}

/** The probability that a mistyped text is this one. It learns which edits happen from the table's sure errors. */
export class Typos {
  private readonly total: number;

  constructor(private readonly seen: ReadonlyMap<string, number> = new Map()) {
    this.total = [...seen.values()].reduce((sum, count) => sum + count, 0);
  }

  /** An edit that is made once is often made throughout, as a wrong key or encoding does. */
  probabilityOf(edits: Edit[], meant: string): number {
    let probability = 1;
    const made = new Map<string, number>();
    for (const edit of edits) {
      const [kind, key] = [kindOfEdit(edit), edit.join('\n')];
      const usual = kind.length > 2 ? 0.15 : (kind[0] === '=' ? 0.35 : 0.2) / ALPHABET;
      const fresh =
        ((this.seen.get(kind) ?? 0) + PRIOR_EDITS * usual) / (this.total + PRIOR_EDITS) / (meant.length + 1);
      const places = edit[0] ? meant.split(edit[0]).length - 1 : meant.length + 1;
      const done = made.get(key) ?? 0;
      probability *=
        done > 0
          ? 0.7 * ((done + 1) / Math.max(1, places - done)) ** Number(places > done + 1)
          : made.size > 0
            ? 0.3 * (made.size + 1) * fresh
            : 0.7 * fresh;
      countBy(made, key);
    }
    return Math.min(probability, 0.7);
  }
}

/** Edits that the usual shares count as. */
const PRIOR_EDITS = 5;

export function trigramsOf(text: string): string[] {
  const padded = `\0\0${text}\0\0`;
  return Array.from({ length: text.length + 2 }, (_, i) => padded.slice(i, i + 3));
}

/** The probability of a text that no row has, under letter trigrams of the column's other values. */
export class Trigrams {
  private readonly counts = new Map<number, number>();

  constructor(private readonly texts: ReadonlySet<string>) {
    for (const text of texts) this.count(text, 1);
  }

  probabilityOf(text: string): number {
    const isCounted = this.texts.has(text);
    if (isCounted) this.count(text, -1);
    let probability = 1;
    for (let at = 0; at <= text.length; at++) {
      let share = 1 / ALPHABET;
      for (let before = 0; before < 3; before++) {
        const context = contextOf(text, at, before);
        share =
          ((this.counts.get(context + letterAt(text, at)) ?? 0) + 2 * share) / ((this.counts.get(context) ?? 0) + 2);
      }
      probability *= share;
    }
    if (isCounted) this.count(text, 1);
    return Math.max(1e-250, probability);
  }

  private count(text: string, by: number): void {
    for (let at = 0; at <= text.length; at++)
      for (let before = 0; before < 3; before++) {
        const context = contextOf(text, at, before);
        countBy(this.counts, context, by);
        countBy(this.counts, context + letterAt(text, at), by);
      }
  }
}

/** From 1 to 1023, and 1 beyond either end. Three then fit in a small integer, and letters of one script seldom collide. */
function letterAt(text: string, at: number): number {
  return 1 + ((text.charCodeAt(at) || 0) % 1023);
}

/** Up to two letters before a place, with room for the letter there. */
function contextOf(text: string, at: number, before: number): number {
  return ((before > 1 ? letterAt(text, at - 2) << 10 : 0) | (before > 0 ? letterAt(text, at - 1) : 0)) << 10;
}

/** Edits beyond which two texts are not one that was mistyped. */
function mostEdits(text: string): number {
  return Math.min(Math.ceil(text.length / 2), 2 + Math.floor(text.length / 7));
}

/** The edits of a misspelling. Another case alone counts as one, however many letters have it. */
export function typoEdits(meant: string, written: string): Edit[] | undefined {
  if (meant.length === written.length && meant.toLowerCase() === written.toLowerCase()) return [['a', 'A']];
  return editsBetween(meant, written, mostEdits(meant)) ?? replacedThroughout(meant, written);
}

/** One character for another wherever it stands, as a wrong key or encoding does, provided that a third of the text is left. */
function replacedThroughout(meant: string, written: string): Edit[] | undefined {
  const places =
    meant.length === written.length ? [...Array(meant.length).keys()].filter((i) => meant[i] !== written[i]) : [];
  if (places.length === 0 || 3 * places.length > 2 * meant.length) return undefined;
  const edit: Edit = [meant[places[0]], written[places[0]]];
  return meant.replaceAll(edit[0], () => edit[1]) === written ? places.map(() => edit) : undefined;
}
