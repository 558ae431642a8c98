import { grown } from '../support/lists.js';
import type { Scores } from './scores.js';

export interface Candidate {
  entity: number;
  score: number;
}

/** Negative when `a` comes first: the higher score, then the lower id. */
export function byFallingScore(a: Candidate, b: Candidate): number {
  return b.score - a.score || a.entity - b.entity;
}

/** The best candidates so far, in order. Most are pushed out again, so they are no objects until the end. */
class Leaders {
  /** A lower score cannot get in. */
  floor = -Infinity;
  private entities: Int32Array = new Int32Array(0);
  private scores: Float64Array = new Float64Array(0);
  private size = 0;
  private most = 0;

  start(most: number, floor: number): void {
    this.entities = grown(this.entities, most + 1);
    this.scores = grown(this.scores, most + 1);
    this.size = 0;
    this.most = most;
    this.floor = most > 0 ? floor : Infinity;
  }

  offer(entity: number, score: number): void {
    const { entities, scores } = this;
    let at = this.size;
    for (; at > 0 && (scores[at - 1] < score || (scores[at - 1] === score && entities[at - 1] > entity)); at--) {
      entities[at] = entities[at - 1];
      scores[at] = scores[at - 1];
    }
    entities[at] = entity;
    scores[at] = score;
    if (this.size < this.most) this.size++;
    if (this.size === this.most && this.most > 0) this.floor = scores[this.most - 1];
  }

  list(): Candidate[] {
    const best: Candidate[] = [];
    for (let i = 0; i < this.size; i++) best.push({ entity: this.entities[i], score: this.scores[i] });
    return best;
  }
}

const leaders = new Leaders();

/** The best `count` entities that are not excluded and score `floor` or more, best first. Of those that no rule reached, only the first `mostLooks` are tried. */
export function bestCandidates(
  scores: Scores,
  count: number,
  isExcluded: (entity: number) => boolean,
  floor = -Infinity,
  mostLooks = Infinity,
): Candidate[] {
  const { reached, background } = scores;
  const order = background.order();
  const looks = Math.min(order.length, mostLooks);
  leaders.start(Math.min(count, reached.size + looks), floor);
  const { keys, values, size } = reached;
  for (let i = 0; i < size; i++)
    if (values[i] >= leaders.floor && !isExcluded(keys[i])) leaders.offer(keys[i], values[i]);
  for (let i = 0, offered = 0; i < looks && offered < count && background.scoreOf(order[i]) >= leaders.floor; i++) {
    if (reached.find(order[i]) >= 0 || isExcluded(order[i])) continue;
    leaders.offer(order[i], background.scoreOf(order[i]));
    offered++;
  }
  return leaders.list();
}
