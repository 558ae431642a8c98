import { expect, it } from 'vitest';
import { rankMetrics, rankOf } from '../../src/evaluation/metrics.js';
import { standingOf } from '../../src/evaluation/ranks.js';
import { bestCandidates } from '../../src/scoring/best-candidates.js';
import { Background } from '../../src/scoring/scores.js';
import { SparseVector } from '../../src/support/sparse-vector.js';
import { forSeeds, range } from '../helpers/random-programs.js';

it('ranks and lists candidates as a sort does, ties included', () => {
  forSeeds(300, (random) => {
    const all = range(30).map(() => random.below(4));
    const scores = { background: new Background(Float64Array.from(all)), reached: new SparseVector(30) };
    for (const entity of random.permutation(30).subarray(0, random.below(30)))
      scores.reached.add(entity, (all[entity] = random.below(6) - 1));
    const known = random.permutation(30).subarray(0, 1 + random.below(6));
    const others = range(30)
      .filter((entity) => !known.includes(entity))
      .sort((a, b) => all[b] - all[a] || a - b);
    const sorted = [...others, known[0]].map((entity) => all[entity]).sort((a, b) => b - a);
    const [best, worst] = [sorted.indexOf(all[known[0]]) + 1, sorted.lastIndexOf(all[known[0]]) + 1];
    const standing = standingOf(scores, known[0], known);
    expect(['best', 'worst', 'mean'].map((ties) => rankOf(standing, ties, random))).toEqual([
      best,
      worst,
      (best + worst) / 2,
    ]);
    expect(rankOf(standing, 'random', random)).toSatisfy((rank) => rank >= best && rank <= worst);
    expect(bestCandidates(scores, 7, (entity) => known.includes(entity)).map(({ entity }) => entity)).toEqual(
      others.slice(0, 7),
    );
  });
});

it('averages ranks into metrics', () => {
  expect(rankMetrics([1, 2, 4, 16])).toEqual({
    mrr: 29 / 64,
    meanRank: 5.75,
    hits1: 0.25,
    hits3: 0.5,
    hits5: 0.75,
    hits10: 0.75,
    queries: 4,
  });
});
