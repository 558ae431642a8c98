import { Auditor } from '../completion/audit.js';
import { LEAST_RIVAL } from '../completion/constants.js';
import { type Model, type RankingModel, requireRanking } from '../completion/model.js';
import { CELL_CHANGING } from '../completion/options.js';
import { warnOfSmall } from '../completion/records/cell-job.js';
import { type Changes, Proposals } from '../completion/records/proposals.js';
import type { ColumnErrors } from '../completion/records/repairer.js';
import { confirmedIn, type Decision, lastVerdicts, withDecided } from '../completion/review/decisions.js';
import type { Dataset } from '../graph/dataset.js';
import { standardName } from '../graph/standard-names.js';
import { TableIndex } from '../graph/table-schema.js';
import { DESCENT } from '../optimize/options.js';
import { COMMON, DISTRIBUTION_OPTIONS } from '../parallel/options.js';
import type { Context } from '../parallel/runner.js';
import { RANKING, RERANKING, VALUES } from '../ranker/options.js';
import { learnRanker } from '../ranker/training/learn-ranker.js';
import type { RuleSet } from '../rules/rule.js';
import { type Options, settle, type Settings } from '../support/options.js';
import { withContext } from './runtime/context.js';

export const REPAIR_OPTIONS = { ...CELL_CHANGING, ...COMMON, ...DISTRIBUTION_OPTIONS };

export type RepairOptions = Options<typeof REPAIR_OPTIONS> & {
  /** Its look-ups and rules are used. Without one, they are learned from this data. */
  model?: Model;
  /** A replacement that these forbid is not proposed. */
  constraints?: RuleSet;
  /** A change with a verdict is not offered again, and corrects the probabilities of changes like it. */
  decisions?: readonly Decision[];
};

/** What `repair` gives. */
export interface Repairs extends Changes {
  columns: ColumnErrors[];
}

/** Proposes a replacement for each cell or fact that is probably wrong, or its removal where no better value is known. */
export async function repair(
  given: Dataset,
  { model, constraints, decisions, ...options }: RepairOptions = {},
): Promise<Repairs> {
  const settings = settle(REPAIR_OPTIONS, options);
  const verdicts = lastVerdicts(given, decisions, options.progress);
  return withContext(options, async (context) => {
    const { proposals, columns } = await proposeRepairs(
      given,
      { model: model && requireRanking(model, 'repair'), constraints, verdicts },
      settings,
      context,
    );
    return { ...proposals.best(settings), columns };
  });
}

/** A decided repair is not made here, so that it is found again, and its verdict can be weighed against its probability. */
export async function proposeRepairs(
  given: Dataset,
  { model, constraints, verdicts }: { model?: RankingModel; constraints?: RuleSet; verdicts: Decision[] },
  settings: Settings<typeof REPAIR_OPTIONS>,
  context: Context,
): Promise<{ proposals: Proposals; columns: ColumnErrors[] }> {
  const others = verdicts.filter(({ action }) => action !== 'replace' && action !== 'remove');
  const dataset = withDecided(given, others).merged();
  const auditor = new Auditor(dataset, constraints, { ...settings, values: true }, context, model?.lookUps);
  const learning = { ...settle({ ...VALUES, ...RERANKING, ...RANKING, ...DESCENT }, {}), ...settings };
  const ranker = auditor.hasLinks(true)
    ? (model ?? (await learnRanker(dataset, undefined, learning, context)).model)
    : undefined;
  const doubts = await auditor.doubts(ranker, confirmedIn(others), false);
  const { columns } = doubts.cells;
  if (!ranker) warnOfSmall(columns, auditor.job.planner.records, context.progress);
  return {
    proposals: new Proposals(doubts.list(Math.max(1e-3, Math.min(settings.minProbability, LEAST_RIVAL))), verdicts),
    columns,
  };
}

/** Whether the data has links that are no table's cells, which need a ranker. */
export function judgesLinks(dataset: Dataset): boolean {
  const { names, tables } = dataset.content;
  const index = new TableIndex(tables);
  return [...names.relations].some(
    (name) => !index.columnOf(name) && (tables.length === 0 || standardName(name) !== 'rdf:type'),
  );
}
