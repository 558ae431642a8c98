import type { Context } from '../../parallel/runner.js';
import type { SEARCH } from '../../search/options.js';
import { InputError } from '../../support/errors.js';
import { clamp } from '../../support/numeric.js';
import type { Settings } from '../../support/options.js';
import { Random } from '../../support/random.js';
import { counted } from '../../support/wording.js';
import { CHAIN_WORK, LARGEST_ENUMERATION, MOST_SCALE_REDUCTION, NEAR_HARD, SMALL_PART, SWEEPS } from '../constants.js';
import { lifted } from '../language/bound-program.js';
import { clauseWeights, type Mln } from '../language/mln.js';
import type { InferSettings, PLANNING } from '../options.js';
import { sampleChain } from '../tasks.js';
import { type SamplerName, scaleReduction, sweepWork } from './chain.js';
import { independentParts } from './components.js';
import { compile, type Compiled, hardError, satisfyHard, stateOf } from './engines.js';
import { Worlds } from './enumeration.js';
import { GroundState } from './ground-state.js';
import { liftedMarginals } from './lifted-marginals.js';
import { type Needs, plan } from './planner.js';
import type { ProgramState } from './program-state.js';
import type { Solution } from './result.js';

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
  const limit = method === 'exact' ? LARGEST_ENUMERATION : method === undefined ? SMALL_PART : 0;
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
    const valueOf = lifted(mln, () => liftedMarginals(mln));
    if (!valueOf) throw hardError(mln, [...mln.clauses.keys()], 'the hard formulas cannot all hold');
    return { ...NO_SEARCH, engine: 'lifted', method: 'lifted', reason: 'as asked', approximate: false, valueOf };
  }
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

function isStiff(mln: Mln): boolean {
  return clauseWeights(mln).some(
    (weight, i) =>
      Math.abs(weight) >= NEAR_HARD &&
      mln.clauses[i].literals.length + mln.clauses[i].domains.length - mln.clauses[i].universals > 1,
  );
}

/** Many groundings may merge into one heavy ground clause. */
function hasStiffClause(state: ProgramState): boolean {
  if (!(state instanceof GroundState)) return false;
  const { starts } = state.network;
  return state.weights.some(
    (weight, i) => starts[i + 1] - starts[i] > 1 && (state.hardness[i] > 0 || Math.abs(weight) >= NEAR_HARD),
  );
}

export async function marginalsOf(
  compiled: Compiled,
  settings: Pick<InferSettings, 'method' | 'samples' | 'chains' | 'seed'>,
  { runner, progress }: Context,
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
    const method: SamplerName =
      settings.method === 'mcsat' || (settings.method !== 'gibbs' && hasStiffClause(state)) ? 'mcsat' : 'gibbs';
    const samples =
      settings.samples ?? Math.floor(clamp((effort * CHAIN_WORK) / sweepWork(state), SWEEPS.least, SWEEPS.most));
    const shared = {
      compiled: { ...compiled, mln: { ...mln, file: undefined } },
      method,
      samples,
      seed: settings.seed,
    };
    const inputs = Array.from({ length: settings.chains }, (_, chain) => chain);
    const chains = await runner.run(sampleChain, { label: 'Sampling', graphs: [], shared, inputs, size: () => 1 });
    for (const chain of chains)
      chain.forEach((probability, atom) => (probabilities[atom] += probability / chains.length));
    const reductions = scaleReduction(chains, samples);
    for (const atom of parts.flat()) reductions[atom] = 1;
    const unsettled = reductions.filter((reduction) => reduction > MOST_SCALE_REDUCTION).length;
    if (unsettled > 0) {
      progress.warn(
        `The chains disagree on ${counted(unsettled, 'atom')} of ${reductions.length}. Raise --samples${method === 'gibbs' && compiled.network ? ', or try --method mcsat' : ''}.`,
      );
    }
    sampled = {
      method,
      samples,
      convergence: chains.length > 1 ? reductions.reduce((a, b) => Math.max(a, b), 1) : undefined,
    };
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
