// Runs the chains, judges whether they agree, and tries again with tempering where they do not.
import type { Context } from '../../parallel/runner.js';
import { HARD_WEIGHT } from '../../search/constants.js';
import { clamp } from '../../support/numeric.js';
import { counted } from '../../support/wording.js';
import { CHAIN_WORK, MOST_SCALE_REDUCTION, MOST_STANDARD_ERROR, NEAR_HARD, SWEEPS, TEMPERING } from '../constants.js';
import type { InferSettings } from '../options.js';
import { sampleChain } from '../tasks.js';
import { type SamplerName, scaleReduction, standardErrors, sweepWork, tiedBlocksOf } from './chain.js';
import type { Compiled } from './engines.js';
import { GroundState } from './ground-state.js';
import type { ProgramState } from './program-state.js';
import type { Solution } from './result.js';
import { ladderOf } from './tempering.js';

/** Many groundings may merge into one heavy ground clause. */
function hasStiffClause(state: ProgramState): boolean {
  if (!(state instanceof GroundState)) return false;
  const { starts } = state.network;
  return state.weights.some(
    (weight, i) => starts[i + 1] - starts[i] > 1 && (state.hardness[i] > 0 || Math.abs(weight) >= NEAR_HARD),
  );
}

/** `state` satisfies the hard clauses. The atoms that are `solved` exactly are not judged. With less `effort`, nothing is tried twice. */
export async function sampleMarginals(
  compiled: Compiled,
  state: ProgramState,
  solved: Set<number>,
  settings: Pick<InferSettings, 'method' | 'samples' | 'chains' | 'seed'>,
  { runner, progress }: Context,
  effort: number,
): Promise<Pick<Solution, 'method' | 'samples' | 'convergence'> & { means: Float64Array }> {
  const method: SamplerName =
    settings.method === 'mcsat' || (settings.method !== 'gibbs' && hasStiffClause(state)) ? 'mcsat' : 'gibbs';
  const isBrief = effort < 1;
  const work = sweepWork(state) + (isBrief ? 0 : (tiedBlocksOf(state)?.work ?? 0));
  const run = async (
    samples: number,
    ladder?: Float64Array[],
  ): Promise<{ samples: number; means: Float64Array; worst: number; unsettled: number }> => {
    const shared = {
      compiled: { ...compiled, mln: { ...compiled.mln, file: undefined } },
      method,
      samples,
      ladder,
      isBrief,
      seed: settings.seed,
    };
    const inputs = Array.from({ length: settings.chains }, (_, chain) => chain);
    const chains = await runner.run(sampleChain, {
      label: ladder ? 'Sampling with tempering' : 'Sampling',
      graphs: [],
      shared,
      inputs,
      size: () => 1,
    });
    const [reductions, errors] = [
      scaleReduction(chains, samples).map((own, atom) => (solved.has(atom) ? 1 : own)),
      standardErrors(chains),
    ];
    return {
      samples,
      means: chains[0].map((_, atom) => chains.reduce((sum, chain) => sum + chain[atom] / chains.length, 0)),
      worst: reductions.reduce((a, b) => Math.max(a, b), 1),
      unsettled: reductions.filter(
        (own, atom) =>
          own > MOST_SCALE_REDUCTION || (!isBrief && !solved.has(atom) && errors[atom] > MOST_STANDARD_ERROR),
      ).length,
    };
  };
  const wanted = settings.samples ?? Math.floor(clamp((effort * CHAIN_WORK) / work, SWEEPS.least, SWEEPS.most));
  const ladder =
    isBrief || compiled.iBound !== undefined || TEMPERING.leastSweeps * work > TEMPERING.work * CHAIN_WORK
      ? []
      : ladderOf(state);
  const affordable = Math.min(wanted, Math.floor((TEMPERING.work * CHAIN_WORK) / (work * ladder.length)));
  const mayTemper = ladder.length > 0 && affordable >= TEMPERING.leastSweeps;
  // Under strong weights all chains may fall into one mode and agree, so tempering is not kept for when they do not.
  const isStrong = mayTemper && strongestPull(state) > TEMPERING.strongPull;
  let result = await (isStrong ? run(affordable, ladder) : run(wanted));
  if (result.unsettled > 0 && mayTemper && !isStrong) {
    const tempered = await run(affordable, ladder);
    if (tempered.worst < result.worst) result = tempered;
  }
  const { samples, means, worst, unsettled } = result;
  if (unsettled > 0) {
    const other = method === 'gibbs' && compiled.network ? ', or try --method mcsat' : '';
    progress.warn(
      `The chains disagree on ${counted(unsettled, 'atom')} of ${means.length}: they have not mixed, and the probabilities may be far out. Raise --samples${other}.`,
    );
  } else if (settings.chains === 1)
    progress.warn('One chain cannot show whether it has mixed. Use --chains 4 to be told.');
  return { means, method, samples, convergence: settings.chains > 1 ? worst : undefined };
}

/** The most that soft clauses of several atoms can weigh on one of them. Off a ground network, what they weigh in this world. */
function strongestPull(state: ProgramState): number {
  if (!(state instanceof GroundState))
    return state.values.reduce((most, _, atom) => Math.max(most, Math.abs(state.flipCost(atom)) % HARD_WEIGHT), 0);
  const { starts, literals } = state.network;
  const pulls = new Float64Array(state.values.length);
  state.weights.forEach((weight, clause) => {
    for (let at = starts[clause]; at < starts[clause + 1] && starts[clause + 1] - starts[clause] > 1; at++)
      pulls[literals[at] >> 1] += Math.abs(weight);
  });
  return pulls.reduce((a, b) => Math.max(a, b), 0);
}
