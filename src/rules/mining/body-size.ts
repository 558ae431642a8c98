import type { Directed } from '../../graph/direction.js';
import type { World } from '../../graph/world.js';
import { IntList } from '../../support/lists.js';
import { Marks } from '../../support/marks.js';
import { type Clause, leaving, opposite, touches } from '../clause.js';
import { Join } from '../join.js';

const FEWEST_OF_A_HUB = 10_000;

/** Counts the distinct head atoms that the body of a closed rule yields: the denominators of its confidences. */
export class BodySize {
  private readonly seen: Marks;
  private found = 0;
  /** The groups that the second step of a path takes: those to walk, and those that are only measured and searched. */
  private readonly onward = new IntList();
  private readonly hubs: number[] = [];
  private readonly unions = new Map<string, number>();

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
    const { onward, hubs } = this;
    onward.clear();
    hubs.length = 0;
    const alone = graph.groupSize(group) === 1;
    for (let edge = graph.firstEdge(group), last = graph.firstEdge(group + 1); edge < last; edge++) {
      const next = graph.group(targets[edge], second);
      if (next >= 0) (alone || graph.groupSize(next) > FEWEST_OF_A_HUB ? hubs : onward).push(next);
    }
    let found = hubs.length === 0 ? 0 : hubs.length === 1 ? graph.groupSize(hubs[0]) : this.unionOfHubs();
    seen.clear();
    for (let i = 0; i < onward.size; i++) {
      for (
        let edge = graph.firstEdge(onward.items[i]), end = graph.firstEdge(onward.items[i] + 1);
        edge < end;
        edge++
      ) {
        if (seen.add(targets[edge]) && (hubs.length === 0 || !this.isAtHub(targets[edge]))) found++;
      }
    }
    this.found += found;
  }

  private isAtHub(entity: number): boolean {
    return this.hubs.some((hub) => this.world.evidence.groupHas(hub, entity));
  }

  /** Hubs are few, so many sources lead to the same set of them. */
  private unionOfHubs(): number {
    const { hubs, seen, unions } = this;
    const graph = this.world.evidence;
    const key = hubs.join();
    let size = unions.get(key) ?? 0;
    if (size > 0) return size;
    seen.clear();
    for (const hub of hubs) {
      for (let edge = graph.firstEdge(hub); edge < graph.firstEdge(hub + 1); edge++)
        if (seen.add(graph.targets[edge])) size++;
    }
    unions.set(key, size);
    return size;
  }
}
