// The public API. Everything that is not exported here is private, and so is every member marked as internal.

// Facts
export type { Fact } from './graph/vocabulary.js';
export type { Action, Change, RowKey, Verdict } from './graph/change.js';
export type { Dataset, FileSummary } from './graph/dataset.js';
export { type DataSource, load, type LoadOptions } from './data/load.js';
export { convert, type ConvertOptions } from './commands/convert.js';
export type { Credentials } from './data/options.js';
export { split, type SplitOptions } from './commands/split.js';
export type { RelationStats, Stats } from './graph/dataset-stats.js';
export type { ColumnSchema, TableSchema } from './graph/table-schema.js';
export { stats } from './commands/stats.js';

// Rules and models
export { loadDecisions, loadModel, loadRules, parseRules, saveModel, saveRules } from './data/saved-files.js';
export { learn, type LearnOptions } from './commands/learn.js';
export { mine, type MineOptions } from './commands/mine.js';
export { run, type RunOptions, type RunResult } from './commands/run.js';
export type { Trial, Tuning } from './ranker/training/tuning.js';
export { tune, type TuneOptions } from './commands/tune.js';
export type { Atom, Rule, RuleSet, Term } from './rules/rule.js';
export type { Model } from './completion/model.js';

// Asking a model
export type { RankMetrics, SidedMetrics } from './evaluation/metrics.js';
export type { Ranking } from './evaluation/protocol.js';
export type { Audit, Suspect } from './completion/audit.js';
export type { Baseline } from './completion/findings.js';
export { loadBaseline } from './data/saved-files.js';
export { audit, type AuditOptions } from './commands/audit.js';
export { complete, type CompleteOptions } from './commands/complete.js';
export type { Completion, NewFact } from './completion/result.js';
export type { Violation } from './search/constraints/evaluator.js';
export { constraints, type ConstraintsOptions } from './commands/constraints.js';
export { gaps, type GapsOptions } from './commands/gaps.js';
export type { LearnedConstraint } from './completion/constraints/learn-constraints.js';
export type { Pattern } from './completion/patterns.js';
export type { RelationOutlook } from './completion/result.js';
export type { Gap } from './completion/gaps.js';
export { evaluate, type EvaluateOptions, evaluateRules, type EvaluateRulesOptions } from './commands/evaluate.js';
export type { Evaluation } from './evaluation/protocol.js';
export type { Contribution, RuleCounts } from './rules/reason.js';
export type { Explanation } from './completion/questions.js';
export { explain, type ExplainOptions } from './commands/explain.js';
export { predict, type PredictOptions } from './commands/predict.js';
export type { Prediction } from './completion/result.js';
export type { Question } from './completion/questions.js';

// Research
export {
  type AssessedRule,
  type Assessment,
  type AssessOptions,
  assessRules,
} from './commands/research/assess-rules.js';
export {
  benchmark,
  type BenchmarkOptions,
  type BenchmarkResult,
  type BenchmarkRow,
} from './commands/research/benchmark.js';
export { type FactScore, scoreEntities, scoreFacts, type ScoreOptions } from './commands/research/scores.js';
export type { EntityScores } from './completion/questions.js';
export type { Difference, Spread } from './evaluation/bootstrap.js';
export type { CategoryMetrics, DegreeMetrics } from './evaluation/breakdown.js';
export type { QueryRank } from './evaluation/protocol.js';
export type { QueryNegatives } from './evaluation/rivals.js';

// Changes
export { fill, type Filling, type FillOptions } from './commands/fill.js';
export { match, type Matches, type MatchOptions } from './commands/match.js';
export type { DroppedValue } from './formats/changes/given-change.js';
export type { MatchedTable } from './completion/matches/matcher.js';
export { repair, type RepairOptions, type Repairs } from './commands/repair.js';
export type { Changes } from './completion/records/proposals.js';
export type { ColumnName } from './completion/records/cell-job.js';
export type { ColumnOutlook } from './completion/records/filler.js';
export type { ColumnErrors } from './completion/records/repairer.js';
export { type Applied, apply, type ApplyOptions } from './commands/apply.js';
export type { Conflict, GivenChange } from './formats/changes/given-change.js';
export { loadChanges, saveChanges } from './data/saved-files.js';

// Review
export type { Decision } from './completion/review/decisions.js';
export { type ReviewServer, serve, type ServeOptions } from './commands/review/serve.js';

// Markov logic programs
export { count, type CountOptions } from './commands/programs/count.js';
export type { Counts, FormulaCount } from './mln/count-formulas.js';
export { crossValidate } from './commands/programs/cross-validate.js';
export type { CrossValidation, Fold } from './mln/learning/cross-validation.js';
export { infer } from './commands/infer.js';
export type { Inference, InferredAtom } from './mln/inference/result.js';
export type { InferOptions } from './commands/infer.js';
export type { LearnedProgram } from './mln/learning/fit-program.js';
export { learnProgram, type LearnProgramOptions } from './commands/programs/learn-program.js';
export type { Evidence } from './mln/language/evidence.js';
export { loadEvidence, loadProgram, saveProgram } from './data/program-files.js';
export type { Program } from './mln/language/formula.js';

// Errors and progress
export { InputError } from './support/errors.js';
export type { Progress, Step } from './support/progress.js';
