import { asProgram } from '../../mln/language/bound-program.js';
import type { Evidence } from '../../mln/language/evidence.js';
import type { Program } from '../../mln/language/formula.js';
import { type CrossValidation, leaveOneOut } from '../../mln/learning/cross-validation.js';
import { TrainingSet } from '../../mln/learning/training-set.js';
import { LEARN_PROGRAM_OPTIONS } from '../../mln/options.js';
import type { RuleSet } from '../../rules/rule.js';
import { InputError } from '../../support/errors.js';
import { settle } from '../../support/options.js';
import { silent } from '../../support/progress.js';
import type { LearnProgramOptions } from './learn-program.js';
import { withContext, withoutBars } from '../runtime/context.js';
import { warnOfIdleInProgram } from '../runtime/idle-options.js';

/** Leaves out each database in turn, learns on the others, and scores the query atoms of the one left out. */
export async function crossValidate(
  databases: Evidence[],
  rules: Program | RuleSet,
  options: LearnProgramOptions,
): Promise<CrossValidation> {
  const settings = settle(LEARN_PROGRAM_OPTIONS, options);
  if (databases.length < 2 || !settings.query)
    throw new InputError(
      'cross-validation needs --query and two or more databases',
      'Name one .db file or folder for each fold.',
    );
  const progress = options.progress ?? silent;
  const set = new TrainingSet(asProgram(rules, databases, { ...settings, progress }), databases, settings, progress);
  const result = await withContext(withoutBars(options), (context) => leaveOneOut(set, settings, context, progress));
  warnOfIdleInProgram(options, result);
  return result;
}
