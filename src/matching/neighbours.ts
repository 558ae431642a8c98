// Each record's nearest few by TF-IDF. A record reads a bounded part of an inverted index, from its rarest tokens on, so
// the cost grows with the records and not with their pairs.
import { accumulate, IntList, selectHighest, sharedInts } from '../support/lists.js';
import { NEIGHBOURS } from './constants.js';
import { type Corpus, Tokens } from './corpus.js';

/** The records that have a token are from `starts[token]` up to `starts[token + 1]`, in rising order. */
export interface TokenIndex {
  starts: Int32Array;
  records: Int32Array;
  /** By record, the length of its vector in thousandths. It is 0 for one that is left out. */
  lengths: Int32Array;
}

/** A token of one record finds nothing, and one of more records than a search may read is not listed either. */
export function indexOf(corpus: Corpus, isLeftOut: (record: number) => boolean): TokenIndex {
  const { size, frequencies } = corpus;
  const tokens = new Tokens(corpus);
  const work = NEIGHBOURS.work[Number(!tokens.hasPieces)];
  const [starts, lengths] = [sharedInts(frequencies.length + 1), sharedInts(size)];
  const each = (visit: (token: number, record: number) => void): void => {
    for (let record = 0; record < size; record++)
      if (!isLeftOut(record)) for (const token of tokens.ofRecord(record, false)) visit(token, record);
  };
  const squares = new Float32Array(size);
  each((token, record) => {
    starts[token + 1]++;
    squares[record] += tokens.weightOf(token) ** 2;
  });
  squares.forEach((sum, record) => (lengths[record] = Math.ceil(1000 * Math.sqrt(sum))));
  for (let at = 1; at < starts.length; at++) if (starts[at] < 2 || starts[at] > work) starts[at] = 0;
  accumulate(starts);
  const [records, next] = [sharedInts(starts[frequencies.length]), starts.slice()];
  each((token, record) => next[token] < starts[token + 1] && (records[next[token]++] = record));
  return { starts, records, lengths };
}

/** Pairs of records, the lower first, for the records of a range. With two sources, a pair has one of each. */
export function neighboursOf(
  corpus: Corpus,
  { starts, records, lengths }: TokenIndex,
  from: number,
  to: number,
): Int32Array {
  const { size, split } = corpus;
  const tokens = new Tokens(corpus);
  const scale = Number(!tokens.hasPieces);
  const [scores, met, pairs] = [new Float64Array(size), new IntList(), new IntList()];
  const lengthOf = (token: number): number => starts[token + 1] - starts[token];
  for (let record = from; record < to; record++) {
    if (lengths[record] === 0) continue;
    const [low, high] = split === size ? [0, size] : record < split ? [split, size] : [0, split];
    const own = tokens
      .ofRecord(record, false)
      .filter(lengthOf)
      .sort((a, b) => lengthOf(a) - lengthOf(b) || a - b);
    let work = NEIGHBOURS.work[scale];
    met.clear();
    for (const token of own) {
      if ((work -= lengthOf(token)) < 0) break;
      const weight = tokens.weightOf(token) ** 2;
      for (let at = starts[token], end = starts[token + 1]; at < end; at++) {
        const other = records[at];
        if (other < low || other >= high || other === record) continue;
        if (scores[other] === 0) met.push(other);
        scores[other] += weight;
      }
    }
    const all = met.view();
    for (const other of all) scores[other] *= 1e6 / (lengths[record] * lengths[other]);
    selectHighest(all, scores, NEIGHBOURS.count[scale]);
    for (const other of all.subarray(0, NEIGHBOURS.count[scale])) {
      if (scores[other] < NEIGHBOURS.leastShare[scale]) continue;
      pairs.push(Math.min(record, other));
      pairs.push(Math.max(record, other));
    }
    for (const other of all) scores[other] = 0;
  }
  return pairs.view().slice();
}
