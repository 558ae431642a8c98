import type { RuleSet } from '../logic/rule.js';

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

export type Model = MarkovModel;
