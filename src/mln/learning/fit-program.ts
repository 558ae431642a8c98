// Learns the weights of a program from one or more databases (docs/learners.md).
import { InputError } from '../../support/errors.js';
import type { Settings } from '../../support/options.js';
import type { Progress } from '../../support/progress.js';
import { Random } from '../../support/random.js';
import { COUNT_TOLERANCE, FEW_TERMS } from '../constants.js';
import { NotLiftable } from '../counting/cells.js';
import { countClause } from '../counting/count-clause.js';
import { liftedForm, termsOf } from '../counting/lifted-form.js';
import { hardError, stateOf } from '../inference/engines.js';
import { GroundState } from '../inference/ground-state.js';
import type { ProgramState } from '../inference/program-state.js';
import { lifted } from '../language/bound-program.js';
import type { Program } from '../language/formula.js';
import type { LEARN_PROGRAM_OPTIONS } from '../options.js';
import { fitLifted } from './lifted-learning.js';
import { type Example, learnWeights, type SampledMethod } from './program-learner.js';
import type { Database, TrainingSet } from './training-set.js';

export interface LearnedProgram {
  program: Program;
  method: string;
  /** Why that method, and with which engine. */
  reason: string;
  /** Whether some counts came from join-graph propagation. */
  approximate: boolean;
  /** For pll and lifted, the loss after each step. For the others, the length of the gradient. */
  learningCurve: number[];
  /** Whether the weights are at the optimum, as far as a last look at the gradient can tell. */
  converged?: boolean;
  /** For lifted: the largest relative gap between an expected count and the data's, and whether no finite weights close it. */
  gap?: number;
  onBoundary?: boolean;
}

export function fitProgram(
  set: TrainingSet,
  databases: Database[],
  settings: Settings<typeof LEARN_PROGRAM_OPTIONS>,
  progress: Progress,
): Omit<LearnedProgram, 'program'> & { weights: Float64Array } {
  const [method, why] = settings.method
    ? [settings.method, 'as asked']
    : chooseMethod(databases, settings.query !== undefined);
  if (method === 'pu')
    throw new InputError('--method pu is for rules on a graph, not for a program', 'Use --method pll.');
  const weights = set.start();
  const step = progress.start('Learning weights', 1);
  try {
    if (method === 'lifted')
      return {
        weights,
        method,
        reason: why,
        approximate: false,
        ...fitExactly(set, databases, weights, settings.priorVariance, progress),
      };
    const examples = databases.map((database) => set.example(database));
    const states = examples.map((example, i) => stateOfData(example, databases[i].name, progress));
    const { learningCurve, converged } = learnWeights(
      states,
      weights,
      { ...settings, method, prior: set.prior() },
      new Random(settings.seed),
      step,
    );
    if (!converged)
      progress.warn(
        `Learning has not converged: some weights are still far from their best values. Raise --epochs${method === 'pll' ? '' : ' and --samples'}${['pll', 'pscg'].includes(method) ? '' : ', or use --method pscg'}.`,
      );
    if (examples.some(({ iBound }) => iBound !== undefined))
      progress.warn(
        'With --i-bound the counts are approximate, and a weight may be far out, even in its sign. Compare with a higher bound.',
      );
    const { engine, reason } = examples[0].plan;
    return {
      weights,
      method,
      reason: `${why}; ${engine} engine, since ${reason}`.replace('since as', 'as'),
      approximate: examples.some(({ iBound }) => iBound !== undefined),
      learningCurve,
      converged,
    };
  } finally {
    step.finish();
  }
}

function chooseMethod(databases: Database[], hasQuery: boolean): [SampledMethod | 'lifted', string] {
  try {
    if (databases.every(({ mln }) => termsOf(liftedForm(mln)) <= FEW_TERMS))
      return ['lifted', 'no formula has more than two variables, so the likelihood is exact'];
  } catch (error) {
    if (!(error instanceof NotLiftable)) throw error;
  }
  return hasQuery
    ? ['pscg', 'there are query predicates, and it needs no learning rate']
    : ['pll', 'there is no query predicate, and it needs no inference'];
}

function fitExactly(
  set: TrainingSet,
  databases: Database[],
  weights: Float64Array,
  variance: number | undefined,
  progress: Progress,
): Pick<LearnedProgram, 'learningCurve' | 'gap' | 'onBoundary' | 'converged'> {
  const { precisions, means } = set.prior();
  const examples = databases.map((database) => {
    const form = lifted(database.mln, () => liftedForm(database.mln));
    const world = database.observed();
    const observed = new Float64Array(weights.length);
    world.clauses.forEach(({ feature, share }, clause) => {
      const falses = Number(countClause(world, clause).falses);
      if (set.features[feature].weight < Infinity) observed[feature] += share * falses;
      else if (falses > 0) throw hardError(world, [clause], `${database.name} breaks a hard formula`);
    });
    return { form, observed };
  });
  const free = [...weights.keys()].filter((f) => precisions[f] < Infinity);
  const { gap, onBoundary, curve } = lifted(databases[0].mln, () =>
    fitLifted(examples, weights, free, variance ? 1 / variance : 0, means),
  );
  if (onBoundary) {
    progress.warn(
      `The data lies on the boundary of the marginal polytope, so no finite weights are best. These match its counts within ε = ${Math.max(gap, COUNT_TOLERANCE).toPrecision(1)}; --prior-variance gives smaller ones.`,
    );
  } else if (gap > 100 * COUNT_TOLERANCE)
    progress.warn(`Learning has not converged: expected counts are still ${gap.toPrecision(2)} from the data's.`);
  return { learningCurve: curve, gap, onBoundary, converged: gap <= 100 * COUNT_TOLERANCE };
}

/** Data that break a hard formula have no likelihood. Where the evidence alone does, no query atom depends on it. */
function stateOfData(example: Example, name: string, progress: Progress): ProgramState {
  const state = stateOf(example, (id) => example.trueIds.has(id));
  if (state.hardViolations < 0.5 || example.iBound !== undefined) return state;
  const broken = [...state.falseCounts().entries()].filter(([, count]) => count >= 0.5).map(([clause]) => clause);
  const error = hardError(state.mln, broken, `${name} breaks a hard formula`);
  if (!(state instanceof GroundState) || state.repairableHard.length > 0) throw error;
  progress.warn(error.message);
  return state;
}
