import type { Queries, Ranked } from '../evaluation/ranks.js';
import { type Dataset, PARTS } from '../graph/dataset.js';
import { FactList } from '../graph/fact-list.js';
import { Graph } from '../graph/graph.js';
import { requireName } from '../graph/vocabulary.js';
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
    const { names, clauses, ruleSet, evidence } = this.program;
    const known = this.dataset.graph(names, ...PARTS);
    const wanted = relation?.map((name) => requireName(names, 'relation', name));
    const fresh = this.inferred.filter(
      (head, own, tail) => !known.has(head, own, tail) && (wanted?.includes(own) ?? true),
    );
    const world = new World(evidence);
    this.inferred.forEach((head, own, tail) => world.overlay.flip(world.overlay.atom(head, own, tail)));
    const violations = new Violations(world, clauses);
    const display = new Display(this.dataset);
    const reasonsOf = (i: number, count: number): Contribution[] => {
      const found = new Map<number, Contribution>();
      violations.around(
        fresh.head(i),
        fresh.relation(i),
        fresh.tail(i),
        false,
        () => {},
        (slots) => {
          const { body, weight } = clauses[violations.clause];
          const facts = premises(body, slots, names);
          const rule = ruleSet.rules[violations.clause];
          const value = Math.min(weight, HARD_WEIGHT) + (found.get(violations.clause)?.value ?? 0);
          found.set(violations.clause, {
            value,
            rule: display.rule(rule),
            facts,
            because: display.facts(facts),
            confidence: rule.confidence,
          });
        },
      );
      return [...found.values()].sort((a, b) => b.value - a.value).slice(0, count);
    };
    return { facts: fresh, reasonsOf };
  }

  get names(): BoundRules['names'] {
    return this.program.names;
  }
}
