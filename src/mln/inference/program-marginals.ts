import type { Context } from '../../parallel/runner.js';
import type { SEARCH } from '../../search/options.js';
import { InputError } from '../../support/errors.js';
import type { Settings } from '../../support/options.js';
import { Random } from '../../support/random.js';
import { counted } from '../../support/wording.js';
import { ENUMERATION_WORK, LARGEST_ENUMERATION, LIFTING, NEAR_HARD, SMALL_PART } from '../constants.js';
import { NotLiftable } from '../counting/cells.js';
import { liftedForm, termsOf } from '../counting/lifted-form.js';
import { lifted } from '../language/bound-program.js';
import { clauseWeights, type Mln } from '../language/mln.js';
import type { InferSettings, PLANNING } from '../options.js';
import { independentParts } from './components.js';
import { compile, type Compiled, hardError, satisfyHard, stateOf } from './engines.js';
import { Worlds } from './enumeration.js';
import { GroundState } from './ground-state.js';
import { liftedMarginals } from './lifted-marginals.js';
import { type Needs, plan } from './planner.js';
import type { ProgramState } from './program-state.js';
import type { Solution } from './result.js';
import { sampleMarginals } from './sampling.js';

const NO_SEARCH = { cost: 0, hardViolations: 0, flips: 0, trace: [] };

export function needsOf({
  engine,
  iBound,
  maxMemory,
  method,
}: Settings<typeof PLANNING> & Pick<Settings<typeof SEARCH>, 'maxMemory'> & { method?: string }): Needs {
  const needsNetwork = method === 'exact' || method === 'mcsat';
  if (needsNetwork && (engine ?? 'ground') !== 'ground')
    throw new InputError(`--method ${method} needs the ground engine`, 'Leave out --engine.');
  return { engine: needsNetwork ? 'ground' : engine, iBound, maxBytes: maxMemory * 2 ** 20 };
}

/** The parts to solve exactly. */
export function enumerable(
  state: ProgramState,
  { method }: { method?: string },
): { parts: number[][]; isAll: boolean; note: string } {
  if (!(state instanceof GroundState)) return { parts: [], isAll: false, note: '' };
  const all = independentParts(state);
  const isAffordable = all.reduce((sum, { length }) => sum + 2 ** length, 0) <= ENUMERATION_WORK;
  const limit =
    method === 'exact'
      ? LARGEST_ENUMERATION
      : method !== undefined
        ? 0
        : isAffordable
          ? LARGEST_ENUMERATION
          : SMALL_PART;
  const parts = all.filter(({ length }) => length <= limit);
  if (method === 'exact' && parts.length < all.length) {
    const largest = all.reduce((most, { length }) => Math.max(most, length), 0);
    throw new InputError(
      `${largest} atoms depend on one another, and at most ${limit} can be enumerated`,
      'Leave out --method exact.',
    );
  }
  const note =
    limit > 0 && all.length > 1
      ? `; of ${counted(all.length, 'independent part')}, ${parts.length} were enumerated`
      : '';
  return { parts, isAll: limit > 0 && parts.length === all.length, note };
}

export async function findMarginals(mln: Mln, settings: InferSettings, context: Context): Promise<Solution> {
  if (settings.method === 'lifted') {
    const valueOf = lifted(mln, () => liftedMarginals(liftedForm(mln)));
    if (!valueOf) throw hardError(mln, [...mln.clauses.keys()], 'the hard formulas cannot all hold');
    return { ...NO_SEARCH, engine: 'lifted', method: 'lifted', reason: 'as asked', approximate: false, valueOf };
  }
  const exact = (settings.method ?? settings.engine) === undefined ? quicklyLifted(mln) : undefined;
  if (exact)
    return {
      ...NO_SEARCH,
      engine: 'lifted',
      method: 'lifted',
      reason: 'no formula has more than two variables, so the sum is exact',
      approximate: false,
      valueOf: exact,
    };
  const needs = { ...needsOf(settings), prefersGround: isStiff(mln) };
  const chosen = plan(mln, needs);
  const { note, ...solution } = await marginalsOf(compile(mln, chosen, needs.maxBytes), settings, context);
  return {
    ...NO_SEARCH,
    ...solution,
    engine: chosen.engine,
    reason: chosen.reason + note,
    approximate: chosen.iBound !== undefined,
  };
}

function quicklyLifted(mln: Mln): Solution['valueOf'] | undefined {
  try {
    const form = liftedForm(mln);
    return termsOf(form) <= LIFTING.usualTerms ? liftedMarginals(form) : undefined;
  } catch (error) {
    if (error instanceof NotLiftable) return undefined;
    throw error;
  }
}

function isStiff(mln: Mln): boolean {
  return clauseWeights(mln).some(
    (weight, i) =>
      Math.abs(weight) >= NEAR_HARD &&
      mln.clauses[i].literals.length + mln.clauses[i].domains.length - mln.clauses[i].universals > 1,
  );
}

export async function marginalsOf(
  compiled: Compiled,
  settings: Pick<InferSettings, 'method' | 'samples' | 'chains' | 'seed'>,
  context: Context,
  effort = 1,
): Promise<Pick<Solution, 'valueOf' | 'method' | 'samples' | 'convergence'> & { note: string }> {
  const { mln } = compiled;
  const state = stateOf(compiled);
  satisfyHard(state, new Random(settings.seed));
  if (state.hardViolations >= 0.5) {
    throw hardError(
      mln,
      [...state.falseCounts().entries()].filter(([, count]) => count >= 0.5).map(([clause]) => clause),
      'the hard formulas cannot all hold with this evidence',
    );
  }
  const { parts, isAll, note } = enumerable(state, settings);
  const probabilities = new Float64Array(state.ids.length);
  let sampled: Pick<Solution, 'method' | 'samples' | 'convergence'> = { method: 'exact' };
  if (!isAll) {
    const { means, ...how } = await sampleMarginals(compiled, state, new Set(parts.flat()), settings, context, effort);
    probabilities.set(means);
    sampled = how;
  }
  for (const atoms of parts) {
    for (const atom of atoms) probabilities[atom] = 0;
    const worlds = new Worlds(state, atoms);
    worlds.addMarginals(worlds.distribution().probabilities, probabilities);
  }
  const byId = new Map<number, number>();
  state.ids.forEach((id, atom) => byId.set(id, probabilities[atom]));
  // An atom in no ground clause is as likely true as false.
  return { ...sampled, note, valueOf: (predicate, index) => byId.get(mln.predicates[predicate].offset + index) ?? 0.5 };
}
