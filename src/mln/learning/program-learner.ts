// Puts a source of expected counts, an objective and an optimiser together, by the name of a method.
import { addScaled } from '../../optimize/lbfgs.js';
import { gradientSteps, iterate, scaledSteps, secondOrderSteps, type Slope } from '../../optimize/sampled-descent.js';
import { clamp } from '../../support/numeric.js';
import type { Step } from '../../support/progress.js';
import type { Random } from '../../support/random.js';
import { CONVERGED, ITERATIONS, LEARNING_WORK, SAMPLES, SCALED_RATE } from '../constants.js';
import { sweepWork } from '../inference/chain.js';
import type { Compiled } from '../inference/engines.js';
import type { ProgramState } from '../inference/program-state.js';
import { conditionalLikelihood, type Prior } from './conditional-likelihood.js';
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
  plainRates: boolean;
  prior: Prior;
}

/** `weights` holds the starting values, and ends with the learned ones. */
export function learnWeights(
  states: ProgramState[],
  weights: Float64Array,
  settings: ProgramLearning,
  random: Random,
  progress?: Step,
): { learningCurve: number[]; converged: boolean } {
  const { method, prior } = settings;
  const { precisions } = prior;
  const isPlain = settings.plainRates || settings.perWeightRates || settings.learningRate !== undefined;
  const likelihood =
    method === 'pll' || (['vp', 'cd', 'scg'].includes(method) && !isPlain) ? new ProgramLikelihood(prior) : undefined;
  if (likelihood) {
    for (const state of states) likelihood.add(state, random);
    const most = (method === 'pll' ? settings.epochs : undefined) ?? ITERATIONS.pseudo;
    const learningCurve = likelihood.fit(weights, most);
    const gain = learningCurve[learningCurve.length - 2] - learningCurve[learningCurve.length - 1];
    if (method === 'pll') return { learningCurve, converged: learningCurve.length <= most || gain < CONVERGED.gain };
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
  const slopeAt = conditionalLikelihood(observed, source, samples, prior);
  const onStep = (): void => progress?.advance(1 / iterations);
  const closely = (count: number): Slope => conditionalLikelihood(observed, sampled(), count, prior)(weights);
  // A per-weight rate is the global one over the formula's true groundings. Without a given rate, the scaled variances
  // are made to sum to 1, which keeps the steps stable where they start.
  const scales = open.map((count, f) => (settings.perWeightRates ? 1 / Math.max(1, count - observed[f]) : 1));
  const rate = (): number => {
    const { diagonal } = closely(4 * samples);
    return 1 / diagonal.reduce((sum, variance, f) => sum + (precisions[f] < Infinity ? variance * scales[f] : 0), 1e-9);
  };
  const global = isFirstOrder && isPlain ? (settings.learningRate ?? rate()) : 0;
  const stepper = !isFirstOrder
    ? secondOrderSteps(slopeAt, { preconditioned: method !== 'scg', conjugate: method !== 'dn' })
    : isPlain
      ? gradientSteps(
          slopeAt,
          scales.map((scale) => global * scale),
        )
      : scaledSteps(slopeAt, SCALED_RATE[method]);
  const learningCurve = iterate(stepper, weights, iterations, onStep);
  if (method === 'vp') likelihood?.rescale(weights);
  // A weight is far from its best value if its gradient asks for a long step, and is more than noise. More worlds tell the two apart.
  for (let worlds = Math.max(CONVERGED.leastWorlds, 4 * samples); ; worlds *= 4) {
    const { gradient, diagonal } = closely(worlds);
    const far = [...gradient.keys()].filter(
      (f) => Math.abs(gradient[f]) > Math.max(CONVERGED.leastGradient, CONVERGED.step * diagonal[f]),
    );
    const isSure = far.some((f) => Math.abs(gradient[f]) > CONVERGED.errors * Math.sqrt(diagonal[f] / worlds));
    if (isSure || far.length === 0 || 4 * worlds > sweeps) return { learningCurve, converged: !isSure };
  }
}
