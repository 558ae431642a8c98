import { Dataset } from '../../graph/dataset.js';
import { countFormulas, type Counts } from '../../mln/count-formulas.js';
import { type Evidence, evidenceOf } from '../../mln/language/evidence.js';
import type { Program } from '../../mln/language/formula.js';
import { COUNT_OPTIONS } from '../../mln/options.js';
import type { RuleSet } from '../../rules/rule.js';
import { warnOfIdle } from '../../support/idle-options.js';
import { type Options, settle } from '../../support/options.js';
import { silent } from '../../support/progress.js';
import { warnOfIdleSeed } from '../runtime/idle-options.js';

export type CountOptions = Options<typeof COUNT_OPTIONS>;

/** Counts each formula's groundings in the world where just the listed atoms are true. */
export function count(data: Dataset | Evidence, rules: Program | RuleSet, options: CountOptions = {}): Counts {
  const settings = settle(COUNT_OPTIONS, options);
  warnOfIdleSeed(options);
  const counts = countFormulas(
    data instanceof Dataset ? evidenceOf(data) : data,
    rules,
    settings,
    options.progress ?? silent,
  );
  if (!counts.formulas.some(({ approximate }) => approximate))
    warnOfIdle(options, ['iBound'], 'every count is exact within it');
  return counts;
}
