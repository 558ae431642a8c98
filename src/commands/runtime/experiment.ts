import { load } from '../../data/load.js';
import type { EVALUATION } from '../../evaluation/options.js';
import { requireHeldOut, sharesOf, splitDataset, SPLITTING } from '../../graph/dataset-split.js';
import type { Dataset } from '../../graph/dataset.js';
import type { COMMON } from '../../parallel/options.js';
import { InputError } from '../../support/errors.js';
import { type GivenOptions, warnOfIdle } from '../../support/idle-options.js';
import type { Settings } from '../../support/options.js';
import { listed } from '../../support/wording.js';
import type { RUNNING } from '../options.js';

/** What `run` learns from, and what it is judged on. */
export interface Experiment {
  training: Dataset;
  judged: Dataset;
  split: 'valid' | 'test';
  /** Where plain facts were split: the shares that were held out. */
  shares?: { validShare: number; testShare: number };
}

type ExperimentOptions = typeof SPLITTING & typeof EVALUATION & typeof COMMON & Pick<typeof RUNNING, 'inference'>;

/** A benchmark keeps its own parts, and plain facts are split. With `inference`, another graph is the judge. */
export async function experimentOf(
  given: Dataset,
  settings: Settings<ExperimentOptions>,
  options: GivenOptions,
): Promise<Experiment> {
  if (settings.inference !== undefined) {
    warnOfIdle(options, [...Object.keys(SPLITTING), 'split'], '--inference names the facts to rank');
    const other = await load(settings.inference, { progress: options.progress });
    if (!other.hasHeldOut)
      throw new InputError(
        'there are no valid or test facts to rank',
        'Name a folder with train, valid and test files.',
        { file: settings.inference },
      );
    const unknown = [...other.content.names.relations].filter((name) => given.trainingNames().relations.find(name) < 0);
    if (unknown.length > 0)
      options.progress?.warn(
        `${settings.inference}: no rules are learned for ${listed(unknown)}, which the training facts lack.`,
      );
    return { training: given, judged: other.heldOutAsTest(), split: 'test' };
  }
  const shares = given.hasHeldOut ? undefined : sharesOf(given, settings);
  if (!shares) warnOfIdle(options, SPLITTING, 'the data has its own held-out facts');
  const training = shares ? splitDataset(given, { ...shares, progress: options.progress }, settings.seed) : given;
  requireHeldOut(training, settings.split);
  return { training, judged: training, split: settings.split, shares };
}
