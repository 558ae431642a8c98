import type { Settings } from '../support/options.js';
import type { Progress } from '../support/progress.js';
import { Random } from '../support/random.js';
import { FEWEST_FLIPS, FEWEST_ROWS, FLIPS_PER_VIOLATION, MOST_VIOLATIONS, ROWS_PER_VIOLATION } from './constants.js';
import type { SEARCH } from './options.js';
import type { SearchState } from './search-state.js';
import { SparseState } from './sparse/sparse-state.js';
import { type TracePoint, walkSat, type WalkSettings } from './walksat.js';

export interface SearchSummary {
  /** The summed weight of the violated soft groundings. */
  cost: number;
  hardViolations: number;
  flips: number;
  /** The time of the search, finding the first violated groundings included. */
  seconds: number;
  trace: TracePoint[];
}

export type SearchSettings = Settings<typeof SEARCH> & { seed: number };

/** Leaves the state at the best world found. `effort` is as in `walkSettings`. */
export function search(
  state: SearchState,
  settings: SearchSettings,
  progress: Progress,
  started = performance.now(),
  effort = 1,
): SearchSummary {
  const step = progress.start('Searching', 1);
  const { flips, trace } = walkSat(state, walkSettings(state, settings, effort), new Random(settings.seed), step);
  step.finish();
  const seconds = (performance.now() - started) / 1000;
  return {
    cost: state instanceof SparseState ? state.exactCost() : state.cost,
    hardViolations: state.hardViolations,
    flips,
    seconds,
    trace,
  };
}

/** What may go into a file, which must be the same on every run. */
export function withoutTime({ cost, hardViolations, flips, trace }: SearchSummary): Omit<SearchSummary, 'seconds'> {
  return { cost, hardViolations, flips, trace };
}

/** `effort` scales the default budget, for a learner that searches many times. */
export function walkSettings(state: SearchState, settings: SearchSettings, effort = 1): WalkSettings {
  const { flips, noise, restarts, timeLimit } = settings;
  const violations = Math.min(state.repairable, MOST_VIOLATIONS);
  const deadline = performance.now() + 1000 * (timeLimit ?? Infinity);
  return {
    flips: flips ?? Math.max(effort * FEWEST_FLIPS, FLIPS_PER_VIOLATION * violations),
    work: flips === undefined ? effort * Math.max(FEWEST_ROWS, ROWS_PER_VIOLATION * violations) : Infinity,
    noise,
    restarts,
    expired: () => performance.now() >= deadline,
  };
}
