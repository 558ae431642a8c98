import type { RuleSet } from '../logic/rule.js';
import type { Calibration } from './calibration.js';

export type SettingValue = number | string | boolean | string[];

/** What identifies the facts that a model was learned from. */
export interface TrainingSummary {
  facts: number;
  entities: number;
  relations: number;
  sha256: string;
}

interface ModelBase {
  rules: RuleSet;
  /** The settings that it was learned with, the seed among them. */
  settings: Record<string, SettingValue>;
  training: TrainingSummary;
  /** The mean loss in each epoch. */
  learningCurve: number[];
}

/** A Markov logic network with one weight a rule, applied by MAP inference. */
export interface MarkovModel extends ModelBase {
  scorer: 'mln4kb';
}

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
export interface RankingModel extends ModelBase {
  scorer: 'ranking';
  /** @internal */
  features: string[];
  /** @internal The common weights of a relation that has none of its own. */
  shared: number[];
  /** @internal */
  relations: string[];
  /** @internal */
  queries: QueryWeights[];
  /** @internal */
  calibration: Calibration;
}

export type Model = MarkovModel | RankingModel;
