// Ranks by the rules' own confidences, with nothing learned, as AnyBURL and SAFRAN apply them.
import { Background } from '../../evaluation/background.js';
import type { Scorer, Scores } from '../../evaluation/scores.js';
import { type Directed, isBackward } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import { World } from '../../graph/world.js';
import { EQUALS, leaving, opposite, touches, type WeightedClause } from '../../rules/clause.js';
import { Join } from '../../rules/join.js';
import { groupBy } from '../../support/lists.js';
import { SparseVector } from '../../support/sparse-vector.js';

export type Aggregation = 'max' | 'noisy-or';

/** So that several sure rules still count for more than one. */
const SUREST = 1 - 1e-9;

/** A miner writes up to millions of rules, and nearly all name an entity. So each waits under what a query's entity must be or have. */
export class ConfidenceScorer implements Scorer {
  private readonly world: World;
  private readonly scores: Scores;
  private readonly waiting: Map<string, number[]>;
  private readonly joins: (Join | undefined)[];

  /** `clauses` conclude the relation of `directed`. Their weights are their confidences, the highest first. */
  constructor(
    private readonly graph: Graph,
    private readonly directed: Directed,
    private readonly clauses: readonly WeightedClause[],
    private readonly aggregation: Aggregation,
  ) {
    this.world = new World(graph);
    this.scores = { reached: new SparseVector(graph.entityCount), background: Background.flat(graph.entityCount) };
    this.waiting = groupBy(clauses.keys(), (rule) => this.triggerOf(clauses[rule]));
    this.joins = clauses.map(() => undefined);
  }

  score(source: number): Scores {
    const lists = new Map<number, number[]>();
    for (const rule of this.triggered(source)) {
      const clause = this.clauses[rule];
      const [from, to] = this.endsOf(clause);
      const join = (this.joins[rule] ??= new Join(this.world, clause, { present: clause.body, given: [from] }));
      if (!join.bind(from, source)) continue;
      join.run((slots) => {
        const own = lists.get(slots[to]);
        if (!own) lists.set(slots[to], [rule]);
        else if (own[own.length - 1] !== rule) own.push(rule);
        if (to >= clause.variableCount || to === from) join.stop();
      });
    }
    const all = Array.from(lists, ([entity, rules]) => ({
      entity,
      confidences: rules.map((rule) => this.clauses[rule].weight),
    }));
    const { reached } = this.scores;
    reached.clear();
    if (this.aggregation === 'noisy-or') {
      // This is -log(1 - noisy-or), which has the same order and is never rounded to a tie at 1.
      for (const { entity, confidences } of all)
        reached.add(
          entity,
          confidences.reduce((sum, own) => sum - Math.log1p(-Math.min(own, SUREST)), 0),
        );
      return this.scores;
    }
    // The next best rules break a tie, by the least step that a number can take.
    let score = 0;
    all
      .sort((a, b) => compare(a.confidences, b.confidences))
      .forEach(({ entity, confidences }, i) => {
        if (i === 0 || compare(all[i - 1].confidences, confidences) !== 0)
          score = Math.max(confidences[0], score * (1 + Number.EPSILON));
        reached.add(entity, score);
      });
    return this.scores;
  }

  private endsOf({ head: [{ head, tail }] }: WeightedClause): [source: number, target: number] {
    return isBackward(this.directed) ? [tail, head] : [head, tail];
  }

  private triggerOf(clause: WeightedClause): string {
    const { body, constants, variableCount } = clause;
    const [source, target] = this.endsOf(clause);
    // A rule with no body names an answer. From that entity's side it would name all others alike.
    if (source >= variableCount)
      return body.some((atom) => touches(atom, target)) ? `is ${constants[source - variableCount]}` : 'never';
    const steps = body.filter((atom) => atom.relation !== EQUALS && touches(atom, source));
    const named = steps.find((atom) => opposite(atom, source) >= variableCount);
    if (named) return `${leaving(named, source)} ${constants[opposite(named, source) - variableCount]}`;
    return steps.length > 0 ? String(leaving(steps[0], source)) : 'always';
  }

  private triggered(source: number): Int32Array {
    const { graph } = this;
    const keys = ['always', `is ${source}`];
    for (let group = graph.firstGroup(source); group < graph.firstGroup(source + 1); group++) {
      const step = graph.directedOf(group);
      keys.push(String(step));
      for (const target of graph.neighbours(source, step)) keys.push(`${step} ${target}`);
    }
    return Int32Array.from(keys.flatMap((key) => this.waiting.get(key) ?? [])).sort();
  }
}

function compare(a: number[], b: number[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return a.length - b.length;
}
