// Searches the default model's settings on the validation facts. Test facts are not even used as a filter.
import { LONGEST_PATH } from '../counting/path-trie.js';
import type { SettingValue } from '../scoring/model.js';
import { silent } from '../support/progress.js';
import { AppliedRanking } from './applied-ranking.js';
import { withContext, withoutBars } from './context.js';
import type { Dataset } from './dataset.js';
import { EVALUATE_OPTIONS, measure, requireHeldOut } from './evaluate.js';
import { learnRanking } from './learn-ranking.js';
import { COMMON, DESCENT, RANKING, SPLITTING, TUNING, SPREADING } from './option-table.js';
import { type Options, pick, settle } from './settings.js';
import { split, SPLIT_OPTIONS } from './split.js';

export const TUNE_OPTIONS = { ...TUNING, ...RANKING, ...DESCENT, ...SPLITTING, ...COMMON, ...SPREADING };
export type TuneOptions = Options<typeof TUNE_OPTIONS>;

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

/** A gain smaller than this is noise, and not worth a costlier or stranger setting. */
const LEAST_GAIN = 5e-4;

/** Coordinate search: each setting moves in a direction for as long as that helps. A setting that is given stays fixed. */
export async function tune(given: Dataset, options: TuneOptions = {}): Promise<Tuning> {
  const settings = settle(TUNE_OPTIONS, options);
  const parts = given.hasHeldOut ? given : split(given, pick(SPLIT_OPTIONS, settings));
  requireHeldOut(parts, 'valid');
  const dataset = parts.withoutTest();
  return withContext(withoutBars(options), async (context) => {
    const step = (options.progress ?? silent).start('Tuning', settings.trials);
    const trials: Trial[] = [];
    const attempt = async (changes: Trial['settings']): Promise<Trial> => {
      const model = await learnRanking(dataset, undefined, { ...settings, ...changes }, context, false);
      const ranking = settle(EVALUATE_OPTIONS, { split: 'valid' });
      const { metrics } = await measure(dataset, new AppliedRanking(dataset, model, context), ranking, false, silent);
      const kept = {
        ...pick({ ...RANKING, ...DESCENT }, options),
        ...Object.fromEntries(AXES.map(([key]) => [key, model.settings[key]])),
      };
      step.advance();
      return trials[trials.push({ settings: kept, mrr: metrics.both.mrr }) - 1];
    };
    let best = await attempt({});
    for (let before; before !== best;) {
      before = best;
      for (const [key, ...moves] of AXES.filter(([own]) => !(own in pick(TUNE_OPTIONS, options)))) {
        for (const move of moves) {
          while (trials.length < settings.trials) {
            const next = { ...best.settings, [key]: move(Number(best.settings[key])) };
            if (trials.some((trial) => AXES.every(([own]) => trial.settings[own] === next[own]))) break;
            const trial = await attempt(next);
            if (trial.mrr < best.mrr + LEAST_GAIN) break;
            best = trial;
          }
        }
      }
    }
    step.finish();
    return { trials, best };
  });
}
