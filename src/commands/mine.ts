import type { Dataset } from '../graph/dataset.js';
import { mineRules } from '../mln4kb/mine-rules.js';
import { MINING } from '../mln4kb/options.js';
import { COMMON, DISTRIBUTION_OPTIONS } from '../parallel/options.js';
import type { RuleSet } from '../rules/rule.js';
import { type Options, settle } from '../support/options.js';
import { withContext } from './runtime/context.js';
import { warnOfIdleSeed } from './runtime/idle-options.js';

export const MINE_OPTIONS = { ...MINING, ...COMMON, ...DISTRIBUTION_OPTIONS };
export type MineOptions = Options<typeof MINE_OPTIONS>;

/** Finds every closed rule of the training facts that meets the thresholds. The defaults are AMIE's. */
export async function mine(dataset: Dataset, options: MineOptions = {}): Promise<RuleSet> {
  const settings = settle(MINE_OPTIONS, options);
  warnOfIdleSeed(options);
  return withContext(options, (context) => mineRules(dataset, settings, context));
}
