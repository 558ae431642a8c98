import type { Forest } from '../optimize/trees.js';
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
  /** @internal Absent where it was left out, and in format version 1. */
  secondStage?: SecondStage;
}

/** Boosted trees that correct the scores of the best few candidates. */
export interface SecondStage extends Forest {
  /** The names of the features, by the numbers that the trees use. */
  columns: string[];
  /** The part whose facts the trees were fitted on, and which therefore cannot judge them. */
  fittedOn: 'train' | 'valid';
}
