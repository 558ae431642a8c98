// An option that was given and can have no effect gets a warning. Each function here knows one kind of work.
import type { Model } from '../../completion/model.js';
import { COMPLETING, CONSTRAINING } from '../../completion/options.js';
import type { Inference } from '../../mln/inference/result.js';
import { SAMPLING } from '../../mln/options.js';
import { MINING } from '../../mln4kb/options.js';
import { DESCENT, PROBABILITY } from '../../optimize/options.js';
import { RANKING, RERANKING, VALUES } from '../../ranker/options.js';
import { type GivenOptions, warnOfIdle } from '../../support/idle-options.js';
import { MARKOV_ONLY, RUNNING } from '../options.js';

export function warnOfIdleSeed(given: GivenOptions): void {
  warnOfIdle(given, ['seed'], 'nothing is drawn at random here');
}

export function warnOfIdleLearning(
  given: GivenOptions & { method?: string },
  scorer: Model['scorer'],
  hasRules: boolean,
): void {
  if (scorer === 'ranking') {
    warnOfIdle(given, MARKOV_ONLY, 'the ranking model is learned; --preset mln4kb learns Markov logic');
    if (hasRules) warnOfIdle(given, ['pathLength', 'paths', 'pathWork'], 'rules were given, and none is mined');
    return;
  }
  warnOfIdle(given, { ...RANKING, ...RERANKING, ...VALUES }, 'the mln4kb model is learned');
  if (hasRules) warnOfIdle(given, MINING, 'rules were given, and none is mined');
  if (given.method !== 'pu') warnOfIdle(given, PROBABILITY, 'of the mln4kb methods only pu takes it');
  if (given.method === 'vp')
    warnOfIdle(given, ['negativeSamples', 'negativeSampling'], 'the perceptron draws no absent atoms');
}

export function warnOfIdleWithModel(given: GivenOptions): void {
  warnOfIdle(given, { ...RANKING, ...VALUES, ...DESCENT }, 'a model was given, and none is learned');
}

export function warnOfIdleInMap(given: GivenOptions): void {
  const idle = Object.keys({ ...COMPLETING, ...CONSTRAINING }).filter(
    (key) => !['top', 'relation', 'reasons'].includes(key),
  );
  warnOfIdle(given, idle, 'an mln4kb model completes by MAP inference');
}

export function warnOfIdleInference(given: GivenOptions, { engine, method }: Inference): void {
  if (method !== 'walksat') warnOfIdle(given, ['flips', 'noise', 'restarts', 'timeLimit'], `the method is ${method}`);
  if (method !== 'gibbs' && method !== 'mcsat') warnOfIdle(given, SAMPLING, `the method is ${method}`);
  if (method === 'lifted') warnOfIdle(given, ['engine'], 'lifting needs none');
  if (method === 'lifted' || method === 'exact') warnOfIdleSeed(given);
  if (engine !== 'junction-tree') warnOfIdle(given, ['iBound'], `the ${engine} engine is exact`);
}

export function warnOfIdleInProgram(
  given: GivenOptions,
  { method, approximate }: { method: string; approximate: boolean },
): void {
  const idle = [
    ...(method === 'vp' || method === 'cd' ? [] : ['learningRate', 'perWeightRates']),
    ...(['vp', 'cd', 'scg'].includes(method) ? [] : ['plainRates']),
    ...(method === 'pll' || method === 'lifted' ? ['samples'] : []),
    ...(method === 'lifted' ? ['epochs', 'engine'] : []),
  ];
  warnOfIdle(given, idle, `the method is ${method}`);
  if (!approximate) warnOfIdle(given, ['iBound'], 'exact counts were within reach');
}

export function warnOfIdleSkipped(given: GivenOptions): void {
  warnOfIdle(given, { ...COMPLETING, ...CONSTRAINING, constraints: RUNNING.constraints }, 'completion is skipped');
}
