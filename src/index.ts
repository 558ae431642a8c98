// The public API. Everything that is not exported here is private.
export type { RankMetrics, SidedMetrics } from './evaluation/metrics.js';
export type { Ranking } from './formats/rankings.js';
export type { Fact } from './graph/vocabulary.js';
export { type Audit, audit, type AuditOptions, type Suspect } from './jobs/audit.js';
export { complete, type CompleteOptions, type Completion, type NewFact } from './jobs/complete.js';
export type { Violation } from './jobs/constraints.js';
export type { Dataset, FileSummary } from './jobs/dataset.js';
export { evaluate, type EvaluateOptions, type Evaluation } from './jobs/evaluate.js';
export type { Contribution, Explanation } from './jobs/explainer.js';
export { loadModel, loadRules, parseRules, saveModel, saveRules } from './jobs/files.js';
export { infer } from './jobs/infer.js';
export type { Inference, InferOptions, InferredAtom } from './jobs/infer-program.js';
export { type LearnedProgram, learnProgram, type LearnProgramOptions } from './jobs/learn-program.js';
export { type Evidence, loadEvidence, loadProgram, saveProgram } from './jobs/program-files.js';
export { count, type CountOptions, type Counts } from './jobs/count.js';
export { crossValidate, type CrossValidation } from './jobs/cross-validate.js';
export type { Program } from './logic/formula.js';
export { learn, type LearnOptions } from './jobs/learn.js';
export { type DataSource, load, type LoadOptions } from './jobs/load.js';
export { mine, type MineOptions } from './jobs/mine.js';
export {
  explain,
  type ExplainOptions,
  predict,
  type Prediction,
  type PredictOptions,
  type Question,
} from './jobs/predict.js';
export { run, type RunOptions, type RunResult } from './jobs/run.js';
export { split, type SplitOptions } from './jobs/split.js';
export { type Stats, stats } from './jobs/stats.js';
export { tune, type TuneOptions, type Tuning } from './jobs/tune.js';
export type { Atom, Rule, RuleSet, Term } from './logic/rule.js';
export type { Model } from './scoring/model.js';
export { InputError } from './support/errors.js';
export type { Progress, Step } from './support/progress.js';
