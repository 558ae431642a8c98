import { magnitudesOf } from '../../graph/attributes.js';
import type { Dataset } from '../../graph/dataset.js';
import { relationOf } from '../../graph/direction.js';
import type { FactList } from '../../graph/fact-list.js';
import type { Graph } from '../../graph/graph.js';
import type { Vocabulary } from '../../graph/vocabulary.js';
import { Display } from '../../rules/display.js';
import type { Rule } from '../../rules/rule.js';
import { InputError, suggestion } from '../../support/errors.js';
import { rounded } from '../../support/numeric.js';
import { Checks } from './checks.js';
import type { Violation } from './constraints.js';
import { learnConstraints, type LearnedConstraint } from './learn-constraints.js';
import { type Limit, marginalsUnder } from './marginals.js';

/** The constraints that check facts one at a time: those that were learned, and the user's that are no clauses. */
export class Screen {
  readonly learned: LearnedConstraint[];
  private readonly checks: Checks;
  private readonly recorded: Graph;
  private readonly display: Display;

  /** The names must be final. */
  constructor(
    dataset: Dataset,
    private readonly names: Vocabulary,
    private readonly own: Rule[],
    { learns, useValues }: { learns: boolean; useValues: boolean },
  ) {
    const magnitudes = magnitudesOf(dataset.content.attributes, names.entities);
    this.recorded = dataset.instanceGraph(names);
    this.learned = learns ? learnConstraints(dataset, this.recorded, names, useValues ? magnitudes : []) : [];
    for (const { order, line } of own) {
      const unknown =
        order &&
        [order.earlier, order.later].find(
          ({ relation = '' }) => !magnitudes.some(({ property }) => property === names.expand(relation)),
        );
      if (unknown)
        throw new InputError(
          `the data has no numbers or dates under "${unknown.relation}"`,
          `${suggestion(
            unknown.relation ?? '',
            magnitudes.map(({ property }) => property),
          )}Only such properties can be compared.`,
          { line },
        );
    }

    this.checks = new Checks([...this.learned, ...own], this.recorded, names, magnitudes);
    this.display = new Display(dataset);
  }

  get size(): number {
    return this.learned.length + this.own.length;
  }

  /** The learned limits and exclusions, which candidates can break between them. */
  get joined(): Rule[] {
    return this.learned.filter(({ limit, head, order }) => limit?.most === 1 || (head.length === 0 && !order));
  }

  get limits(): Omit<Limit, 'ceiling'>[] {
    return this.learned.flatMap(({ limit }) => limit ?? []);
  }

  marginals(
    candidates: FactList,
    priors: Float64Array,
    evidence: Graph,
    ceilingOf: (relation: number) => number,
  ): Float64Array {
    const breaches = priors.map(
      (_, i) => this.checks.breachOf(candidates.head(i), candidates.relation(i), candidates.tail(i))?.weight ?? 0,
    );
    return marginalsUnder(
      candidates,
      priors,
      breaches,
      this.limits.map((limit) => ({ ...limit, ceiling: ceilingOf(relationOf(limit.directed)) })),
      evidence,
    );
  }

  /** Where the recorded facts break a constraint, the weightiest first. */
  violations(): Violation[] {
    const found = new Map<string, { weight: number; violation: Violation }>();
    if (this.size === 0) return [];
    this.recorded.facts().forEach((head, relation, tail) => {
      const breach = this.checks.breachOf(head, relation, tail);
      if (!breach) return;
      const rule: Rule & { origin?: string } = breach.rule;
      const facts = breach.facts.map((ids) => this.names.fact(...ids));
      const values = breach.values ? ` (${breach.values.map((value) => rounded(value, 2)).join(' against ')})` : '';
      const constraint = rule.origin ?? this.display.rule(rule);
      const learned = rule.origin === undefined ? undefined : { holds: rule.support ?? 0, cases: rule.bodySize ?? 0 };
      const key = `${constraint} ${breach.facts.map(String).sort().join(' ')}`;
      if (!found.has(key))
        found.set(key, {
          weight: breach.weight,
          violation: { constraint, facts, because: this.display.facts(facts) + values, ...(learned && { learned }) },
        });
    });
    return [...found.values()].sort((a, b) => Math.sign(b.weight - a.weight) || 0).map(({ violation }) => violation);
  }
}
