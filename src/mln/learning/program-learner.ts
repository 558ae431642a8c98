// Puts a source of expected counts, an objective and an optimiser together, by the name of a method.
import { addScaled } from '../../optimize/lbfgs.js';
import { gradientSteps, iterate, secondOrderSteps } from '../../optimize/sampled-descent.js';
import { clamp } from '../../support/numeric.js';
import type { Step } from '../../support/progress.js';
import type { Random } from '../../support/random.js';
import { ITERATIONS, LEARNING_WORK, SAMPLES } from '../constants.js';
import { sweepWork } from '../inference/chain.js';
import { type Compiled, stateOf } from '../inference/engines.js';
import { conditionalLikelihood, type Precisions } from './conditional-likelihood.js';
import { featureCounts, mapCounts, openGroundings, sampledCounts, summed } from './expected-counts.js';
import { ProgramLikelihood } from './program-likelihood.js';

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
  const sweeps = LEARNING_WORK / states.reduce((sum, state) => sum + sweepWork(state), 0);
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
      ? summed(states.map((state) => mapCounts(state, LEARNING_WORK / (10 * iterations * states.length), random)))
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
