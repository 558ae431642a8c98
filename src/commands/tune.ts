import { requireHeldOut, SPLITTING } from '../graph/dataset-split.js';
import type { Dataset } from '../graph/dataset.js';
import { DESCENT } from '../optimize/options.js';
import { COMMON, DISTRIBUTION_OPTIONS } from '../parallel/options.js';
import { RANKING, TUNING, VALUES } from '../ranker/options.js';
import { tuneRanker, type Tuning } from '../ranker/training/tuning.js';
import { warnOfIdle } from '../support/idle-options.js';
import { type Options, pick, settle } from '../support/options.js';
import { silent } from '../support/progress.js';
import { withContext, withoutBars } from './runtime/context.js';
import { split, SPLIT_OPTIONS } from './split.js';

export const TUNE_OPTIONS = {
  ...TUNING,
  ...VALUES,
  ...RANKING,
  ...DESCENT,
  ...SPLITTING,
  ...COMMON,
  ...DISTRIBUTION_OPTIONS,
};
export type TuneOptions = Options<typeof TUNE_OPTIONS>;

/** Searches the default model's settings on the validation facts. Test facts are not even a filter. A given setting stays fixed. */
export async function tune(given: Dataset, options: TuneOptions = {}): Promise<Tuning> {
  const settings = settle(TUNE_OPTIONS, options);
  const parts = given.hasHeldOut ? given : split(given, pick(SPLIT_OPTIONS, settings));
  if (given.hasHeldOut) warnOfIdle(options, SPLITTING, 'the data has its own held-out facts');
  requireHeldOut(parts, 'valid');
  const dataset = parts.withoutTest();
  // The seed and the shares decide the split, so `run` needs them to reproduce a trial.
  const fixed = pick(
    { ...RANKING, ...VALUES, ...DESCENT, seed: COMMON.seed, ...(!given.hasHeldOut && SPLITTING) },
    options,
  );
  return withContext(withoutBars(options), (context) =>
    tuneRanker(dataset, settings, fixed, context, options.progress ?? silent),
  );
}
