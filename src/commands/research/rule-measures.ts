// What the training facts say of each of some rules, with nothing learned.
import type { Graph } from '../../graph/graph.js';
import type { Vocabulary } from '../../graph/vocabulary.js';
import { World } from '../../graph/world.js';
import { conclusionsOf } from '../../ranker/explain/rule-counts.js';
import { bindRules } from '../../rules/binding.js';
import type { Clause } from '../../rules/clause.js';
import { Join } from '../../rules/join.js';
import { formatFormula } from '../../rules/rule-text.js';
import { isDefinite, type Rule, type RuleSet } from '../../rules/rule.js';

/** Of a rule that concludes no single atom. */
const MOST_GROUNDINGS = 1_000_000;

/** Of `cases` conclusions, the training facts hold `support`. For a rule that concludes no single atom, the cases are groundings of its body. */
export interface RuleSupport {
  support: number;
  cases: number;
  /** Absent for a rule that never fires. */
  confidence?: number;
  /** The number of an earlier rule that concludes just the same facts. */
  repeats?: number;
}

/** The rules are numbered from 1. */
export function supportsOf(ruleSet: RuleSet, graph: Graph, names: Vocabulary): RuleSupport[] {
  const earliest = new Map<string, number>();
  return bindRules(ruleSet, names).map((clause, i) => {
    const { support, cases, key } = countsOf(ruleSet.rules[i], clause, graph);
    const repeats = earliest.get(key);
    if (repeats === undefined && cases > 0) earliest.set(key, i + 1);
    return { support, cases, ...(cases > 0 && { confidence: support / cases }), repeats };
  });
}

function countsOf(rule: Rule, clause: Clause, graph: Graph): { support: number; cases: number; key: string } {
  if (isDefinite(rule)) {
    const { holds, cases, digest } = conclusionsOf(graph, clause);
    return { support: holds, cases, key: [clause.head[0].relation, cases, digest].join() };
  }
  const join = new Join(new World(graph), clause, { present: clause.body, given: [] });
  let [support, cases] = [0, 0];
  join.run((slots) => {
    support += Number(
      clause.head.some(({ head, relation, tail }) =>
        relation < 0 ? slots[head] === slots[tail] : graph.has(slots[head], relation, slots[tail]),
      ),
    );
    if (++cases === MOST_GROUNDINGS) join.stop();
  });
  // A denial holds wherever one of its conditions does and the others do not.
  if (clause.head.length > 0) return { support, cases, key: formatFormula(rule) };
  const places = Math.max(
    cases,
    ...clause.body.map(({ relation }) => (relation < 0 ? 0 : graph.relationSize(relation))),
  );
  return { support: places - cases, cases: places, key: formatFormula(rule) };
}
