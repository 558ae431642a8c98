import { PAIR_WIDTH, PairScorer } from '../../ranker/pair-scorer.js';
import { groupBy } from '../../support/lists.js';
import type { CalibratedRanker } from '../calibrated-ranker.js';
import type { CandidatePool } from '../candidate-pool.js';
import { bestRuleOf } from '../table/candidate-search.js';
import { LEAST_RIVAL } from '../constants.js';
import { Patterns } from '../patterns.js';
import { type Decision, idsOf } from './decisions.js';
import { Teaching } from './teaching.js';

/** Corrects the probabilities of the candidates by the verdicts. An accepted fact is scored as if it were still missing. */
export function teachPool(applied: CalibratedRanker, pool: CandidatePool, decisions: Decision[]): void {
  const [patterns, scorer] = [new Patterns(applied), new PairScorer(applied.evidence, applied.scoring)];
  const known = decisions.flatMap((own) => {
    const ids = idsOf(applied.names, own);
    return ids ? [{ ids, isTrue: own.verdict === 'accept' }] : [];
  });
  const teachings = new Map<number, Teaching>();
  for (const [relation, own] of groupBy(known, ({ ids }) => ids[1])) {
    const views = new Float64Array(own.length * PAIR_WIDTH);
    const [heads, tails] = [0, 2].map((end) => own.map(({ ids }) => ids[end]));
    scorer.use(applied.parts(relation));
    for (const side of [0, 1]) scorer.fill(side, [heads, tails], [...own.keys()], views, true);
    const judge = applied.calibrationOf(relation);
    const lessons = own.map(({ ids, isTrue }, i) => ({
      isTrue,
      pattern: patterns.keyOf(ids, bestRuleOf(views, i)),
      probability: judge.probability(views, i, ids[0], ids[2]),
    }));
    // An answer that the reviewer had to type says nothing about the facts that are offered.
    teachings.set(relation, new Teaching(lessons.filter(({ probability }) => probability >= LEAST_RIVAL)));
  }
  const falseFacts = applied.dataset.graph(applied.names, 'falseFacts');
  pool.candidates.forEach((head, relation, tail, i) => {
    const teaching = teachings.get(relation);
    if (!teaching) return;
    const pattern = patterns.keyOf([head, relation, tail], pool.rules.get(head, relation, tail));
    pool.probabilities[i] = falseFacts.has(head, relation, tail)
      ? 0
      : teaching.probabilityOf({ pattern, probability: pool.probabilities[i] });
  });
}
