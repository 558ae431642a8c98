import type { TrainingSummary } from '../graph/dataset.js';
import type { SettingValue } from '../support/options.js';
import type { RuleSet } from './rule.js';

/** What every model holds, whichever engine learned it. */
export interface RuleModel {
  rules: RuleSet;
  /** The settings that it was learned with, the seed among them. */
  settings: Record<string, SettingValue>;
  training: TrainingSummary;
  /** The mean loss in each epoch. */
  learningCurve: number[];
}
