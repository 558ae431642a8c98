import type { Context } from '../../parallel/runner.js';
import { search, walkSettings } from '../../search/budget.js';
import { OutgrewMemory, SparseState } from '../../search/sparse/sparse-state.js';
import { walkSat } from '../../search/walksat.js';
import { Random } from '../../support/random.js';
import { counted } from '../../support/wording.js';
import { FAR_STARTS } from '../constants.js';
import { clauseWeights, costOf, type Mln } from '../language/mln.js';
import type { InferSettings } from '../options.js';
import { farStart } from './chain.js';
import { compile, satisfyHard, stateOf } from './engines.js';
import { Worlds } from './enumeration.js';
import { reduceForMap } from './lifted-map.js';
import { plan, tooWide } from './planner.js';
import { enumerable, needsOf } from './program-marginals.js';
import type { ProgramState } from './program-state.js';
import type { Solution } from './result.js';
import { sparseProblemOf } from './sparse-program.js';

export function findProgramMap(whole: Mln, settings: InferSettings, context: Context): Solution {
  const reduction = reduceForMap(whole);
  const solution = solve(reduction?.mln ?? whole, settings, context);
  if (!reduction) return solution;
  return {
    ...solution,
    reason: `${solution.reason}, once ${counted(reduction.classes, 'domain')} had shrunk to one value`,
    trueIds: undefined,
    valueOf: (predicate, index) => solution.valueOf(predicate, reduction.reducedIndex(predicate, index)),
  };
}

function solve(mln: Mln, settings: InferSettings, { progress }: Context): Solution {
  const needs = { ...needsOf(settings), isMap: settings.method !== 'exact' };
  const chosen = plan(mln, needs);
  const solved = (ids: number[]): Pick<Solution, 'trueIds' | 'valueOf' | 'engine' | 'approximate'> => {
    const trues = new Set(ids);
    const valueOf = (predicate: number, index: number): number =>
      Number(trues.has(mln.predicates[predicate].offset + index));
    return {
      engine: chosen.engine,
      approximate: chosen.iBound !== undefined,
      trueIds: ids.sort((a, b) => a - b),
      valueOf,
    };
  };
  if (chosen.engine === 'sparse') {
    const { problem, trueIds } = sparseProblemOf(mln, needs.maxBytes);
    try {
      const summary = search(new SparseState(problem), settings, progress);
      return { ...summary, ...solved(trueIds()), method: 'walksat', reason: chosen.reason };
    } catch (error) {
      if (!(error instanceof OutgrewMemory)) throw error;
      throw tooWide(
        mln,
        error.counts.indexOf(error.counts.reduce((a, b) => Math.max(a, b))),
        'its violated groundings outgrew the memory',
      );
    }
  }

  const state = stateOf(compile(mln, chosen, needs.maxBytes));
  const { parts, isAll, note } = enumerable(state, settings);
  satisfyHard(state, new Random(settings.seed, 1));
  const summary = search(state, isAll ? { ...settings, flips: 0 } : settings, progress);
  if (
    !isAll &&
    settings.flips === undefined &&
    settings.timeLimit === undefined &&
    state.ids.length <= FAR_STARTS.mostAtoms
  )
    summary.flips += tryFarStarts(state, settings);
  for (const atoms of parts) {
    const worlds = new Worlds(state, atoms);
    worlds.moveTo(worlds.best);
  }
  const ids = [...state.ids.filter((_, atom) => state.values[atom] === 1)];
  return {
    ...summary,
    ...costOf(mln, clauseWeights(mln), state.falseCounts()),
    ...solved(ids),
    method: isAll ? 'exact' : 'walksat',
    reason: chosen.reason + note,
  };
}

/** A better world may lie beyond any walk's reach. Leaves the state at the best of all, and returns the flips that it took. */
function tryFarStarts(state: ProgramState, settings: InferSettings): number {
  const random = new Random(settings.seed, 2);
  const snapshot = (): { values: Uint8Array; cost: number; hard: number } => ({
    values: state.values.slice(),
    cost: state.cost,
    hard: state.hardViolations,
  });
  const moveTo = (isTrue: (atom: number) => boolean): void =>
    state.values.forEach((value, atom) => isTrue(atom) !== (value === 1) && state.flip(atom));
  let [best, flips] = [snapshot(), 0];
  const budget = walkSettings(state, { ...settings, restarts: 0 }, FAR_STARTS.effort);
  for (let number = 1; number <= FAR_STARTS.tries && state.repairable > 0; number++) {
    const start = farStart(state.mln, number, random);
    moveTo((atom) => start(state.ids[atom]));
    flips += walkSat(state, budget, random).flips;
    if ((state.hardViolations - best.hard || state.cost - best.cost + 1e-9) < 0) best = snapshot();
  }
  moveTo((atom) => best.values[atom] === 1);
  return flips;
}
