import type { Queries, Ranked } from '../evaluation/ranks.js';
import { type Dataset, PARTS } from '../graph/dataset.js';
import { type FactIds, FactList } from '../graph/fact-list.js';
import { Graph } from '../graph/graph.js';
import { type Fact, requireName } from '../graph/vocabulary.js';
import { World } from '../graph/world.js';
import { COMMON } from '../parallel/options.js';
import type { Context } from '../parallel/runner.js';
import { premises } from '../rules/binding.js';
import { Display } from '../rules/display.js';
import type { Contribution } from '../rules/reason.js';
import type { SearchSummary } from '../search/budget.js';
import { HARD_WEIGHT } from '../search/constants.js';
import { SEARCH } from '../search/options.js';
import { finiteWeights } from '../search/search-state.js';
import { checkWeights } from '../search/sparse/rule-checks.js';
import { Violations } from '../search/sparse/violations.js';
import { countBy } from '../support/lists.js';
import { sigmoid } from '../support/numeric.js';
import { pick, settle } from '../support/options.js';
import { bindToGraph, type BoundRules } from './bound-rules.js';
import { findMap } from './map-inference.js';
import type { MarkovModel } from './model.js';
import { rankByMap } from './tasks.js';

const STORED = { ...SEARCH, seed: COMMON.seed };

/** A Markov model with its MAP world on a dataset's training facts. */
export class AppliedMarkov {
  readonly program: BoundRules;
  readonly inferred: FactList;
  readonly search: SearchSummary;
  private violations: Violations | undefined;

  constructor(
    private readonly dataset: Dataset,
    model: MarkovModel,
    private readonly context: Context,
  ) {
    const settings = settle(STORED, pick(STORED, model.settings));
    checkWeights(model.rules);
    this.program = bindToGraph(dataset, dataset.content.names.fork(), model.rules, settings, context.progress);
    ({ inferred: this.inferred, summary: this.search } = findMap(this.program, settings, context.progress));
  }

  rank(queries: Queries[], known: Graph, top: number): Promise<Ranked[]> {
    const { evidence, clauses } = this.program;
    const map = Graph.of(
      FactList.concat(this.dataset.content.train, this.inferred),
      evidence.entityCount,
      evidence.relationCount,
    );
    return this.context.runner.run(rankByMap, {
      label: 'Ranking',
      graphs: [map, known],
      shared: { clauses, weights: finiteWeights(clauses), top },
      inputs: queries,
      size: ({ sources }) => sources.length,
    });
  }

  /** The atoms that MAP made true and that no part of the data holds. Their reasons are the groundings that they satisfy. */
  newFacts(relation?: string[]): { facts: FactList; reasonsOf: (position: number, count: number) => Contribution[] } {
    const { names } = this.program;
    const known = this.dataset.graph(names, ...PARTS);
    const wanted = relation?.map((name) => requireName(names, 'relation', name));
    const fresh = this.inferred.filter(
      (head, own, tail) => !known.has(head, own, tail) && (wanted?.includes(own) ?? true),
    );
    const reasonsOf = (i: number, count: number): Contribution[] =>
      this.groundings([fresh.head(i), fresh.relation(i), fresh.tail(i)], false)
        .sort((a, b) => b.value - a.value)
        .slice(0, count);
    return { facts: fresh, reasonsOf };
  }

  /** What changes if a fact is true and not false, with every other atom as MAP has it. The score is the cost that this saves. */
  explain(given: Fact): Fact & {
    score: number;
    probability: number;
    recorded: boolean;
    inferred: boolean;
    contributions: Contribution[];
  } {
    const { names, evidence } = this.program;
    const fact: FactIds = [
      requireName(names, 'entity', given.head),
      requireName(names, 'relation', given.relation),
      requireName(names, 'entity', given.tail),
    ];
    const contributions = [false, true]
      .flatMap((value) => this.groundings(fact, value))
      .sort((a, b) => Math.abs(b.value) - Math.abs(a.value));
    const [score, recorded] = [contributions.reduce((sum, { value }) => sum + value, 0), evidence.has(...fact)];
    return {
      ...names.fact(...fact),
      score,
      probability: sigmoid(score),
      recorded,
      inferred: !recorded && this.inMap.world.isTrue(...fact),
      contributions,
    };
  }

  /** By rule, the groundings that are violated while a fact has this value. Those that its truth would violate count against it. */
  private groundings(fact: FactIds, value: boolean): Contribution[] {
    const [{ names, clauses, ruleSet }, violations, display] = [this.program, this.inMap, new Display(this.dataset)];
    const [examples, found] = [new Map<number, Fact[]>(), new Map<number, number>()];
    violations.around(
      ...fact,
      value,
      (clause, count) => countBy(found, clause, count),
      (slots) => {
        if (!examples.has(violations.clause))
          examples.set(violations.clause, premises(clauses[violations.clause].body, slots, names));
      },
    );
    return Array.from(found, ([clause, groundings]) => {
      const [rule, facts] = [ruleSet.rules[clause], examples.get(clause) ?? []];
      const weight = Math.min(clauses[clause].weight, HARD_WEIGHT);
      return {
        value: (value ? -weight : weight) * groundings,
        rule: display.rule(rule),
        facts,
        because: display.facts(facts),
        confidence: rule.confidence,
        groundings,
      };
    });
  }

  private get inMap(): Violations {
    if (this.violations) return this.violations;
    const world = new World(this.program.evidence);
    this.inferred.forEach((head, own, tail) => world.overlay.flip(world.overlay.atom(head, own, tail)));
    return (this.violations = new Violations(world, this.program.clauses));
  }

  get names(): BoundRules['names'] {
    return this.program.names;
  }
}
