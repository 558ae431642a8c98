// The public API. Everything that is not exported here is private, and so is every member marked as internal.

// Facts
export type { Fact } from './graph/vocabulary.js';
export type { Dataset, FileSummary } from './jobs/dataset.js';
export { type DataSource, load, type LoadOptions } from './jobs/load.js';
export { split, type SplitOptions } from './jobs/split.js';
export { type RelationStats, type Stats, stats } from './jobs/stats.js';

// Rules and models
export { loadModel, loadRules, parseRules, saveModel, saveRules } from './jobs/files.js';
export { learn, type LearnOptions } from './jobs/learn.js';
export { mine, type MineOptions } from './jobs/mine.js';
export { run, type RunOptions, type RunResult } from './jobs/run.js';
export { type Trial, tune, type TuneOptions, type Tuning } from './jobs/tune.js';
export type { Atom, Rule, RuleSet, Term } from './logic/rule.js';
export type { Model } from './scoring/model.js';

// Asking a model
export type { RankMetrics, SidedMetrics } from './evaluation/metrics.js';
export type { Ranking } from './formats/rankings.js';
export { type Audit, audit, type AuditOptions, type Suspect } from './jobs/audit.js';
export { complete, type CompleteOptions, type Completion, type NewFact } from './jobs/complete.js';
export type { Violation } from './jobs/constraints.js';
export { evaluate, type EvaluateOptions, type Evaluation } from './jobs/evaluate.js';
export type { Contribution, Explanation } from './jobs/explainer.js';
export {
  explain,
  type ExplainOptions,
  predict,
  type Prediction,
  type PredictOptions,
  type Question,
} from './jobs/predict.js';

// Markov logic programs
export { count, type CountOptions, type Counts, type FormulaCount } from './jobs/count.js';
export { crossValidate, type CrossValidation, type Fold } from './jobs/cross-validate.js';
export { infer } from './jobs/infer.js';
export type { Inference, InferOptions, InferredAtom } from './jobs/infer-program.js';
export { type LearnedProgram, learnProgram, type LearnProgramOptions } from './jobs/learn-program.js';
export { type Evidence, loadEvidence, loadProgram, saveProgram } from './jobs/program-files.js';
export type { Program } from './logic/formula.js';

// Errors and progress
export { InputError } from './support/errors.js';
export type { Progress, Step } from './support/progress.js';
