// In a table of categories, such as a postcode and a way of payment, many rows are the same by chance.
import { IntList } from '../support/lists.js';
import { TupleSet } from '../support/tuple-set.js';
import { GROUPING } from './constants.js';
import { type Corpus, firstCopies } from './corpus.js';

/** Where most records repeat, the fields in which records that agree in all else agree no more often than any two do. */
export function fieldsOfChance(corpus: Corpus): number[] {
  const { size, fields } = corpus;
  const copies = firstCopies(corpus).reduce((sum, first, record) => sum + Number(first < record), 0);
  if (copies <= GROUPING.mostRepeated * size) return [];
  return [...fields.keys()].filter((field) => {
    const [others, lastCodes, { codes }] = [new TupleSet(fields.length), new IntList(), fields[field]];
    const counts = new Int32Array(1 + codes.reduce((most, code) => Math.max(most, code), 0));
    let [cases, agreeing, filled] = [0, 0, 0];
    for (let record = 0; record < size; record++) {
      if (codes[record] < 0) continue;
      [counts[codes[record]], filled] = [counts[codes[record]] + 1, filled + 1];
      fields.forEach((own, i) => (others.key[i] = i === field ? 0 : own.codes[record]));
      const like = others.add();
      if (like === lastCodes.size) lastCodes.push(0);
      else [cases, agreeing] = [cases + 1, agreeing + Number(lastCodes.items[like] === codes[record])];
      lastCodes.items[like] = codes[record];
    }
    const chance = counts.reduce((sum, count) => sum + (count / filled) ** 2, 0);
    return agreeing / cases - chance < GROUPING.leastKappa * (1 - chance);
  });
}
