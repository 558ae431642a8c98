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

/** What `run` learns from, and what it ranks. */
export interface Experiment {
  training: Dataset;
  tested: Dataset;
  split: 'valid' | 'test';
  /** What goes before the description of the protocol. */
  protocol: string;
  /** Where plain facts were split: the shares that were held out. */
  shares?: { validShare: number; testShare: number };
}

type ExperimentOptions = typeof SPLITTING & typeof EVALUATION & typeof COMMON & Pick<typeof RUNNING, 'inference'>;

/** A benchmark keeps its own parts, and plain facts are split. With `inference`, the facts of another graph are ranked. */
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
    const protocol = 'inductive, on another graph whose valid and test facts are all ranked: ';
    return { training: given, tested: other.heldOutAsTest(), split: 'test', protocol };
  }
  const shares = given.hasHeldOut ? undefined : sharesOf(given, settings);
  if (!shares) warnOfIdle(options, SPLITTING, 'the data has its own held-out facts');
  const training = shares ? splitDataset(given, { ...shares, progress: options.progress }, settings.seed) : given;
  requireHeldOut(training, settings.split);
  return { training, tested: training, split: settings.split, protocol: '', shares };
}
