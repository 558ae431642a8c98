import type { Queries, Ranked } from '../evaluation/ranks.js';
import { FactList } from '../graph/fact-list.js';
import { Graph } from '../graph/graph.js';
import { finiteWeights } from '../inference/search-state.js';
import { rankByMap } from '../parallel/tasks.js';
import type { MarkovModel } from '../scoring/model.js';
import type { Context } from './context.js';
import type { Dataset } from './dataset.js';
import { findMap, type SearchSummary } from './infer.js';
import { COMMON, SEARCH } from './option-table.js';
import { bindProgram, checkWeights, type Program } from './program.js';
import { pick, settle } from './settings.js';

const STORED = { ...SEARCH, seed: COMMON.seed };

/** A Markov model with its MAP world on a dataset's training facts. */
export class AppliedMarkov {
  readonly program: Program;
  readonly inferred: FactList;
  readonly search: SearchSummary;

  constructor(
    private readonly dataset: Dataset,
    model: MarkovModel,
    private readonly context: Context,
  ) {
    const settings = settle(STORED, pick(STORED, model.settings));
    checkWeights(model.rules);
    this.program = bindProgram(dataset, dataset.content.names.fork(), model.rules, settings, context.progress);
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

  get names(): Program['names'] {
    return this.program.names;
  }
}
