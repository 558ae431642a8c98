import { Constraints, valuesIn } from '../completion/constraints/constraints.js';
import { restatesKey, type LearnedConstraint } from '../completion/constraints/learn-constraints.js';
import { CellJob } from '../completion/records/cell-job.js';
import { dependenciesOf } from '../completion/records/dependencies.js';
import type { Dataset } from '../graph/dataset.js';
import { COMMON } from '../parallel/options.js';
import { VALUES } from '../ranker/options.js';
import { type Options, settle } from '../support/options.js';
import { silent } from '../support/progress.js';

export const CONSTRAINTS_OPTIONS = { ...VALUES, ...COMMON };
export type ConstraintsOptions = Options<typeof CONSTRAINTS_OPTIONS>;

/** The dependencies between columns, and what never happens in the training facts, as soft rules with their counts. `complete` and `audit` take them back. */
export function constraints(
  dataset: Dataset,
  options: ConstraintsOptions = {},
): { rules: LearnedConstraint[]; variables: 'shared' } {
  const { values, seed } = settle(CONSTRAINTS_OPTIONS, options);
  const { names, tables } = dataset.content;
  const learned = new Constraints(dataset, names.fork(), undefined, { schema: false, values }, silent).learn();
  const job = new CellJob(dataset, seed);
  const questions = job
    .targets(undefined, ({ link }) => values || !!link)
    .flatMap((target) => (target.unfit ? [] : [job.planner.question(target, 'value')]));
  const dependencies = dependenciesOf(job, questions).filter(
    (rule) => values || valuesIn(dataset, [rule]).length === 0,
  );
  return {
    rules: [...dependencies, ...learned.map(({ rule }) => rule).filter((rule) => !restatesKey(rule, tables))],
    variables: 'shared',
  };
}
