import { Dataset } from '../graph/dataset.js';
import { inferProgram, taskOf } from '../mln/inference/infer-program.js';
import type { Inference } from '../mln/inference/result.js';
import { type Evidence, evidenceOf } from '../mln/language/evidence.js';
import { isProgram, type Program } from '../mln/language/formula.js';
import { INFER_OPTIONS, type InferSettings, READING } from '../mln/options.js';
import { inferOnGraph } from '../mln4kb/map-inference.js';
import type { RuleSet } from '../rules/rule.js';
import { InputError } from '../support/errors.js';
import { warnOfIdle } from '../support/idle-options.js';
import { type Options, settle } from '../support/options.js';
import { silent } from '../support/progress.js';
import { suitsSparseMap } from './engine-choice.js';
import { withContext } from './runtime/context.js';
import { warnOfIdleInference } from './runtime/idle-options.js';
import { readQueries, withInfoRead } from './runtime/option-files.js';

export type InferOptions = Options<typeof INFER_OPTIONS>;

/** Finds the most probable world, or each atom's probability. The training facts of a dataset are its evidence. */
export async function infer(
  data: Dataset | Evidence,
  rules: Program | RuleSet,
  options: InferOptions = {},
): Promise<Inference> {
  const settings = await withInfoRead(settle(INFER_OPTIONS, options));
  if (taskOf(settings) === 'map' && (settings.redis !== undefined || settings.resume)) {
    throw new InputError(
      `MAP search is one task, and has no use for ${settings.resume ? '--resume' : '--redis'}`,
      'Leave it out, or ask for --task marginal.',
    );
  }
  if (!isProgram(rules) && rules.rules.some(({ ask, perLog }) => ask ?? perLog))
    options.progress?.warn(
      `${rules.file ?? 'The rules'}: these are a default model's, and their weights are no Markov logic weights, so what follows means little. "lacuna complete --model" is the command for them.`,
    );
  const inference = await inferBy(data, rules, settings, options);
  warnOfIdleInference(options, inference);
  return inference;
}

async function inferBy(
  data: Dataset | Evidence,
  rules: Program | RuleSet,
  settings: InferSettings,
  options: InferOptions,
): Promise<Inference> {
  if (data instanceof Dataset && !isProgram(rules) && suitsSparseMap(rules, settings)) {
    warnOfIdle(options, ['redisWait'], 'there is no --redis');
    warnOfIdle(options, READING, 'rules are clauses');
    const reason = 'the rules are over a graph, with no negative weight';
    return {
      ...inferOnGraph(data, rules, settings, options.progress ?? silent),
      engine: 'sparse',
      method: 'walksat',
      reason,
      approximate: false,
    };
  }
  const [evidence, queries] = [data instanceof Dataset ? evidenceOf(data) : data, await readQueries(settings.query)];
  return withContext(options, (context) => inferProgram(evidence, rules, queries, settings, context));
}
