import { expect, it } from 'vitest';
import { Background } from '../../src/evaluation/background.js';
import { bestCandidates } from '../../src/evaluation/best-candidates.js';
import { rankMetrics, rankOf } from '../../src/evaluation/metrics.js';
import { rankCountsOf } from '../../src/evaluation/ranks.js';
import { SparseVector } from '../../src/support/sparse-vector.js';
import { forSeeds, range } from '../helpers/random-programs.js';

it('ranks and lists candidates as a sort does, ties included', () => {
  forSeeds(300, (random) => {
    const levels = Float64Array.from(range(8), () => random.below(4));
    const levelOf = Int32Array.from(range(30), () => random.below(8));
    const sizes = Int32Array.from(levels, (_, level) => levelOf.filter((own) => own === level).length);
    const all = Array.from(levelOf, (level) => levels[level]);
    const scores = { background: new Background(levelOf, levels, sizes), reached: new SparseVector(30) };
    for (const entity of random.permutation(30).subarray(0, random.below(30)))
      scores.reached.add(entity, (all[entity] = random.below(6) - 1));
    const known = random.permutation(30).subarray(0, 1 + random.below(6));
    const others = range(30)
      .filter((entity) => !known.includes(entity))
      .sort((a, b) => all[b] - all[a] || a - b);
    const sorted = [...others, known[0]].map((entity) => all[entity]).sort((a, b) => b - a);
    const [best, worst] = [sorted.indexOf(all[known[0]]) + 1, sorted.lastIndexOf(all[known[0]]) + 1];
    // Many answers at once take another route than one.
    const [counts] = rankCountsOf(scores, range(random.pick([1, 40])).fill(known[0]), known);
    expect(['best', 'worst', 'mean'].map((ties) => rankOf(counts, ties, random))).toEqual([
      best,
      worst,
      (best + worst) / 2,
    ]);
    expect(rankOf(counts, 'random', random)).toSatisfy((rank) => rank >= best && rank <= worst);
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
