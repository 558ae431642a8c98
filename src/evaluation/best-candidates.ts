import { Heap } from 'heap-js';
import type { Scores } from './scores.js';

export interface Candidate {
  entity: number;
  score: number;
}

/** Negative when `a` comes first: the higher score, then the lower id. */
export function byFallingScore(a: Candidate, b: Candidate): number {
  return b.score - a.score || a.entity - b.entity;
}

/** The best `count` entities that are not excluded and score `floor` or more, best first. Of those that no rule reached, only the first `mostLooks` are tried. */
export function bestCandidates(
  scores: Scores,
  count: number,
  isExcluded: (entity: number) => boolean,
  floor = -Infinity,
  mostLooks = Infinity,
): Candidate[] {
  const { reached, background } = scores;
  const worstFirst = new Heap<Candidate>((a, b) => byFallingScore(b, a));
  const offer = (entity: number, score: number): void => {
    if (score < floor || isExcluded(entity)) return;
    if (worstFirst.length < count) worstFirst.push({ entity, score });
    else worstFirst.pushpop({ entity, score });
    if (worstFirst.length === count) floor = worstFirst.peek()?.score ?? Infinity;
  };
  for (let i = 0; i < reached.size; i++) offer(reached.keys[i], reached.values[i]);
  const all = background.order();
  const order = mostLooks < all.length ? all.subarray(0, mostLooks) : all;
  for (let i = 0, offered = 0; i < order.length && offered < count && background.scoreOf(order[i]) >= floor; i++) {
    if (reached.find(order[i]) >= 0 || isExcluded(order[i])) continue;
    offer(order[i], background.scoreOf(order[i]));
    offered++;
  }
  return worstFirst.toArray().sort(byFallingScore);
}
