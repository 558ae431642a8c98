import { asProgram } from '../../mln/language/bound-program.js';
import type { Evidence } from '../../mln/language/evidence.js';
import type { Program } from '../../mln/language/formula.js';
import { fitProgram, type LearnedProgram } from '../../mln/learning/fit-program.js';
import { TrainingSet } from '../../mln/learning/training-set.js';
import { LEARN_PROGRAM_OPTIONS } from '../../mln/options.js';
import type { RuleSet } from '../../rules/rule.js';
import { InputError } from '../../support/errors.js';
import { type Options, settle } from '../../support/options.js';
import { silent } from '../../support/progress.js';
import { warnOfIdleInProgram } from '../runtime/idle-options.js';

export type LearnProgramOptions = Options<typeof LEARN_PROGRAM_OPTIONS>;

/** Learns the weights of a program. Each database is an independent world, in which an unlisted atom is false. */
export function learnProgram(
  databases: Evidence[],
  rules: Program | RuleSet,
  options: LearnProgramOptions = {},
): LearnedProgram {
  const settings = settle(LEARN_PROGRAM_OPTIONS, options);
  const progress = options.progress ?? silent;
  if (databases.length === 0) throw new InputError('no training database was given', 'Name one or more .db files.');
  const set = new TrainingSet(asProgram(rules, databases, { ...settings, progress }), databases, settings, progress);
  const { weights, ...learned } = fitProgram(set, set.databases, settings, progress);
  warnOfIdleInProgram(options, learned);
  return { program: set.weighted(weights, learned.method === 'lifted' ? 15 : 6), ...learned };
}
