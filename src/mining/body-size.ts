import { Join } from '../counting/join.js';
import type { Directed } from '../graph/direction.js';
import type { World } from '../graph/world.js';
import { type Clause, leaving, opposite, touches } from '../logic/clause.js';
import { Marks } from '../support/marks.js';

/** Counts the distinct head atoms that the body of a closed rule yields: the denominators of its confidences. */
export class BodySize {
  private readonly seen: Marks;
  private found = 0;

  constructor(private readonly world: World) {
    this.seen = new Marks(world.evidence.entityCount);
  }

  /**
   * `anchor` is a variable of the head. With `required`, only entities that have an edge of that kind may fill it (the
   * partial completeness assumption). Gives up, with some larger number, once past `limit`.
   */
  count(clause: Clause, anchor: number, required?: Directed, limit = Infinity): number {
    const graph = this.world.evidence;
    const edges = clause.body.filter((atom) => touches(atom, anchor)).map((atom) => leaving(atom, anchor));
    if (required !== undefined) edges.push(required);
    const rarest = edges.reduce((a, b) => (graph.sourceCount(b) < graph.sourceCount(a) ? b : a));
    const addAnswers = this.pathCounter(clause, anchor) ?? this.joinCounter(clause, anchor);
    const groups = graph.groupsOf(rarest);
    this.found = 0;
    for (let i = 0; i < groups.length && this.found <= limit; i++) {
      const source = graph.sourceOf(groups[i]);
      if (required !== undefined && required !== rarest && graph.group(source, required) < 0) continue;
      this.seen.clear();
      addAnswers(source);
    }
    return this.found;
  }

  private joinCounter(clause: Clause, anchor: number): (source: number) => void {
    const other = opposite(clause.head[0], anchor);
    const join = new Join(this.world, clause, { present: clause.body, given: [anchor] });
    const visit = (slots: Int32Array): void => {
      if (this.seen.add(slots[other])) this.found++;
      if (other >= clause.variableCount) join.stop();
    };
    return (source) => {
      join.bind(anchor, source);
      join.run(visit);
    };
  }

  /** Two-step paths are nearly all of the work, and plain loops count them several times faster than a join. */
  private pathCounter(clause: Clause, anchor: number): ((source: number) => void) | undefined {
    if (clause.body.length !== 2 || clause.variableCount !== 3 || clause.constants.length > 0) return undefined;
    const [near, far] = touches(clause.body[0], anchor) ? clause.body : clause.body.toReversed();
    const first = leaving(near, anchor);
    const second = leaving(far, opposite(near, anchor));
    return (source) => this.countPaths(source, first, second);
  }

  private countPaths(source: number, first: Directed, second: Directed): void {
    const { seen } = this;
    const graph = this.world.evidence;
    const { targets } = graph;
    const group = graph.group(source, first);
    if (group < 0) return;
    const alone = graph.groupSize(group) === 1;
    let found = 0;
    for (let edge = graph.firstEdge(group), last = graph.firstEdge(group + 1); edge < last; edge++) {
      const onward = graph.group(targets[edge], second);
      if (onward < 0) continue;
      const end = graph.firstEdge(onward + 1);
      if (alone) found += graph.groupSize(onward);
      else for (let next = graph.firstEdge(onward); next < end; next++) if (seen.add(targets[next])) found++;
    }
    this.found += found;
  }
}
