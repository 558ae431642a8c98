import { type MarginalMetrics, marginalMetrics } from '../../evaluation/marginals.js';
import type { Context } from '../../parallel/runner.js';
import type { Settings } from '../../support/options.js';
import { type Progress, silent } from '../../support/progress.js';
import { counted } from '../../support/wording.js';
import { FOLD_SCORING } from '../constants.js';
import { marginalsOf } from '../inference/program-marginals.js';
import { unknownIndices } from '../language/mln.js';
import type { LEARN_PROGRAM_OPTIONS } from '../options.js';
import { fitProgram } from './fit-program.js';
import type { Database, TrainingSet } from './training-set.js';

export interface Fold extends MarginalMetrics {
  /** The database that was left out. */
  database: string;
  atoms: number;
  /** The time of learning, with any grounding that no earlier fold had done. */
  seconds: number;
  /** With the weights as the program writes them, or 0 where it has none. */
  untrained: MarginalMetrics;
  /** Whether learning did. */
  converged?: boolean;
  /** With every atom given the share of true atoms in the training databases. */
  constant: MarginalMetrics;
  learningCurve: number[];
}

export interface CrossValidation extends MarginalMetrics {
  method: string;
  reason: string;
  approximate: boolean;
  untrained: MarginalMetrics;
  constant: MarginalMetrics;
  folds: Fold[];
}

export async function leaveOneOut(
  set: TrainingSet,
  settings: Settings<typeof LEARN_PROGRAM_OPTIONS>,
  context: Context,
  progress: Progress,
): Promise<CrossValidation> {
  const step = progress.start('Cross-validating', set.databases.length);
  const folds: Fold[] = [];
  let how = { method: '', reason: '', approximate: false };
  for (const left of set.databases) {
    const others = set.databases.filter((database) => database !== left);
    const started = performance.now();
    const { weights, learningCurve, method, reason, approximate, converged } = fitProgram(
      set,
      others,
      settings,
      silent,
    );
    const seconds = (performance.now() - started) / 1000;
    how = { method, reason, approximate: approximate || how.approximate };
    const { labels } = atomsOf(left);
    const training = others.flatMap((database) => atomsOf(database).labels);
    const share = training.filter(Boolean).length / training.length;
    const score = (own?: Float64Array): Promise<MarginalMetrics> => scored(set, left, own, settings.seed, context);
    const constant = marginalMetrics(
      labels.map(() => share),
      labels,
    );
    folds.push({
      database: left.name,
      atoms: labels.length,
      ...(await score(weights)),
      seconds,
      untrained: await score(),
      constant,
      learningCurve,
      converged,
    });
    step.advance();
  }
  step.finish();
  const unconverged = folds.filter(({ converged }) => !converged).length;
  if (unconverged > 0)
    progress.warn(
      `Learning has not converged in ${unconverged} of ${counted(folds.length, 'fold')}. Raise --epochs and --samples for better weights.`,
    );
  const mean = (of: (fold: Fold) => MarginalMetrics): MarginalMetrics => ({
    cll: folds.reduce((sum, fold) => sum + of(fold).cll, 0) / folds.length,
    auc: folds.reduce((sum, fold) => sum + of(fold).auc, 0) / folds.length,
  });
  return {
    ...how,
    ...mean((fold) => fold),
    untrained: mean((fold) => fold.untrained),
    constant: mean((fold) => fold.constant),
    folds,
  };
}

function atomsOf({ mln, trueIds }: Database): { atoms: [number, number][]; labels: boolean[] } {
  const atoms = mln.predicates.flatMap((predicate, p) =>
    Array.from(unknownIndices(predicate), (index): [number, number] => [p, index]),
  );
  return { atoms, labels: atoms.map(([p, index]) => trueIds.has(mln.predicates[p].offset + index)) };
}

async function scored(
  set: TrainingSet,
  database: Database,
  weights: Float64Array | undefined,
  seed: number,
  context: Context,
): Promise<MarginalMetrics> {
  const { network, iBound } = set.example(database);
  const features = set.features.map((feature, f) =>
    weights && feature.weight < Infinity ? { ...feature, weight: weights[f] } : feature,
  );
  const sampling = { seed, chains: FOLD_SCORING.chains, method: undefined, samples: undefined };
  const marginals = await marginalsOf(
    { mln: { ...database.mln, features }, network, iBound },
    sampling,
    context,
    FOLD_SCORING.effort,
  );
  const { atoms, labels } = atomsOf(database);
  return marginalMetrics(
    atoms.map((atom) => marginals.valueOf(...atom)),
    labels,
  );
}
