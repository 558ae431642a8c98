import type { FactList } from '../graph/fact-list.js';
import { World } from '../graph/world.js';
import type { SearchState } from '../inference/search-state.js';
import { SparseState } from '../inference/sparse-state.js';
import { type TracePoint, walkSat, type WalkSettings } from '../inference/walksat.js';
import type { Progress } from '../support/progress.js';
import { Random } from '../support/random.js';
import type { SEARCH } from './option-table.js';
import { type BoundRules, withinMemory } from './bound-rules.js';
import type { Settings } from './settings.js';

export interface SearchSummary {
  /** The summed weight of the violated soft groundings. */
  cost: number;
  hardViolations: number;
  flips: number;
  /** The time of the search, finding the first violated groundings included. */
  seconds: number;
  trace: TracePoint[];
}

/** @internal */
export type SearchSettings = Settings<typeof SEARCH> & { seed: number };

/** Without `flips`: this many for each grounding violated at the start, within a budget of rows that joins may try. */
const FLIPS_PER_VIOLATION = 10;
const FEWEST_FLIPS = 100_000;
const ROWS = 25e6;
/** Counted groundings may be astronomically many, while a flip repairs very many at once. */
const MOST_VIOLATIONS = 5e6;
const ROWS_PER_VIOLATION = 60;

/** @internal */
export function findMap(
  program: BoundRules,
  settings: SearchSettings,
  progress: Progress,
): { inferred: FactList; summary: SearchSummary } {
  const { evidence, falseFacts, open } = program;
  const started = performance.now();
  const world = new World(evidence);
  // A rule of weight 0 costs nothing, and would only draw the search away.
  const live = program.clauses.map((_, i) => i).filter((i) => program.clauses[i].weight > 0);
  const ruleSet = { ...program.ruleSet, rules: live.map((i) => program.ruleSet.rules[i]) };
  const problem = {
    world,
    clauses: live.map((i) => program.clauses[i]),
    isOpen: (head: number, relation: number, tail: number) =>
      open[relation] && (falseFacts.relationSize(relation) === 0 || !falseFacts.has(head, relation, tail)),
    maxFactsPerRelation: settings.maxFactsPerRelation ?? Infinity,
    maxBytes: settings.maxMemory * 2 ** 20,
  };
  return withinMemory(ruleSet, settings.maxMemory, () => {
    const step = progress.start('Finding violations', live.length);
    const state = new SparseState(problem, () => step.advance());
    step.finish();
    const summary = search(state, settings, progress, started);
    return { inferred: world.inferred(), summary };
  });
}

/** @internal Leaves the state at the best world found. */
export function search(
  state: SearchState,
  settings: SearchSettings,
  progress: Progress,
  started = performance.now(),
): SearchSummary {
  const step = progress.start('Searching', 1);
  const { flips, trace } = walkSat(state, walkSettings(state, settings), new Random(settings.seed), step);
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

/** @internal What may go into a file, which must be the same on every run. */
export function withoutTime({ cost, hardViolations, flips, trace }: SearchSummary): Omit<SearchSummary, 'seconds'> {
  return { cost, hardViolations, flips, trace };
}

/** @internal `effort` scales the default budget, for a learner that searches many times. */
export function walkSettings(state: SearchState, settings: SearchSettings, effort = 1): WalkSettings {
  const { flips, noise, restarts, timeLimit } = settings;
  const violations = Math.min(state.repairable, MOST_VIOLATIONS);
  const deadline = performance.now() + 1000 * (timeLimit ?? Infinity);
  return {
    flips: flips ?? Math.max(effort * FEWEST_FLIPS, FLIPS_PER_VIOLATION * violations),
    work: flips === undefined ? effort * Math.max(ROWS, ROWS_PER_VIOLATION * violations) : Infinity,
    noise,
    restarts,
    expired: () => performance.now() >= deadline,
  };
}
