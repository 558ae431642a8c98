// The records of one or two tables as plain numbers, which threads share. Words and pieces are hashed, and never stored.
import { wordsIn } from '../records/words.js';
import { grown, IntList, sharedInts } from '../support/lists.js';
import { mix } from '../support/random.js';
import { TupleSet } from '../support/tuple-set.js';
import { TEXTS } from './constants.js';

/** A `link` names one other record, and a `set` any number. Their texts are the numbers of those records. */
export type FieldKind = 'text' | 'prose' | 'number' | 'date' | 'link' | 'set';

export interface FieldTexts {
  kind: FieldKind;
  /** By record, a position in `texts`, or a negative number. */
  codes: Int32Array;
  texts: string[];
  /** Whether both sources have it. Another field counts only in the record as a whole. */
  isPaired: boolean;
}

export interface PackedField extends Omit<FieldTexts, 'texts'> {
  /** The plain texts as UTF-16, end to end, and where each begins. */
  letters: Int32Array;
  starts: Int32Array;
}

export interface Corpus {
  size: number;
  /** Where the second source's records begin. With one source it is `size`. */
  split: number;
  fields: PackedField[];
  /** By hashed token, the different records that have it. Its length is a power of two. */
  frequencies: Int32Array;
}

/** Without case, accents or punctuation. A version or a measure stays one word, and 3.0 is 3. */
export function plainText(text: string, kind: FieldKind): string {
  if (kind === 'number' || kind === 'date')
    return text
      .trim()
      .replace(/\s+/g, 'T')
      .replace(/(\.\d*?)0+$/, '$1')
      .replace(/\.$/, '');
  return wordsIn(
    text.includes('.') ? text.replace(/(?<=\d)\.0+(?!\d)/g, '').replace(/(?<=\d)\.(?=\d)/g, 'p') : text,
  ).join(' ');
}

export function corpusOf(fields: FieldTexts[], size: number, split: number): Corpus {
  const packed = fields.map(({ texts, kind, codes, isPaired }): PackedField => {
    const plain = texts.map((text) => plainText(text, kind));
    const starts = sharedInts(plain.length + 1);
    plain.forEach((text, i) => (starts[i + 1] = starts[i] + text.length));
    const letters = sharedInts(Math.ceil(starts[plain.length] / 2));
    const bytes = Buffer.from(letters.buffer, letters.byteOffset, letters.byteLength);
    plain.forEach((text, i) => bytes.write(text, 2 * starts[i], 'utf16le'));
    return { kind, codes, isPaired, letters, starts };
  });
  const corpus = {
    size,
    split,
    fields: packed,
    frequencies: sharedInts(2 ** Math.min(24, Math.ceil(Math.log2(256 * size + 1)))),
  };
  const tokens = new Tokens(corpus);
  // Copies of a record do not make its words common.
  firstCopies(corpus).forEach((first, record) => {
    if (first === record) for (const token of tokens.ofRecord(record, true)) corpus.frequencies[token]++;
  });
  return corpus;
}

const SPACE = 32;

export class Tokens {
  /** Whether pieces are counted, and neighbours sought by them. */
  readonly hasPieces: boolean;
  private readonly letters: Uint16Array[];
  private readonly mask: number;
  private found = new Int32Array(4096);
  private size = 0;

  constructor(readonly corpus: Corpus) {
    this.letters = corpus.fields.map(
      ({ letters }) => new Uint16Array(letters.buffer, letters.byteOffset, 2 * letters.length),
    );
    this.mask = corpus.frequencies.length - 1;
    this.hasPieces = corpus.size <= TEXTS.manyRecords;
  }

  /** Its inverse document frequency. */
  weightOf(token: number): number {
    return Math.log((this.corpus.size + 1) / (this.corpus.frequencies[token] + 0.5));
  }

  textOf(field: number, code: number): string {
    const { starts, letters } = this.corpus.fields[field];
    return Buffer.from(
      letters.buffer,
      letters.byteOffset + 2 * starts[code],
      2 * (starts[code + 1] - starts[code]),
    ).toString('utf16le');
  }

  /** The different words of a record, with the pieces of its short texts, in rising order. It holds until the next call. */
  ofRecord(record: number, hasProse: boolean): Int32Array {
    this.size = 0;
    this.corpus.fields.forEach(({ kind, codes }, field) => {
      if (codes[record] < 0 || (kind === 'prose' && !hasProse)) return;
      this.addWords(field, codes[record]);
      if (kind === 'text' && this.hasPieces) this.addPieces(field, codes[record]);
    });
    return this.distinct();
  }

  ofValue(field: number, code: number, part: 'words' | 'pieces'): Int32Array {
    this.size = 0;
    if (part === 'words') this.addWords(field, code);
    else this.addPieces(field, code);
    return this.distinct();
  }

  /** The token of one word of a text. */
  ofWord(word: string): number {
    let hash = 0;
    for (let i = 0; i < word.length; i++) hash = Math.imul(hash ^ word.charCodeAt(i), 0x01000193) + 1;
    return mix(hash) & this.mask;
  }

  private addWords(field: number, code: number): void {
    const [{ starts, kind }, letters] = [this.corpus.fields[field], this.letters[field]];
    // The number of a linked record is no word.
    const salt = kind === 'link' || kind === 'set' ? field + 1 : 0;
    for (let at = starts[code], end = starts[code + 1], hash = 0; at < end; at++) {
      if (letters[at] !== SPACE) hash = Math.imul(hash ^ letters[at], 0x01000193) + 1;
      if (at + 1 < end && letters[at + 1] !== SPACE) continue;
      this.add(hash ^ (salt << 20));
      hash = 0;
    }
  }

  /** They run across spaces, since one source writes KX-TS208 and the other KXTS208. */
  private addPieces(field: number, code: number): void {
    const [{ starts }, letters] = [this.corpus.fields[field], this.letters[field]];
    let [a, b, c, count] = [0, 0, 0, 0];
    for (let at = starts[code], end = starts[code + 1]; at < end; at++) {
      const letter = letters[at];
      if (letter === SPACE) continue;
      if (++count >= TEXTS.piece)
        this.add(Math.imul(Math.imul(Math.imul(a, 65_599) + b, 65_599) + c, 65_599) + letter + 0x5bd1e995);
      a = b;
      b = c;
      c = letter;
    }
  }

  private add(hash: number): void {
    this.found = grown(this.found, this.size + 1);
    this.found[this.size++] = mix(hash) & this.mask;
  }

  private distinct(): Int32Array {
    const all = this.found.subarray(0, this.size).sort();
    let size = 0;
    for (let i = 0; i < all.length; i++) if (i === 0 || all[i] !== all[i - 1]) all[size++] = all[i];
    return all.subarray(0, size);
  }
}

/** By record, the first of its source that has the same codes. */
export function firstCopies({ size, split, fields }: Corpus): Int32Array {
  const [seen, firsts] = [new TupleSet(fields.length + 1), new IntList()];
  return new Int32Array(size).map((_, record) => {
    fields.forEach(({ codes }, i) => (seen.key[i] = codes[record]));
    seen.key[fields.length] = Number(record >= split);
    const own = seen.add();
    if (own === firsts.size) firsts.push(record);
    return firsts.items[own];
  });
}
