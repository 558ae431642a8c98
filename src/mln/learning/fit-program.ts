// Learns the weights of a program from one or more databases (docs/learners.md).
import { InputError } from '../../support/errors.js';
import type { Settings } from '../../support/options.js';
import type { Progress } from '../../support/progress.js';
import { Random } from '../../support/random.js';
import { COUNT_TOLERANCE, FEW_TERMS } from '../constants.js';
import { cellsOf, NotLiftable } from '../counting/cells.js';
import { countClause } from '../counting/count-clause.js';
import { termCount } from '../counting/lifted-count.js';
import { hardError } from '../inference/engines.js';
import { lifted } from '../language/bound-program.js';
import type { Program } from '../language/formula.js';
import type { LEARN_PROGRAM_OPTIONS } from '../options.js';
import { fitLifted } from './lifted-learning.js';
import { learnWeights, type SampledMethod } from './program-learner.js';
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
    const learningCurve = learnWeights(
      examples,
      weights,
      { ...settings, method, precisions: set.precisions() },
      new Random(settings.seed),
      step,
    );
    const { engine, reason } = examples[0].plan;
    return {
      weights,
      method,
      reason: `${why}; ${engine} engine, since ${reason}`.replace('since as', 'as'),
      approximate: examples.some(({ iBound }) => iBound !== undefined),
      learningCurve,
    };
  } finally {
    step.finish();
  }
}

function chooseMethod(databases: Database[], hasQuery: boolean): [SampledMethod | 'lifted', string] {
  try {
    if (databases.every(({ mln }) => termCount(cellsOf(mln)) <= FEW_TERMS))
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
): Pick<LearnedProgram, 'learningCurve' | 'gap' | 'onBoundary'> {
  const precisions = set.precisions();
  const examples = databases.map((database) => {
    const cells = lifted(database.mln, () => cellsOf(database.mln));
    const world = database.observed();
    const observed = new Float64Array(weights.length);
    world.clauses.forEach(({ feature, share }, clause) => {
      const falses = Number(countClause(world, clause).falses);
      if (set.features[feature].weight < Infinity) observed[feature] += share * falses;
      else if (falses > 0) throw hardError(world, [clause], `${database.name} breaks a hard formula`);
    });
    return { cells, observed };
  });
  const free = [...weights.keys()].filter((f) => precisions[f] < Infinity);
  const { gap, onBoundary, curve } = lifted(databases[0].mln, () =>
    fitLifted(examples, weights, free, variance ? 1 / variance : 0),
  );
  if (onBoundary) {
    progress.warn(
      `The data lies on the boundary of the marginal polytope, so no finite weights are best. These match its counts within ε = ${Math.max(gap, COUNT_TOLERANCE).toPrecision(1)}; --prior-variance gives smaller ones.`,
    );
  } else if (gap > 100 * COUNT_TOLERANCE)
    progress.warn(`Learning stopped with expected counts still ${gap.toPrecision(2)} from the data's.`);
  return { learningCurve: curve, gap, onBoundary };
}
