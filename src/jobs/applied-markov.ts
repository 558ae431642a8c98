import { Violations } from '../counting/violations.js';
import type { Queries, Ranked } from '../evaluation/ranks.js';
import { FactList } from '../graph/fact-list.js';
import { Graph } from '../graph/graph.js';
import { World } from '../graph/world.js';
import { finiteWeights, HARD_WEIGHT } from '../inference/search-state.js';
import { premises } from '../logic/binding.js';
import { rankByMap } from '../parallel/tasks.js';
import type { MarkovModel } from '../scoring/model.js';
import type { Explained } from './complete.js';
import type { Context } from './context.js';
import { PARTS } from './data-files.js';
import type { Dataset } from './dataset.js';
import { Display } from './display.js';
import { type Contribution, lineOf } from './explainer.js';
import { findMap, type SearchSummary, withoutTime } from './map-search.js';
import { requireName } from './names.js';
import { COMMON, type COMPLETING, SEARCH } from './option-table.js';
import { bindToGraph, checkWeights, type BoundRules } from './bound-rules.js';
import { pick, type Settings, settle } from './settings.js';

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
  complete({ relation, top, reasons }: Settings<typeof COMPLETING>): Explained {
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
    const facts = Array.from({ length: Math.min(fresh.size, top ?? Infinity) }, (_, i) => ({
      ...names.fact(fresh.head(i), fresh.relation(i), fresh.tail(i)),
      probability: 1,
      ...(reasons && { reason: lineOf(reasonsOf(i, 1)[0]) }),
    }));
    return {
      completion: {
        facts,
        rejected: 0,
        passedOver: 0,
        constraints: 0,
        violations: [],
        search: withoutTime(this.search),
      },
      reasonsOf,
    };
  }

  get names(): BoundRules['names'] {
    return this.program.names;
  }
}
