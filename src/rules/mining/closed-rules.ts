// Exhaustive mining of closed Horn rules, with AMIE's measures (Galárraga et al. 2013).
import { backward, forward, reversed } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import { World } from '../../graph/world.js';
import { atomOfEdge, type Clause, leaving } from '../clause.js';
import type { RuleMeasures } from '../rule.js';
import { BodySize } from './body-size.js';
import { clauseOf, type Draft, draftKey, openVariables } from './draft.js';
import { Neighbourhood } from './neighbourhood.js';
import { bridge, refine, type Refinement } from './refinement.js';

export interface MiningSettings {
  maxAtoms: number;
  minHeadCoverage: number;
  minSupport: number;
  minPcaConfidence: number;
  minConfidence: number;
  constants: boolean;
  /** Drop a rule unless its PCA confidence beats that of every rule with a part of its body. */
  skyline: boolean;
}

export interface MinedRule {
  clause: Clause;
  measures: Required<RuleMeasures>;
}

/** Keeps a threshold such as 0.1 from excluding a ratio that is exactly 1/10. */
const SLACK = 1e-9;

export class ClosedRuleMiner {
  private readonly world: World;
  private readonly around: Neighbourhood;
  private readonly bodySize: BodySize;
  /** Many heads share a body. */
  private readonly knownBodies = new Map<string, number>();

  constructor(
    private readonly graph: Graph,
    private readonly settings: MiningSettings,
  ) {
    this.world = new World(graph);
    this.around = new Neighbourhood(graph);
    this.bodySize = new BodySize(this.world);
  }

  /** The rules that conclude this relation, by falling PCA confidence. */
  mine(relation: number): MinedRule[] {
    const kept = new Map<string, MinedRule>();
    for (const [key, candidate] of this.candidates(relation)) {
      const rule = this.measure(key, candidate);
      if (rule && !(this.settings.skyline && isDominated(candidate.draft, rule, kept))) kept.set(key, rule);
    }
    return [...kept.values()].sort(
      (a, b) => b.measures.pcaConfidence - a.measures.pcaConfidence || b.measures.support - a.measures.support,
    );
  }

  /** The closed rules with enough support, shortest first. */
  private *candidates(relation: number): Iterable<[string, Refinement]> {
    const { graph, settings } = this;
    const { maxAtoms, constants } = settings;
    const covering = Math.ceil(settings.minHeadCoverage * graph.relationSize(relation) - SLACK);
    const minSupport = Math.max(1, settings.minSupport, covering);
    // With three atoms and no constants, a dangling atom can only begin a path, and `bridge` finds those faster.
    const dangling = maxAtoms > 3 || constants;
    let level = this.heads(relation, minSupport);
    for (let atoms = 2; atoms <= maxAtoms; atoms++) {
      const found = level.flatMap((draft) => refine(this.world, draft, { maxAtoms, minSupport, constants, dangling }));
      const paths = atoms === 3 && !dangling ? bridge(graph, this.around, relation, minSupport) : [];
      const distinct = new Map(found.concat(paths).map((refinement) => [draftKey(refinement.draft), refinement]));
      for (const entry of distinct) if (openVariables(entry[1].draft).length === 0) yield entry;
      level = [...distinct.values()].map(({ draft }) => draft);
    }
  }

  private heads(relation: number, minSupport: number): Draft[] {
    const { graph } = this;
    const heads: Draft[] = [[{ relation, head: 0, tail: 1 }]];
    for (const directed of this.settings.constants ? [forward(relation), backward(relation)] : []) {
      for (const group of graph.groupsOf(reversed(directed))) {
        if (graph.groupSize(group) >= minSupport) heads.push([atomOfEdge(0, directed, ~graph.sourceOf(group))]);
      }
    }
    return heads;
  }

  private measure(key: string, { draft, support }: Refinement): MinedRule | undefined {
    const { graph, settings } = this;
    const clause = clauseOf(draft);
    const [head] = clause.head;
    const moreHeads = graph.sourceCount(forward(head.relation)) >= graph.sourceCount(backward(head.relation));
    const fromHead = draft[0].tail < 0 || (draft[0].head >= 0 && moreHeads);
    const anchor = fromHead ? head.head : head.tail;
    const limit = support / settings.minPcaConfidence + SLACK;
    const pcaBodySize = this.bodySize.count(clause, anchor, leaving(head, anchor), limit);
    if (pcaBodySize > limit) return undefined;
    const bodySize = this.knownBodies.get(key) ?? this.bodySize.count(clause, anchor);
    this.knownBodies.set(key, bodySize);
    if (bodySize > support / settings.minConfidence + SLACK) return undefined;
    const measures: Required<RuleMeasures> = {
      support,
      headCoverage: support / graph.relationSize(head.relation),
      bodySize,
      confidence: support / bodySize,
      pcaBodySize,
      pcaConfidence: support / pcaBodySize,
      functionalSide: fromHead ? 'head' : 'tail',
    };
    return { clause, measures };
  }
}

/** A shorter rule that was itself dominated need not be looked at: whatever dominated it dominates this one too. */
function isDominated([head, ...body]: Draft, rule: MinedRule, kept: Map<string, MinedRule>): boolean {
  for (let subset = 1; subset < (1 << body.length) - 1; subset++) {
    const shorter = kept.get(draftKey([head, ...body.filter((_, i) => subset & (1 << i))]));
    if (shorter && shorter.measures.pcaConfidence >= rule.measures.pcaConfidence) return true;
  }
  return false;
}
