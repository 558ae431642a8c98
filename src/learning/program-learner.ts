// Puts a source of expected counts, an objective and an optimiser together, by the name of a method.
import { type Compiled, stateOf } from '../inference/engines.js';
import { GroundState } from '../inference/ground-state.js';
import type { ProgramState } from '../inference/search-state.js';
import { clamp } from '../support/numeric.js';
import type { Step } from '../support/progress.js';
import type { Random } from '../support/random.js';
import { SparseVector } from '../support/sparse-vector.js';
import { conditionalLikelihood, type Precisions } from './conditional-likelihood.js';
import { featureCounts, mapCounts, openGroundings, sampledCounts, summed } from './expected-counts.js';
import { addScaled } from './lbfgs.js';
import { ProgramLikelihood } from './program-likelihood.js';
import { gradientSteps, iterate, secondOrderSteps } from './sampled-descent.js';

export type SampledMethod = 'pll' | 'vp' | 'cd' | 'dn' | 'scg' | 'pscg';

/** A training database: its query atoms are unknown, and `trueIds` lists those that the data makes true. */
export interface Example extends Compiled {
  trueIds: Set<number>;
}

export interface ProgramLearning {
  method: SampledMethod;
  perWeightRates: boolean;
  learningRate?: number;
  epochs?: number;
  samples?: number;
  precisions: Precisions;
}

/** Steps of sampling in a whole run, which sets the iterations and samples that are not given. */
const WORK = 2e8;
const ITERATIONS = { least: 30, usual: 100, most: 1000 };
const SAMPLES = { least: 5, most: 400 };

/** About the work of one sweep, in the units of `WORK`. */
export function sweepWork(state: ProgramState): number {
  if (state instanceof GroundState)
    return 200 + 40 * state.ids.length + state.network.literals.length + state.network.origins.length / 3;
  const before = state.work;
  const changes = new SparseVector(state.mln.clauses.length);
  const probes = Math.min(20, state.ids.length);
  for (let i = 0; i < probes; i++) state.flipCounts(Math.floor((i * state.ids.length) / probes), 1, changes);
  return 200 + (40 * (state.work - before) * state.ids.length) / Math.max(1, probes);
}

/** `weights` holds the starting values, and ends with the learned ones. Returns the learning curve. */
export function learnWeights(
  examples: Example[],
  weights: Float64Array,
  settings: ProgramLearning,
  random: Random,
  progress?: Step,
): number[] {
  const { method, precisions } = settings;
  const states = examples.map((example) => stateOf(example, (id) => example.trueIds.has(id)));
  if (method === 'pll') {
    const likelihood = new ProgramLikelihood(precisions);
    for (const state of states) likelihood.add(state, random);
    return likelihood.fit(weights, settings.epochs ?? 300);
  }

  const [observed, open] = [new Float64Array(weights.length), new Float64Array(weights.length)];
  for (const state of states) {
    addScaled(observed, 1, featureCounts(state, state.falseCounts()));
    addScaled(open, 1, openGroundings(state));
  }
  const sweeps = WORK / states.reduce((sum, state) => sum + sweepWork(state), 0);
  const isFirstOrder = method === 'vp' || method === 'cd';
  const iterations =
    settings.epochs ??
    Math.floor(
      clamp(sweeps / (2 * SAMPLES.least), ITERATIONS.least, isFirstOrder ? ITERATIONS.most : ITERATIONS.usual),
    );
  const samples =
    settings.samples ??
    Math.floor(
      clamp(
        sweeps / iterations,
        SAMPLES.least,
        (SAMPLES.most * ITERATIONS.usual) / Math.max(ITERATIONS.usual, iterations),
      ),
    );
  const sampled = (): ReturnType<typeof summed> => summed(states.map((state) => sampledCounts(state, random)));
  const source =
    method === 'vp'
      ? summed(states.map((state) => mapCounts(state, WORK / (10 * iterations * states.length), random)))
      : sampled();
  const slopeAt = conditionalLikelihood(observed, source, samples, precisions);
  const onStep = (): void => progress?.advance(1 / iterations);
  if (!isFirstOrder)
    return iterate(
      secondOrderSteps(slopeAt, { preconditioned: method !== 'scg', conjugate: method !== 'dn' }),
      weights,
      iterations,
      onStep,
    );

  // A per-weight rate is the global one over the formula's true groundings. Without a given rate, the scaled variances
  // are made to sum to 1, which keeps the steps stable where they start.
  const scales = open.map((count, f) => (settings.perWeightRates ? 1 / Math.max(1, count - observed[f]) : 1));
  const rate = (): number => {
    const { diagonal } = conditionalLikelihood(observed, sampled(), 4 * samples, precisions)(weights);
    return 1 / diagonal.reduce((sum, variance, f) => sum + (precisions[f] < Infinity ? variance * scales[f] : 0), 1e-9);
  };
  const global = settings.learningRate ?? rate();
  return iterate(
    gradientSteps(
      slopeAt,
      scales.map((scale) => global * scale),
    ),
    weights,
    iterations,
    onStep,
  );
}
