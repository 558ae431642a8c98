// Takes a score apart. Every term of the sum is credited to one rule or prior, so the parts add up to the whole.
import { type Directed, factOfEdge, isBackward, relationOf, reversed } from '../../graph/direction.js';
import type { FactIds } from '../../graph/fact-list.js';
import type { World } from '../../graph/world.js';
import { atomOfEdge, type Clause } from '../../rules/clause.js';
import { Join } from '../../rules/join.js';
import { groupBy } from '../../support/lists.js';
import { MOST_PRECEDENTS } from '../constants.js';
import { Common, Family, logCount, logScale, roleKey, Summary } from '../features/layout.js';
import { clauseOfBody } from '../model-binding.js';
import type { RelationModel, RuleScorer } from '../rule-scorer.js';
import { type StagePart, stageParts } from './stage-parts.js';

export type ScorePart = { value: number } & (
  | StagePart
  | { kind: 'self' | 'linked' | 'popularity' | 'degree' }
  | {
      kind: 'rule' | 'role';
      clause: Clause;
      confidence?: number;
      /** Finds facts that make the body true. It must be called before the scorer is used again. */
      ground: () => FactIds[];
    }
);

/** The parts of one candidate's score, for the query that the scorer last scored. `isHidden` if it is a hidden answer. */
export function partsOf(scorer: RuleScorer, target: number, isHidden: boolean): ScorePart[] {
  return [...ruleParts(scorer, target), ...priorParts(scorer, target, isHidden), ...stageParts(scorer, target)].filter(
    ({ value }) => value !== 0,
  );
}

function ruleParts(scorer: RuleScorer, target: number): ScorePart[] {
  const { matcher, weights, model } = scorer;
  const { firings } = matcher;
  const slot = firings.slotOf(target);
  const fired: { family: Family; rule: number; confidence: number; value: number }[] = [];
  for (let run = 0; run < firings.runCount && slot >= 0; run++) {
    const entries = firings.entrySlots.subarray(firings.bounds.items[run], firings.bounds.items[run + 1]);
    const at = entries.indexOf(slot);
    if (at < 0) continue;
    const entry = firings.entryValues[firings.bounds.items[run] + at];
    const family: Family = firings.families.items[run];
    const rule = firings.rules.items[run];
    const key = matcher.layout.rule(rule);
    if (family !== Family.Listed) fired.push({ family, rule, confidence: entry, value: 0 });
    else
      fired.push({
        family,
        rule,
        confidence: model.confidences[rule],
        value: weights[key] + weights[key + 1] * logCount(entry),
      });
  }
  // A top confidence belongs to the rule that has it. The sum is shared in proportion to confidence.
  for (const [family, rules] of groupBy(fired, (part) => part.family)) {
    const worth = (summary: number): number => {
      const i = family * Summary.PerFamily + summary;
      const at = slot * Summary.PerCandidate + i;
      return weights[2 * i] * firings.summaries[at] + weights[2 * i + 1] * logScale(firings.summaryBits[at]);
    };
    const total = rules.reduce((sum, { confidence }) => sum + confidence, 0);
    rules.sort((a, b) => b.confidence - a.confidence);
    rules.forEach(
      (rule, place) =>
        (rule.value +=
          (place < Summary.Sum ? worth(place) : 0) + (total && (worth(Summary.Sum) * rule.confidence) / total)),
    );
  }
  return fired.map(({ family, rule, confidence, value }): ScorePart => ({
    kind: 'rule',
    value,
    confidence: confidence || undefined,
    ...(family === Family.Listed
      ? listedRule(matcher.world, model, rule, matcher.source, target)
      : constantRule(matcher.world, family, rule, [matcher.source, model.directed, target])),
  }));
}

export type Grounded = { clause: Clause; ground: () => FactIds[] };

export function listedRule(world: World, model: RelationModel, rule: number, source: number, target: number): Grounded {
  const clause = clauseOfBody(model.bodies[rule], model.directed);
  const ground = (): FactIds[] => {
    const [atom] = clause.head;
    const [head, , tail] = factOfEdge(source, model.directed, target);
    const join = new Join(world, clause, { present: clause.body, given: [atom.head, atom.tail] });
    let facts: FactIds[] = [];
    join.bindAtom(atom, head, tail);
    join.run((slots) => {
      facts = clause.body
        .filter(({ relation }) => relation >= 0)
        .map((own) => [slots[own.head], own.relation, slots[own.tail]]);
      join.stop();
    });
    return facts;
  };
  return { clause, ground };
}

/** Its facts are the one that makes it fire, then those of another entity for which it holds. */
export function constantRule(world: World, family: Family, body: number, [source, asked, target]: FactIds): Grounded {
  const graph = world.evidence;
  const [own, named] = family === Family.Peer ? [source, target] : [target, source];
  const directed: Directed = family === Family.Peer ? asked : reversed(asked);
  const [shared, step] = [graph.sourceOf(body), reversed(graph.directedOf(body))];
  const clause = {
    head: [atomOfEdge(0, directed, 1)],
    body: [atomOfEdge(0, step, 2)],
    variableCount: 1,
    constants: [named, shared],
    distinct: true,
  };
  const ground = (): FactIds[] => {
    // An entity with few facts makes the more telling precedent.
    const example = graph
      .neighbours(shared, reversed(step))
      .subarray(0, MOST_PRECEDENTS)
      .filter(
        (other) =>
          other !== own &&
          other !== named &&
          graph.hasEdge(other, directed, named) &&
          !world.hidesEdge(other, directed, named),
      )
      .sort((a, b) => graph.degree(a) - graph.degree(b) || a - b)
      .at(0);
    const precedent =
      example === undefined ? [] : [factOfEdge(example, step, shared), factOfEdge(example, directed, named)];
    return [factOfEdge(own, step, shared), ...precedent];
  };
  return { clause, ground };
}

function priorParts({ matcher, weights }: RuleScorer, target: number, isHidden: boolean): ScorePart[] {
  const { graph, directed, firings } = matcher;
  if (target === matcher.source) return [{ kind: 'self', value: weights[Common.Self] }];
  const priors = new Float64Array(Common.Count);
  matcher.priors(target, isHidden ? 1 : 0, priors);
  const worth = (...keys: Common[]): number => keys.reduce((sum, key) => sum + weights[key] * priors[key], 0);
  const parts: ScorePart[] = [
    { kind: 'popularity', value: worth(Common.HasOne, Common.HasSeveral, Common.LogUses) },
    { kind: 'degree', value: worth(Common.LogDegree) },
    { kind: 'linked', value: matcher.linked.view().includes(firings.slotOf(target)) ? weights[Common.Linked] : 0 },
  ];
  for (let group = graph.firstGroup(target); group < graph.firstGroup(target + 1); group++) {
    const step = graph.directedOf(group);
    if (step === reversed(directed)) continue;
    const head = [{ relation: relationOf(directed), head: 0, tail: 1 }];
    parts.push({
      kind: 'role',
      value: weights[roleKey(step)],
      clause: {
        head,
        body: [atomOfEdge(isBackward(directed) ? 0 : 1, step, 2)],
        variableCount: 3,
        constants: [],
        distinct: false,
      },
      ground: () => [factOfEdge(target, step, graph.targets[graph.firstEdge(group)])],
    });
  }
  return parts;
}
