// The index and the belief propagation, each beside its naive twin.
import { expect, it } from 'vitest';
import { corpusOf, Tokens } from '../../src/matching/corpus.js';
import { marginals } from '../../src/matching/linking.js';
import { indexOf, neighboursOf } from '../../src/matching/neighbours.js';
import { Random } from '../../src/support/random.js';
import { range } from '../helpers/random-programs.js';

it('finds the neighbours that comparing all pairs finds', () => {
  for (const seed of range(10)) {
    const random = new Random(seed);
    const words = range(40).map(() =>
      range(6)
        .map(() => random.pick('abcdefghijkl'))
        .join(''),
    );
    const texts = range(60).map(() =>
      range(3)
        .map(() => random.pick(words))
        .join(' '),
    );
    const corpus = corpusOf(
      [{ kind: 'text', codes: Int32Array.from(range(60)), texts, isPaired: true }],
      60,
      seed % 2 ? 60 : 25,
    );
    const tokens = new Tokens(corpus);
    const vectors = range(60).map((record) => [...tokens.ofRecord(record, false)]);
    const dot = (a, b) =>
      vectors[a].reduce((sum, token) => sum + (vectors[b].includes(token) ? tokens.weightOf(token) ** 2 : 0), 0);
    const index = indexOf(corpus, () => false);
    for (const record of range(60)) {
      const cosineOf = (other) => dot(record, other) / Math.sqrt(dot(record, record) * dot(other, other));
      const others = range(60).filter((own) => own !== record && (corpus.split === 60 || own < 25 !== record < 25));
      const best = others
        .map(cosineOf)
        .sort((a, b) => b - a)
        .slice(0, 10)
        .filter((own) => own >= 0.031);
      const found = [...neighboursOf(corpus, index, record, record + 1)]
        .filter((own) => own !== record)
        .map(cosineOf)
        .sort((a, b) => b - a);
      best.forEach((own, i) => expect(found[i]).toBeCloseTo(own, 3));
    }
  }
});

it('gives the exact marginals of a matching where the pairs form a tree', () => {
  for (const seed of range(30)) {
    const random = new Random(seed);
    // Each new record hangs on an earlier one of the other source.
    const pairs = range(9).map((i) =>
      i % 2 ? [(i + 1) / 2, 5 + random.below((i + 1) / 2)] : [random.below(i / 2 + 1), 5 + i / 2],
    );
    const logits = Float64Array.from(pairs, () => 6 * random.next() - 3);
    const [totals, sum] = [pairs.map(() => 0), { all: 0 }];
    for (const bits of range(2 ** 9)) {
      const taken = range(9).filter((i) => (bits >> i) & 1);
      if (new Set(taken.flatMap((i) => pairs[i])).size < 2 * taken.length) continue;
      const weight = Math.exp(taken.reduce((total, i) => total + logits[i], 0));
      sum.all += weight;
      for (const i of taken) totals[i] += weight;
    }
    const found = marginals({ ends: Int32Array.from(pairs.flat()), size: 9, corpus: { size: 10 } }, logits, new Map());
    totals.forEach((total, i) => expect(found[i]).toBeCloseTo(total / sum.all, 6));
  }
});
