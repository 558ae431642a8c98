// Which of a column's values may be misspellings of which, and how likely a text is as a new value.
import { countBy, evenSample } from '../support/lists.js';
import { CHANNEL } from './constants.js';
import { type Edit, kindOfEdit, Trigrams, trigramsOf, typoEdits, Typos } from './spelling.js';

/** By value, the commoner ones that it may be a misspelling of. */
export type NearSpellings = Map<number, number[]>;

/** One value as a misspelling of another. */
export interface Typo {
  edits: Edit[];
  /** That the meant value would be mistyped so, for a first time and once that has happened. */
  first: number;
  again: number;
  /** Where the table's sure errors make the same edit: the share of the meant value's rows that this one has. */
  habit: number;
}

/** Different values that trigrams are counted in. */
const SPELLED_VALUES = 5000;

/** 227 patients is no misspelling of 247 patients. */
export function withoutNumbers(text: string): string {
  return text.replace(/[-+]?\d+([.,]\d+)*/g, '0');
}

/** By an index of trigrams whose lists hold the commonest values, so that the cost grows with the values and not with their pairs. */
export function nearSpellings(texts: string[], counts: Int32Array): NearSpellings {
  const near: NearSpellings = new Map();
  const shapes = new Map<string, number>();
  const shapeOf = Int32Array.from(
    texts.map(withoutNumbers),
    (shape) => shapes.get(shape) ?? shapes.set(shape, shapes.size).size - 1,
  );
  if (shapes.size < 2) return near;
  const order = [...texts.keys()].filter((code) => counts[code] > 0).sort((a, b) => counts[b] - counts[a] || a - b);
  const [lists, shared, met] = [
    new Map<string, number[]>(),
    new Int32Array(texts.length),
    new Int32Array(texts.length),
  ];
  for (const code of order) {
    const [grams, least] = [
      new Set(trigramsOf(texts[code].toLowerCase())),
      Math.max(2, (counts[code] - 1) / CHANNEL.highestRate),
    ];
    let [size, most] = [0, 0];
    for (const gram of grams) {
      const list = lists.get(gram) ?? [];
      for (let i = 0; i < list.length && counts[list[i]] >= least; i++) {
        if (shapeOf[list[i]] === shapeOf[code]) continue;
        if (shared[list[i]]++ === 0) met[size++] = list[i];
        most = Math.max(most, shared[list[i]]);
      }
      if (counts[code] > 1 && list.length < CHANNEL.listLength) lists.set(gram, (list.push(code), list));
    }
    // An edit spoils three trigrams, so these are at most one edit further than the nearest.
    const found = [
      ...met
        .subarray(0, size)
        .filter((other) => shared[other] >= most - 3 && Math.abs(texts[other].length - texts[code].length) <= 3),
    ]
      .sort((a, b) => shared[b] - shared[a] || counts[b] - counts[a] || a - b)
      .slice(0, CHANNEL.spellings)
      .filter((other) => typoEdits(texts[other], texts[code]));
    for (let i = 0; i < size; i++) shared[met[i]] = 0;
    if (found.length > 0) near.set(code, found);
  }
  return near;
}

export class Misspellings {
  private readonly typos: Typos;
  private readonly anyTypos = new Typos();
  /** By value, the rows that may be misspellings of it. */
  private readonly strays = new Map<number, number>();
  private readonly spellings = new Map<number, number>();
  private readonly typed = new Map<number, Typo | undefined>();
  private trigrams: Trigrams | undefined;

  /** `counts` are of the written cells and `believed` of the believed ones. `edits` are those of the table's sure errors. */
  constructor(
    readonly texts: string[],
    readonly near: NearSpellings,
    private readonly counts: Int32Array,
    private readonly believed: Int32Array,
    private readonly filled: number,
    private readonly edits: Map<string, number>,
  ) {
    this.typos = new Typos(edits);
    for (const [code, others] of near) for (const other of others) countBy(this.strays, other, counts[code]);
  }

  suspects(cleared: Set<number>): Set<number> {
    const [found, { counts }] = [new Set<number>(), this];
    let rows = 0;
    for (const code of [...this.near.keys()].sort((a, b) => counts[a] - counts[b] || a - b)) {
      const isCleared = cleared.has(code);
      if (this.isSuspect(code, isCleared)) found.add(code);
      if ((isCleared || found.has(code)) && (rows += counts[code]) > CHANNEL.spelledRows) break;
    }
    return found;
  }

  /** Whether all its rows could be misspellings, at the highest rate and before their other cells are looked at. */
  private isSuspect(code: number, isCleared: boolean): boolean {
    const others = this.counts[code] - 1;
    if (isCleared && (others === 0 || this.edits.size === 0)) return false;
    const expected = (this.near.get(code) ?? []).reduce((sum, meant) => {
      const { again = 0, habit = 0 } = this.typoOf(meant, code) ?? {};
      return sum + this.counts[meant] * ((isCleared ? 0 : CHANNEL.highestRate * again) + habit);
    }, 0);
    return expected > 0 && (others === 0 || others * Math.log(1 + others / expected) < CHANNEL.contextNats);
  }

  typoOf(meant: number, written: number): Typo | undefined {
    const { texts, counts } = this;
    const key = meant * texts.length + written;
    if (this.typed.has(key)) return this.typed.get(key);
    const edits = counts[meant] > counts[written] ? typoEdits(texts[meant], texts[written]) : undefined;
    let typo: Typo | undefined;
    if (edits) {
      const [first, others] = [this.typos.probabilityOf(edits, texts[meant]), counts[written] - 1];
      const isFamiliar = edits.every((edit) => (this.edits.get(kindOfEdit(edit)) ?? 0) >= CHANNEL.familiarEdits);
      const habit = isFamiliar ? Math.min(CHANNEL.highestRate, others / (counts[meant] + counts[written])) : 0;
      typo = {
        edits,
        first,
        again: Math.max(first, others / Math.max(counts[written], this.strays.get(meant) ?? 0)),
        habit,
      };
    }
    return (this.typed.set(key, typo), typo);
  }

  /** The probability that a value which no other row has is this one: a new text, or a variant of a common one. */
  spellingOf(code: number): number {
    const known = this.spellings.get(code);
    if (known !== undefined) return known;
    const variant = (this.near.get(code) ?? []).reduce(
      (sum, own) =>
        sum +
        (this.believed[own] / this.filled) *
          this.anyTypos.probabilityOf(this.typoOf(own, code)?.edits ?? [], this.texts[own]),
      0,
    );
    const probability = (1 - CHANNEL.variants) * this.lettersOf(code) + CHANNEL.variants * variant;
    return (this.spellings.set(code, probability), probability);
  }

  /** The same, as a new text alone. */
  lettersOf(code: number): number {
    const { texts, believed } = this;
    this.trigrams ??= new Trigrams(
      new Set(
        evenSample(
          texts.filter((_, own) => believed[own] > 0),
          SPELLED_VALUES,
        ),
      ),
    );
    return this.trigrams.probabilityOf(texts[code]);
  }
}
