// The fields by which a table's records are compared, and which fields of two tables hold the same.
import { magnitudeIn } from '../graph/attributes.js';
import { Dictionary } from '../graph/dictionary.js';
import { wordsIn } from '../records/words.js';
import { countBy, evenSample, sharedInts } from '../support/lists.js';
import { PAIRING, TEXTS } from './constants.js';
import type { FieldKind, FieldTexts } from './corpus.js';
import { nats } from './weights.js';

/** One table's values of one property. */
export interface Field {
  name: string;
  codes: Int32Array;
  texts: string[];
  /** For texts that stand for other records. */
  kind?: 'link' | 'set';
  /** A row's value as a person reads it. */
  show: (row: number) => string;
}

/** A field of the corpus, and what it is in each source. */
export interface Joined extends FieldTexts {
  sides: (Field | undefined)[];
}

function kindOf(fields: Field[]): FieldKind {
  const sample = fields.flatMap(({ texts }) => evenSample(texts, 300));
  const measures = sample.filter((text) => !Number.isNaN(magnitudeIn(text)) || /^\d+$/.test(text));
  if (measures.length >= 0.9 * sample.length) return measures.some((text) => /^\d{4}-/.test(text)) ? 'date' : 'number';
  const isLong = fields.some(
    ({ texts }) => evenSample(texts, 300).join('').length > TEXTS.longestShort * Math.min(300, texts.length),
  );
  return isLong ? 'prose' : 'text';
}

/** How often each word stands in a field, for some of its rows. */
function wordCounts(fields: Field[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { codes, texts } of fields)
    for (const code of evenSample(codes, PAIRING.sample))
      if (code >= 0) for (const word of wordsIn(texts[code])) countBy(counts, word);
  return counts;
}

function cosineOf(a: Map<string, number>, b: Map<string, number>): number {
  const total = (counts: Map<string, number>): number => [...counts.values()].reduce((sum, count) => sum + count, 0);
  return (
    [...a].reduce((sum, [word, count]) => sum + Math.sqrt(count * (b.get(word) ?? 0)), 0) /
      Math.sqrt(total(a) * total(b)) || 0
  );
}

/** Pairs things of two sources one to one, by the words in their fields and by their names. */
export function pairByValues<Own extends { name: string }>(
  sides: Own[][],
  fieldsOf: (own: Own) => Field[],
): [Own, Own][] {
  const counts = sides.map((all) => all.map((own) => wordCounts(fieldsOf(own))));
  const plain = ({ name }: Own): string => wordsIn(name).join('');
  const scored = sides[0].flatMap((a, i) =>
    sides[1].map((b, j) => ({
      pair: [a, b] as [Own, Own],
      score: cosineOf(counts[0][i], counts[1][j]) + PAIRING.sameName * Number(plain(a) === plain(b)),
    })),
  );
  const taken = new Set<Own>();
  return scored
    .filter(({ score }) => score >= PAIRING.leastCosine)
    .sort((a, b) => b.score - a.score)
    .flatMap(({ pair }) => (pair.some((own) => taken.has(own)) ? [] : (pair.forEach((own) => taken.add(own)), [pair])));
}

/** The fields of one table, or of two with the second's records after the first's. */
export function joinFields(sides: Field[][], sizes: number[]): Joined[] {
  const size = sizes.reduce((sum, own) => sum + own);
  const pairs: (Field | undefined)[][] =
    sides.length === 1 ? sides[0].map((own) => [own]) : pairByValues(sides, (own) => [own]);
  const paired = new Set(pairs.flat());
  const lone = sides.flatMap((all, side) =>
    all.filter((own) => !paired.has(own) && !own.kind).map((own) => (side === 0 ? [own, undefined] : [undefined, own])),
  );
  const all = [...pairs, ...lone].map((own): Joined => {
    const fields = own.filter((field) => field !== undefined);
    const kind = fields[0].kind ?? kindOf(fields);
    if (sides.length === 1) return { kind, codes: fields[0].codes, texts: fields[0].texts, isPaired: true, sides: own };
    const [texts, codes] = [new Dictionary(), sharedInts(size).fill(-1)];
    own.forEach((field, side) => {
      const numbers = field?.texts.map((text) => texts.intern(text)) ?? [];
      field?.codes.forEach((code, row) => code >= 0 && (codes[side * sizes[0] + row] = numbers[code]));
    });
    return { kind, codes, texts: [...texts], isPaired: fields.length === 2, sides: own };
  });
  const telling = all.map((field) => ({ field, nats: nats(field, size) })).filter((own) => own.nats > 0);
  const best = new Set(
    telling
      .filter(({ field }) => field.isPaired)
      .sort((a, b) => b.nats - a.nats)
      .slice(0, TEXTS.mostFields),
  );
  return telling.map((own) => ({ ...own.field, isPaired: best.has(own) }));
}
