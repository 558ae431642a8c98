import { type Directed, isBackward } from '../../graph/direction.js';
import type { World } from '../../graph/world.js';
import type { Clause } from '../../rules/clause.js';
import { Join, WorkMeter } from '../../rules/join.js';
import { type Path, PathTrie } from '../../rules/path-trie.js';
import { PathWalker, type ReachVisitor } from '../../rules/path-walker.js';
import { type SparseVector, sparseVectorOf } from '../../support/sparse-vector.js';
import { MOST_GROUNDINGS } from '../constants.js';

/** A rule for one directed relation: a path if it is one, else a clause with one head atom. */
export type RuleBody = Path | Clause;

/** Applies the rules of one directed relation: paths together through a trie, and any others by a join each. */
export class ListedRules {
  private readonly walker: PathWalker;
  private trie = new PathTrie();
  private joins: { rule: number; join: Join; source: number; target: number }[] = [];
  private readonly meter = new WorkMeter();
  /** Made for the first rule that is no path, since most models have none. */
  private reached: SparseVector | undefined;
  private readonly reach = {
    entities: new Int32Array(MOST_GROUNDINGS),
    counts: new Int32Array(MOST_GROUNDINGS),
    size: 0,
    work: 0,
  };

  constructor(private readonly world: World) {
    this.walker = new PathWalker(world);
  }

  use(directed: Directed, bodies: readonly RuleBody[]): void {
    this.trie = new PathTrie();
    this.joins = [];
    bodies.forEach((body, rule) => {
      if (Array.isArray(body)) return this.trie.add(body, rule);
      const [{ head, tail }] = body.head;
      const [source, target] = isBackward(directed) ? [tail, head] : [head, tail];
      const join = new Join(this.world, body, { present: body.body, given: [source] }, this.meter);
      this.joins.push({ rule, join, source, target });
    });
  }

  /** Visits each rule that reaches something from `entity`. */
  apply(entity: number, visit: ReachVisitor): void {
    const { reach } = this;
    this.walker.walk(this.trie, entity, visit);
    for (const { rule, join, source, target } of this.joins) {
      if (!join.bind(source, entity)) continue;
      const reached = (this.reached ??= sparseVectorOf(this.world.evidence.entityCount));
      let groundings = (this.meter.rows = 0);
      reached.clear();
      join.run((grounding) => {
        reached.add(grounding[target], 1);
        if (++groundings === MOST_GROUNDINGS) join.stop();
      });
      reach.size = reached.size;
      for (let i = 0; i < reached.size; i++) {
        reach.entities[i] = reached.keys[i];
        reach.counts[i] = reached.values[i];
      }
      reach.work = this.meter.rows;
      if (reach.size > 0) visit(rule, reach);
    }
  }
}
