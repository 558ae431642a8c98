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
  const best: Candidate[] = [];
  const offer = (entity: number, score: number): void => {
    if (isExcluded(entity)) return;
    const own = { entity, score };
    let at = best.push(own) - 1;
    for (; at > 0 && byFallingScore(own, best[at - 1]) < 0; at--) best[at] = best[at - 1];
    best[at] = own;
    if (best.length > count) best.pop();
    if (best.length === count) floor = count > 0 ? best[count - 1].score : Infinity;
  };
  const { keys, values, size } = reached;
  for (let i = 0; i < size; i++) if (values[i] >= floor) offer(keys[i], values[i]);
  const order = background.order();
  const looks = Math.min(order.length, mostLooks);
  for (let i = 0, offered = 0; i < looks && offered < count && background.scoreOf(order[i]) >= floor; i++) {
    if (reached.find(order[i]) >= 0 || isExcluded(order[i])) continue;
    offer(order[i], background.scoreOf(order[i]));
    offered++;
  }
  return best;
}
