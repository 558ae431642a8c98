import type { RuleModel } from '../rules/rule-model.js';

/** The weights, other than those of rules, for the queries that ask for one end of one relation. */
export interface QueryWeights {
  relation: string;
  ask: 'head' | 'tail';
  /** In the order of the model's `features`. */
  common: number[];
  /** In pairs: twice a position in the model's `relations` (plus 1 for being its tail), and a weight. */
  roles: number[];
}

/** The default model: a log-linear score for each candidate of a query (docs/ranking.md). */
export interface RankerModel extends RuleModel {
  scorer: 'ranking';
  /** @internal */
  features: string[];
  /** @internal The common weights of a relation that has none of its own. */
  shared: number[];
  /** @internal */
  relations: string[];
  /** @internal */
  queries: QueryWeights[];
}
