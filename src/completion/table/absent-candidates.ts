// The absent rows of the table: the likely answers of some slots, each scored from the ends that have a say.
import { bestCandidates, type Candidate } from '../../evaluation/best-candidates.js';
import { MOST_PRIOR_LOOKS } from '../../ranker/constants.js';
import { Feature, PAIR_WIDTH, type PairScorer, type ScoredQuery } from '../../ranker/pair-scorer.js';
import { grown, IntList } from '../../support/lists.js';
import { MOST_CANDIDATES } from '../constants.js';
import type { RowWriter } from './rows.js';

/** Absent facts of one relation, as heads and tails, with `PAIR_WIDTH` features for each. */
export interface ScoredPairs {
  ends: [Int32Array, Int32Array];
  features: Float64Array;
}

/** The absent candidates that have at least this share of their query. */
export function likelyAnswers(query: ScoredQuery, share: number): Candidate[] {
  const most = Math.min(MOST_CANDIDATES, query.spared + Math.ceil(1 / share));
  return bestCandidates(
    query.scores,
    most,
    (entity) => query.isAnswer(entity),
    query.scoreForSpared(share),
    MOST_PRIOR_LOOKS,
  ).filter(({ entity }) => query.sparedShareOf(entity) >= Math.log(share));
}

/** Gathers candidates from the queries of one side, so that those with the same other end share its query. */
export class PairCollector {
  private readonly ends = [new IntList(), new IntList()];
  private features: Float64Array = new Float64Array(64 * PAIR_WIDTH);

  constructor(
    private readonly scorer: PairScorer,
    private readonly side: number,
    /** Where this side decides alone, and has a rule to show, the other is not asked. */
    private readonly judge: Partial<Pick<RowWriter, 'decidesAlone'>>,
  ) {}

  get size(): number {
    return this.ends[0].size;
  }

  /** `isWanted` sees this side's features. Returns whether the pair was kept. */
  add(
    query: ScoredQuery,
    source: number,
    target: number,
    isWanted?: (features: Float64Array, at: number) => boolean,
  ): boolean {
    const at = this.size * PAIR_WIDTH + this.side * Feature.Count;
    this.features = grown(this.features, (this.size + 1) * PAIR_WIDTH);
    query.describe(target, this.features, at);
    if (isWanted?.(this.features, at) === false) return false;
    query.noteRule(target, this.features, at);
    this.ends[this.side].push(source);
    this.ends[1 - this.side].push(target);
    return true;
  }

  finish(): ScoredPairs {
    const ends: ScoredPairs['ends'] = [this.ends[0].view().slice(), this.ends[1].view().slice()];
    const features = this.features.slice(0, this.size * PAIR_WIDTH);
    const { scorer, side } = this;
    const open: number[] = [];
    ends[side].forEach((source, pair) => {
      const [own, other] = [side, 1 - side].map((end) => pair * PAIR_WIDTH + end * Feature.Count);
      const target = ends[1 - side][pair];
      if (features[own + Feature.Family] < 0 || !this.judge.decidesAlone?.(side, source, target)) open.push(pair);
      else features[other + Feature.Known] = scorer.graph.fanOut(target, scorer.sides[1 - side].model.directed);
    });
    scorer.fill(1 - side, ends, open, features, true);
    return { ends, features };
  }
}
