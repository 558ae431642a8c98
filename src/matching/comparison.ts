// Compares two records as wholes and field by field. Every feature is higher the likelier they are one thing.
import { distance } from 'fastest-levenshtein';
import { TEXTS } from './constants.js';
import { type Corpus, Tokens } from './corpus.js';

/** Of the records as wholes. The last two are -1 or 0. */
export const enum Whole {
  Cosine,
  Containment,
  ProseCosine,
  SharedCode,
  OwnCodes,
  OwnWords,
  Count,
}

/** Of a field that both records have. `Present` is then -1, so that a field which one lacks says nothing. So is `Clash`
 * where they hold other numbers or links, and -0.5 where each has a word of its own. */
export const enum Part {
  Present,
  Words,
  Letters,
  Clash,
  Count,
}

/** Features are stored in hundredths. */
export const UNIT = 100;

export function widthOf({ fields }: Corpus): number {
  return Whole.Count + Part.Count * fields.filter(({ isPaired }) => isPaired).length;
}

interface Vector {
  /** Plain arrays, since millions of small typed ones keep the garbage collector busy. */
  tokens: number[];
  /** Squared. */
  weights: number[];
  total: number;
}

interface Value {
  text: string;
  words: string[];
  numbers: string[];
  vector: Vector;
  pieces?: Vector;
}

interface Profile {
  short: Vector;
  all: Vector;
  /** The words of its short texts that hold a digit, and all its texts without spaces. */
  codes: string[];
  joined: string;
}

export class Comparer {
  readonly width: number;
  private readonly tokens: Tokens;
  private readonly profiles = new Map<number, Profile>();
  private readonly values: Map<number, Value>[];

  constructor(private readonly corpus: Corpus) {
    this.tokens = new Tokens(corpus);
    this.width = widthOf(corpus);
    this.values = corpus.fields.map(() => new Map<number, Value>());
  }

  /** For pairs that are given end to end. */
  compareAll(pairs: Int32Array): Int8Array {
    const features = new Int8Array((this.width * pairs.length) / 2);
    for (let i = 0; 2 * i < pairs.length; i++) this.compare(pairs[2 * i], pairs[2 * i + 1], features, i * this.width);
    return features;
  }

  /** What the words that two records share are worth, in nats. */
  sharedInformation(a: number, b: number): number {
    const shared = new Set<number>();
    this.corpus.fields.forEach(({ codes }, field) => {
      if (codes[a] < 0 || codes[b] < 0) return;
      const [first, second] = [a, b].map((own) => this.valueOf(field, codes[own]).vector.tokens);
      for (const token of first) if (second.includes(token)) shared.add(token);
    });
    return [...shared].reduce((sum, token) => sum + this.tokens.weightOf(token), 0);
  }

  private compare(a: number, b: number, into: Int8Array, at: number): void {
    if (this.profiles.size > (this.corpus.size > TEXTS.manyRecords ? TEXTS.keptOfMany : TEXTS.keptRecords))
      for (const cache of [this.profiles, ...this.values]) cache.clear();
    const [first, second] = [this.profileOf(a), this.profileOf(b)];
    const shared = dot(first.short, second.short);
    into[at + Whole.Cosine] = (UNIT * shared) / Math.sqrt(first.short.total * second.short.total);
    into[at + Whole.Containment] = (UNIT * shared) / Math.min(first.short.total, second.short.total);
    into[at + Whole.ProseCosine] =
      first.all === first.short && second.all === second.short ? 0 : UNIT * cosine(first.all, second.all);
    const [mine, theirs] = [this.codesIn(first, second), this.codesIn(second, first)];
    into[at + Whole.SharedCode] = UNIT * Math.max(mine.rarest, theirs.rarest);
    into[at + Whole.OwnCodes] = mine.isOwn && theirs.isOwn ? -UNIT : 0;
    let [place, own] = [at + Whole.Count, 0];
    this.corpus.fields.forEach(({ kind, codes, isPaired }, field) => {
      if (!isPaired) return;
      const start = place;
      place += Part.Count;
      if (codes[a] < 0 || codes[b] < 0) return;
      into[start + Part.Present] = -UNIT;
      if (codes[a] === codes[b]) return void into.fill(UNIT, start + Part.Words, start + Part.Letters + 1);
      const [x, y] = [this.valueOf(field, codes[a]), this.valueOf(field, codes[b])];
      const words = x.text === y.text ? 1 : cosine(x.vector, y.vector);
      const letters =
        words > 0.999
          ? 1
          : kind === 'number'
            ? numbersAlike(x.text, y.text)
            : kind === 'text' || kind === 'date'
              ? lettersAlike(x, y)
              : words;
      into[start + Part.Words] = UNIT * words;
      into[start + Part.Letters] = UNIT * letters;
      const swapped = kind === 'text' ? Math.min(this.ownWord(x, y), this.ownWord(y, x)) : 0;
      own = Math.max(own, swapped * Math.min(1, (4 * x.vector.total) / first.short.total));
      const isClash =
        kind === 'text' || kind === 'prose' ? !numbersFit(x.numbers, y.numbers) : kind !== 'set' && words < 0.999;
      into[start + Part.Clash] = isClash ? -UNIT : swapped > 0 ? -UNIT / 2 : 0;
    });
    into[at + Whole.OwnWords] = -UNIT * own;
  }

  /** How rare the rarest code of one record is that the other has too, from 0 to 1, and whether it has one that the other lacks. */
  private codesIn({ codes }: Profile, other: Profile): { rarest: number; isOwn: boolean } {
    let [rarest, isOwn] = [0, false];
    for (const code of codes) {
      if (code.length >= TEXTS.piece ? other.joined.includes(code) : other.codes.includes(code))
        rarest = Math.max(
          rarest,
          Math.min(1, this.tokens.weightOf(this.tokens.ofWord(code)) / Math.log(this.corpus.size)) ** 4,
        );
      else isOwn = true;
    }
    return { rarest, isOwn };
  }

  /** The share of a text's weight in words that the other lacks, and that are no misspelling or short form of one there. */
  private ownWord(own: Value, other: Value): number {
    const { tokens } = this;
    const joined = other.words.join('');
    let weight = 0;
    for (const word of own.words) {
      if (other.words.includes(word) || (word.length > 2 && joined.includes(word))) continue;
      const isForm = (one: string): boolean => {
        if (own.words.includes(one)) return false;
        if (one.startsWith(word) || word.startsWith(one)) return true;
        const isRare =
          Math.min(...[word, one].map((each) => this.corpus.frequencies[tokens.ofWord(each)])) < TEXTS.commonWord;
        return (
          isRare &&
          Math.abs(word.length - one.length) <= 2 &&
          3 * distance(word, one) <= Math.max(word.length, one.length)
        );
      };
      if (!other.words.some(isForm)) weight += tokens.weightOf(tokens.ofWord(word)) ** 2;
    }
    return Math.min(1, weight / own.vector.total);
  }

  private profileOf(record: number): Profile {
    const known = this.profiles.get(record);
    if (known) return known;
    const { fields } = this.corpus;
    const texts = fields.map(({ kind, codes }, field) =>
      codes[record] >= 0 && (kind === 'text' || kind === 'prose') ? this.valueOf(field, codes[record]).words : [],
    );
    const short = this.vectorOf(this.tokens.ofRecord(record, false));
    const hasProse = fields.some(({ kind }, field) => kind === 'prose' && texts[field].length > 0);
    const profile = {
      short,
      all: hasProse ? this.vectorOf(this.tokens.ofRecord(record, true)) : short,
      codes: texts.flatMap((words, field) =>
        fields[field].kind === 'text' ? words.filter((word) => /\d/.test(word)) : [],
      ),
      joined: texts.reduce((all, words) => all + words.join(''), ''),
    };
    return (this.profiles.set(record, profile), profile);
  }

  private valueOf(field: number, code: number): Value {
    const known = this.values[field].get(code);
    if (known) return known;
    const text = this.tokens.textOf(field, code);
    const value: Value = {
      text,
      words: text.split(' '),
      numbers: text.match(/\d+/g)?.map((digits) => digits.replace(/^0+(?=\d)/, '')) ?? [],
      vector: this.vectorOf(this.tokens.ofValue(field, code, 'words')),
      pieces:
        this.corpus.fields[field].kind === 'text'
          ? this.vectorOf(this.tokens.ofValue(field, code, 'pieces'))
          : undefined,
    };
    return (this.values[field].set(code, value), value);
  }

  private vectorOf(found: Int32Array): Vector {
    const vector: Vector = { tokens: [], weights: [], total: 0 };
    for (let i = 0; i < found.length; i++) {
      const weight = this.tokens.weightOf(found[i]);
      vector.tokens.push(found[i]);
      vector.weights.push(weight * weight);
      vector.total += weight * weight;
    }
    return vector;
  }
}

function dot({ tokens: a, weights }: Vector, { tokens: b }: Vector): number {
  let sum = 0;
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    if (a[i] < b[j]) i++;
    else if (a[i] > b[j]) j++;
    else sum += weights[(j++, i++)];
  }
  return sum;
}

function cosine(a: Vector, b: Vector): number {
  return dot(a, b) / Math.sqrt(a.total * b.total) || 0;
}

/** Any two texts have some letters in common, so an edit distance counts from a half. */
function editsAlike(a: string, b: string): number {
  const length = Math.max(a.length, b.length);
  return length > TEXTS.longestEdited ? 0 : Math.max(0, 1 - (1.5 * distance(a, b)) / length);
}

function lettersAlike(a: Value, b: Value): number {
  const pieces = a.pieces && b.pieces ? cosine(a.pieces, b.pieces) : 0;
  const reordered =
    a.words.length > 1 && b.words.length > 1 && pieces < 0.8
      ? editsAlike(a.words.toSorted().join(''), b.words.toSorted().join(''))
      : 0;
  return Math.max(pieces, reordered, editsAlike(a.words.join(''), b.words.join('')));
}

/** A measure may be near another, and a whole number mistyped. */
function numbersAlike(a: string, b: string): number {
  const [x, y] = [Math.abs(Number(a)), Math.abs(Number(b))];
  return /^\d{4,}$/.test(a) && /^\d{4,}$/.test(b) ? editsAlike(a, b) : Math.min(x, y) / Math.max(x, y) || 0;
}

/** Whether the numbers of one text stand in the other, in their order or all run together. */
function numbersFit(a: string[], b: string[]): boolean {
  const [few, many] = a.length <= b.length ? [a, b] : [b, a];
  return (
    many.reduce((found, number) => found + Number(number === few[found]), 0) >= few.length ||
    (a.length !== b.length && a.join('') === b.join(''))
  );
}
