import type { RuleModel } from '../rules/rule-model.js';

/** A Markov logic network with one weight a rule, applied by MAP inference. */
export interface MarkovModel extends RuleModel {
  scorer: 'mln4kb';
}
