import type { Candidate } from '../../evaluation/best-candidates.js';
import type { Graph } from '../../graph/graph.js';
import { binRows } from '../../optimize/binning.js';
import type { Lists } from '../../optimize/boosting.js';
import { accumulate, grown } from '../../support/lists.js';
import { clamp } from '../../support/numeric.js';
import { Random } from '../../support/random.js';
import { WRONG_ROWS } from '../constants.js';
import type { Query } from '../features/rule-matcher.js';
import type { RuleScorer } from '../rule-scorer.js';
import { Column } from './columns.js';

/** Shortlists whose right rows come first, as `Lists` has them before the rows are binned. */
export interface LabelledLists {
  rows: Float32Array;
  offsets: number[];
  weights: number[];
  sizes: number[];
  rights: number[];
  missed: number[];
  remainders: number[];
}

/** The held-out facts only label a list once it is drawn, so they cannot show in a feature. */
export function labelledLists(
  scorer: RuleScorer,
  heldOut: Graph,
  queries: Query[],
  { seed, leastRate }: { seed: number; leastRate: number },
): LabelledLists {
  const { directed } = scorer.model;
  const lists: LabelledLists = {
    rows: new Float32Array(0),
    offsets: [],
    weights: [],
    sizes: [],
    rights: [],
    missed: [],
    remainders: [],
  };
  let count = 0;
  for (const { source, hidden } of queries) {
    const random = new Random(seed, directed, source);
    const isRight = ({ entity }: Candidate): boolean =>
      heldOut.hasEdge(source, directed, entity) || scorer.matcher.world.hidesEdge(source, directed, entity);
    const shortlist = scorer.drawShortlist(scorer.score(source, directed, hidden));
    if (shortlist.candidates.length === 0) continue;
    const right = shortlist.candidates.filter(isRight);
    lists.weights.push(...right.map(() => 1));
    const wrong = shortlist.candidates.filter((candidate, place) => {
      const share = Math.exp(candidate.score - shortlist.logOpen) * Math.max(1, right.length);
      const chance = place < WRONG_ROWS.first + right.length ? 1 : clamp(WRONG_ROWS.perShare * share, leastRate, 1);
      return !isRight(candidate) && random.next() < chance && lists.weights.push(1 / chance) > 0;
    });
    const kept = [...right, ...wrong];
    lists.rows = grown(lists.rows, (count + kept.length) * Column.Count);
    lists.rows.set(shortlist.describe(kept), count * Column.Count);
    lists.offsets.push(...kept.map(({ score }) => score));
    count += kept.length;
    const [rights, remainder] = [right.length, shortlist.remainder];
    lists.sizes.push(kept.length);
    lists.rights.push(rights);
    lists.missed.push(heldOut.fanOut(source, directed) + hidden.length - rights);
    lists.remainders.push(remainder);
  }
  return { ...lists, rows: lists.rows.slice(0, count * Column.Count) };
}

export function joinLists(parts: LabelledLists[]): Lists {
  const ends = Int32Array.from(parts.flatMap(({ sizes }) => sizes));
  accumulate(ends);
  return {
    ...binRows(
      parts.map(({ rows }) => rows),
      Column.Count,
    ),
    offsets: Float32Array.from(parts.flatMap(({ offsets }) => offsets)),
    weights: Float32Array.from(parts.flatMap(({ weights }) => weights)),
    ends,
    rights: Int32Array.from(parts.flatMap(({ rights }) => rights)),
    missed: Int32Array.from(parts.flatMap(({ missed }) => missed)),
    remainders: Float32Array.from(parts.flatMap(({ remainders }) => remainders)),
  };
}
