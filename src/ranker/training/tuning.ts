// Searches the ranker's settings on the validation facts.
import { rankHeldOut } from '../../evaluation/protocol.js';
import type { Dataset } from '../../graph/dataset.js';
import type { Context } from '../../parallel/runner.js';
import { LONGEST_PATH } from '../../rules/path-trie.js';
import type { Settings, SettingValue } from '../../support/options.js';
import { type Progress, silent } from '../../support/progress.js';
import { AppliedRanker } from '../applied-ranker.js';
import { LEAST_TUNING_GAIN } from '../constants.js';
import { RANKING, type TUNING } from '../options.js';
import { learnRanker, type RankerOptions } from './learn-ranker.js';

export interface Trial {
  settings: Record<string, SettingValue>;
  /** On the validation facts. */
  mrr: number;
}

export interface Tuning {
  /** In the order tried. The first has the defaults. */
  trials: Trial[];
  best: Trial;
}

/** The settings that matter, the most telling first, with one step up and one down. */
const AXES: [key: string, up: (value: number) => number, down: (value: number) => number][] = [
  ['priorVariance', (v) => v * 4, (v) => v / 4],
  ['pathLength', (v) => Math.min(LONGEST_PATH, v + 1), (v) => Math.max(1, v - 1)],
  ['paths', (v) => Math.min(RANKING.paths.max, v * 3), (v) => Math.ceil(v / 3)],
  ['pathWork', (v) => v * 3, (v) => Math.max(RANKING.pathWork.min, Math.ceil(v / 3))],
  ['queries', (v) => Math.min(RANKING.queries.max, v * 3), (v) => Math.ceil(v / 3)],
  ['learningRate', (v) => v * 2, (v) => v / 2],
];

/** Coordinate search: each setting that is not `fixed` moves in a direction for as long as that helps. */
export async function tuneRanker(
  dataset: Dataset,
  settings: Omit<RankerOptions, 'rerank'> & Settings<typeof TUNING>,
  fixed: Trial['settings'],
  context: Context,
  progress: Progress,
): Promise<Tuning> {
  const step = progress.start('Tuning', settings.trials);
  const trials: Trial[] = [];
  const attempt = async (changes: Trial['settings']): Promise<Trial> => {
    // The second stage is fitted on the validation facts, so these could not judge it.
    const { model } = await learnRanker(dataset, undefined, { ...settings, ...changes, rerank: false }, context);
    const ranking = { split: 'valid', ties: 'mean', seed: settings.seed } as const;
    const { metrics } = await rankHeldOut(dataset, new AppliedRanker(dataset, model, context), ranking, {}, silent);
    const kept = {
      ...fixed,
      ...Object.fromEntries(AXES.map(([key]) => [key, model.settings[key]])),
    };
    step.advance();
    return trials[trials.push({ settings: kept, mrr: metrics.both.mrr }) - 1];
  };
  let best = await attempt({});
  for (let before; before !== best;) {
    before = best;
    for (const [key, ...moves] of AXES.filter(([own]) => !(own in fixed))) {
      for (const move of moves) {
        while (trials.length < settings.trials) {
          const next = { ...best.settings, [key]: move(Number(best.settings[key])) };
          if (trials.some((trial) => AXES.every(([own]) => trial.settings[own] === next[own]))) break;
          const trial = await attempt(next);
          if (trial.mrr < best.mrr + LEAST_TUNING_GAIN) break;
          best = trial;
        }
      }
    }
  }
  step.finish();
  return { trials, best };
}
