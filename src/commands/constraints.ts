import { Constraints } from '../completion/constraints/constraints.js';
import type { LearnedConstraint } from '../completion/constraints/learn-constraints.js';
import type { Dataset } from '../graph/dataset.js';
import { COMMON } from '../parallel/options.js';
import { VALUES } from '../ranker/options.js';
import { type Options, settle } from '../support/options.js';
import { silent } from '../support/progress.js';
import { warnOfIdleSeed } from './runtime/idle-options.js';

export const CONSTRAINTS_OPTIONS = { ...VALUES, ...COMMON };
export type ConstraintsOptions = Options<typeof CONSTRAINTS_OPTIONS>;

/** What never happens in the training facts, as soft rules with their counts. `complete` and `audit` take them back. */
export function constraints(
  dataset: Dataset,
  options: ConstraintsOptions = {},
): { rules: LearnedConstraint[]; variables: 'shared' } {
  const { values } = settle(CONSTRAINTS_OPTIONS, options);
  warnOfIdleSeed(options);
  const learned = new Constraints(
    dataset,
    dataset.content.names.fork(),
    undefined,
    { schema: false, values },
    silent,
  ).learn();
  return { rules: learned.map(({ rule }) => rule), variables: 'shared' };
}
