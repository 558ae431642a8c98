// Which engine serves a request is decided here, and nowhere else.
import type { ColumnModel } from '../cells/model.js';
import type { CalibratedRanker } from '../completion/calibrated-ranker.js';
import { Completer, type CompleteSettings } from '../completion/completer.js';
import { learnDefaultModel, type Target } from '../completion/learn-default.js';
import { completeByMap } from '../completion/map-completion.js';
import { type Model, requireRanking } from '../completion/model.js';
import { learnLookUps } from '../completion/records/filler.js';
import type { Explained } from '../completion/result.js';
import { decided, type Decision } from '../completion/review/decisions.js';
import { holdsEvidence } from '../data/program-files.js';
import type { Dataset } from '../graph/dataset.js';
import { taskOf } from '../mln/inference/infer-program.js';
import { isProgram, type Program } from '../mln/language/formula.js';
import { type InferSettings, PLANNING, PROGRAM_LEARNING, READING, SAMPLING } from '../mln/options.js';
import { AppliedMarkov } from '../mln4kb/applied-markov.js';
import { learnMarkovModel } from '../mln4kb/learn-markov.js';
import type { MarkovModel } from '../mln4kb/model.js';
import type { Context } from '../parallel/runner.js';
import { AppliedRanker } from '../ranker/applied-ranker.js';
import type { RankerModel } from '../ranker/model.js';
import { RANKING, RERANKING } from '../ranker/options.js';
import { learnRanker } from '../ranker/training/learn-ranker.js';
import { isDefinite, type RuleSet } from '../rules/rule.js';
import { describePosition, InputError } from '../support/errors.js';
import { type GivenOptions, warnOfIdle } from '../support/idle-options.js';
import { flagOf, type OptionGroup, type Options, pick, type Settings } from '../support/options.js';
import { type Progress, silent } from '../support/progress.js';
import { type LEARN_OPTIONS, MARKOV_ONLY, type PRESET } from './options.js';
import { warnOfIdleInMap, warnOfIdleLearning } from './runtime/idle-options.js';

/** A model, and for the default one that was just learned, the ranker with its table. */
export interface Learned {
  model: Model;
  ranker?: CalibratedRanker;
}

/** What ranks, without the estimate of what is missing that probabilities need. */
export type Scorer = MarkovModel | RankerModel;

export async function learnScorer(
  dataset: Dataset,
  rules: RuleSet | undefined,
  settings: Settings<typeof LEARN_OPTIONS>,
  options: GivenOptions,
  context: Context,
): Promise<Scorer> {
  const preset = presetFor(rules, settings, context.progress);
  warnOfIdleLearning(options, preset, rules !== undefined);
  return preset === 'mln4kb'
    ? learnMarkovModel(dataset, rules, settings, context)
    : (await learnRanker(dataset, rules, settings, context)).model;
}

export async function learnModel(
  dataset: Dataset,
  rules: RuleSet | undefined,
  settings: Settings<typeof LEARN_OPTIONS>,
  options: GivenOptions,
  context: Context,
  target?: Target,
): Promise<Learned> {
  const preset = presetFor(rules, settings, context.progress);
  warnOfIdleLearning(options, preset, rules !== undefined);
  if (preset === 'mln4kb') return { model: await learnMarkovModel(dataset, rules, settings, context) };
  const { model, ranker } = await learnDefaultModel(dataset, rules, settings, context, target);
  if (!target?.isBrief && settings.values)
    model.lookUps = await learnLookUps(target?.on ?? dataset, settings.seed, context);
  return { model, ranker };
}

/** A completion whose input has been checked, and which waits for its model. */
export interface CompletionJob {
  /** What a model that is learned for it should estimate. */
  target: Required<Omit<Target, 'isBrief'>>;
  /** `applied` is the model on the same data, where it has been applied already. */
  finish(learned: Learned, applied?: AppliedMarkov | AppliedRanker): Promise<Explained>;
}

/** `decisions` are those on facts that the data lacks. */
export function completionJob(
  dataset: Dataset,
  {
    model: given,
    constraints,
    decisions = [],
    isForReview,
  }: { model?: Model; constraints?: RuleSet; decisions?: Decision[]; isForReview?: boolean },
  settings: CompleteSettings,
  options: GivenOptions,
  context: Context,
): CompletionJob {
  const ranking = given?.scorer === 'ranking' ? given : undefined;
  const completer = new Completer(dataset, constraints, settings, context, ranking);
  if (ranking?.calibration.version === 1)
    warnOfIdle(options, ['learnedConstraints'], 'a model of format version 1 is used without them');
  if (given && !ranking)
    warnOfIdle(options, ['completeness', 'seed'], 'an mln4kb model keeps the settings that it was learned with');
  return {
    target: { on: completer.dataset, names: completer.names },
    async finish({ model, ranker }, applied) {
      if (model.scorer === 'ranking') return completer.complete(model, decisions, ranker, isForReview);
      if (constraints) throw new InputError('an mln4kb model has no use for --constraints', 'Add them to its rules.');
      warnOfIdleInMap(options);
      const isReady = applied instanceof AppliedMarkov && decisions.length === 0;
      return completeByMap(
        isReady ? applied : new AppliedMarkov(decided(dataset, decisions), model, context),
        settings,
      );
    },
  };
}

/** The options that only one of the two models has a use for. */
const OWN_OPTIONS: Record<Model['scorer'], OptionGroup> = {
  ranking: RANKING,
  mln4kb: MARKOV_ONLY,
};

/** The default model, unless an option or a rule makes sense only in Markov logic. A default value decides nothing. */
function presetFor(
  rules: RuleSet | undefined,
  settings: Settings<typeof LEARN_OPTIONS>,
  progress: Progress,
): Model['scorer'] {
  const values: Record<string, unknown> = settings;
  const used = (group: OptionGroup): string | undefined =>
    Object.keys(group)
      .filter((key) => values[key] !== group[key].default && values[key] !== 'pll')
      .map((key) => `--${flagOf(key)}`)[0];
  const general = rules?.rules.find((rule) => !isDefinite(rule));
  const reason = used(OWN_OPTIONS.mln4kb) ?? (general && 'a rule that does not conclude exactly one atom');
  const position = used(OWN_OPTIONS.mln4kb) ? {} : { file: rules?.file, line: general?.line };
  const preset = settings.preset ?? (reason ? 'mln4kb' : 'ranking');
  const stray = preset === 'ranking' ? reason : used(OWN_OPTIONS.ranking);
  if (stray) {
    const remedy = `Leave it out, or use --preset ${preset === 'ranking' ? 'mln4kb' : 'ranking'}.`;
    throw new InputError(`the ${preset} model has no use for ${stray}`, remedy, preset === 'ranking' ? position : {});
  }
  if (reason && !settings.preset)
    progress.warn(
      `${describePosition(position)}${reason} needs --preset mln4kb, so that is used. It mostly ranks worse than the default model${reason === '--max-atoms' ? ', whose rules --path-length limits' : ''}.`,
    );
  return preset;
}

export function applyModel(dataset: Dataset, model: Scorer, context: Context): AppliedMarkov | AppliedRanker {
  return model.scorer === 'mln4kb'
    ? new AppliedMarkov(dataset, model, context)
    : new AppliedRanker(dataset, model, context);
}

/** Whether the MLN4KB engine can do an inference: MAP by WalkSAT, under rules with no negative weight. */
export function suitsSparseMap({ rules }: RuleSet, settings: InferSettings): boolean {
  const { method = 'walksat', engine = 'sparse' } = settings;
  return (
    taskOf(settings) === 'map' &&
    method === 'walksat' &&
    engine === 'sparse' &&
    rules.every(({ weight = 0 }) => weight >= 0)
  );
}

/** The options of `learn` that only a program has a use for. */
export const PROGRAM_ONLY = { samples: SAMPLING.samples, ...PROGRAM_LEARNING, ...PLANNING, ...READING };

/** Whether `learn` is asked for a weighted program, as against a model of a graph. */
export async function learnsProgram(
  rules: Program | RuleSet | undefined,
  paths: string[],
  options: { out: string; method?: string },
): Promise<boolean> {
  const needsProgram =
    !['pll', 'pu', 'vp'].includes(options.method ?? 'pll') || Object.keys(pick(PROGRAM_ONLY, options)).length > 0;
  if (!rules && needsProgram)
    throw new InputError('this method or flag is for learning a program', 'Name one with --rules.');
  return (
    !!rules && (isProgram(rules) || needsProgram || (namesProgram(options.out) && (await anyHoldsEvidence(paths))))
  );
}

/** Whether an output is a file of weighted formulas. Only Markov logic gives one. */
export function namesProgram(out: string): boolean {
  return /\.mln$/i.test(out);
}

/** The preset that an output calls for. */
export function presetOfOutput(out: string): Options<typeof PRESET> {
  return namesProgram(out) ? { preset: 'mln4kb' } : {};
}

/** Whether `infer` reads its data as a graph, as against atoms of any arity. */
export async function readsGraph(rules: Program | RuleSet, paths: string[], train?: string): Promise<boolean> {
  return !isProgram(rules) && (paths.length > 0 || train !== undefined) && !(await anyHoldsEvidence(paths));
}

async function anyHoldsEvidence(paths: string[]): Promise<boolean> {
  return (await Promise.all(paths.map(holdsEvidence))).includes(true);
}

/** The kind of model that `complete`, `audit` and `tune` use: the given one, or else the default. */
export function scorerOf(model?: Model): Model['scorer'] {
  return model?.scorer ?? 'ranking';
}

const firstStages = new WeakMap<Model, Model>();

/** A given model as the options ask for it: with `--no-rerank`, its first stage alone. */
export function stagesOf(model: Model, options: GivenOptions & { rerank?: boolean }): Model {
  if (model.scorer === 'mln4kb' || !model.secondStage) {
    warnOfIdle(options, RERANKING, 'the model has no second stage');
    return model;
  }
  if (options.rerank !== false) return model;
  const first = firstStages.get(model) ?? { ...model, secondStage: undefined };
  firstStages.set(model, first);
  return first;
}

export function warnOfFittedSplit(model: Scorer, split: 'valid' | 'test', progress: Progress = silent): void {
  if (model.scorer === 'ranking' && model.secondStage?.fittedOn === split && model.secondStage.roots.length > 0)
    progress.warn(
      'The second stage was fitted on the validation facts, so these figures are too high. --no-rerank ranks without it.',
    );
}

/** The look-ups that a given model holds. */
export function lookUpsOf(model: Model | undefined, purpose: string, progress?: Progress): ColumnModel[] | undefined {
  const lookUps = model && requireRanking(model, purpose).lookUps;
  if (model && !lookUps)
    progress?.warn('This model holds no look-ups, so they are learned from the data. "lacuna learn" stores them.');
  return lookUps;
}

/** One that was stated in learning stands until another is. */
export function statedCompleteness(model?: Model): number | undefined {
  return typeof model?.settings.completeness === 'number' ? model.settings.completeness : undefined;
}
