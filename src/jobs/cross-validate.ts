import { type MarginalMetrics, marginalMetrics } from '../evaluation/marginals.js';
import type { Program } from '../logic/formula.js';
import { unknownIndices } from '../logic/mln.js';
import type { RuleSet } from '../logic/rule.js';
import { InputError } from '../support/errors.js';
import { silent } from '../support/progress.js';
import { asProgram } from './bound-program.js';
import { type Context, withContext, withoutBars } from './context.js';
import { fitProgram, LEARN_PROGRAM_OPTIONS, type LearnProgramOptions } from './learn-program.js';
import type { Evidence } from './program-files.js';
import { marginalsOf } from './program-marginals.js';
import { settle } from './settings.js';
import { type Database, TrainingSet } from './training-set.js';

export interface Fold extends MarginalMetrics {
  /** The database that was left out. */
  database: string;
  atoms: number;
  /** The time of learning, with any grounding that no earlier fold had done. */
  seconds: number;
  /** With the weights as the program writes them, or 0 where it has none. */
  untrained: MarginalMetrics;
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

/** Scoring samples less than `infer` does, since its errors average out over the atoms. */
const SCORING = { chains: 2, effort: 0.15 };

/** Leaves out each database in turn, learns on the others, and scores the query atoms of the one left out. */
export async function crossValidate(
  databases: Evidence[],
  rules: Program | RuleSet,
  options: LearnProgramOptions,
): Promise<CrossValidation> {
  const settings = settle(LEARN_PROGRAM_OPTIONS, options);
  if (databases.length < 2 || !settings.query)
    throw new InputError(
      'cross-validation needs --query and two or more databases',
      'Name one .db file or folder for each fold.',
    );
  return withContext(withoutBars(options), async (context) => {
    const progress = options.progress ?? silent;
    const set = new TrainingSet(asProgram(rules, databases), databases, settings, progress);
    const step = progress.start('Cross-validating', databases.length);
    const folds: Fold[] = [];
    let how = { method: '', reason: '', approximate: false };
    for (const left of set.databases) {
      const others = set.databases.filter((database) => database !== left);
      const started = performance.now();
      const { weights, learningCurve, method, reason, approximate } = fitProgram(set, others, settings, silent);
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
      });
      step.advance();
    }
    step.finish();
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
  });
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
  const sampling = { seed, chains: SCORING.chains, method: undefined, samples: undefined };
  const marginals = await marginalsOf(
    { mln: { ...database.mln, features }, network, iBound },
    sampling,
    context,
    SCORING.effort,
  );
  const { atoms, labels } = atomsOf(database);
  return marginalMetrics(
    atoms.map((atom) => marginals.valueOf(...atom)),
    labels,
  );
}
