import type { Model } from '../completion/model.js';
import { CELL_CHANGING } from '../completion/options.js';
import { CellJob, warnOfSmall } from '../completion/records/cell-job.js';
import { type ColumnOutlook, Filler } from '../completion/records/filler.js';
import { type Changes, grouped, ungrouped } from '../completion/records/proposals.js';
import { type Decision, lastVerdicts, withDecided } from '../completion/review/decisions.js';
import type { Dataset } from '../graph/dataset.js';
import { PROBABILITY } from '../optimize/options.js';
import { COMMON, DISTRIBUTION_OPTIONS } from '../parallel/options.js';
import type { RuleSet } from '../rules/rule.js';
import { type Options, pick, settle } from '../support/options.js';
import { silent } from '../support/progress.js';
import { complete, COMPLETE_OPTIONS } from './complete.js';
import { lookUpsOf, statedCompleteness } from './engine-choice.js';
import { withContext } from './runtime/context.js';

export const FILL_OPTIONS = {
  ...CELL_CHANGING,
  completeness: { ...PROBABILITY.completeness, otherwise: 'estimated' },
  ...COMMON,
  ...DISTRIBUTION_OPTIONS,
};

export type FillOptions = Options<typeof FILL_OPTIONS> & {
  /** Its look-ups are used. Without one, they are learned from this data. */
  model?: Model;
  /** A value that these forbid is not proposed. */
  constraints?: RuleSet;
  /** Accepted changes become evidence, and rejected ones are never offered. Both correct the probabilities of changes like them. */
  decisions?: readonly Decision[];
};

/** What `fill` gives. */
export interface Filling extends Changes {
  /** Those that have an empty cell. */
  columns: ColumnOutlook[];
}

/** Proposes a value or a link for each empty cell that probably lacks one. */
export async function fill(
  given: Dataset,
  { model, constraints, decisions, ...options }: FillOptions = {},
): Promise<Filling> {
  const settings = settle(FILL_OPTIONS, options);
  const verdicts = lastVerdicts(given, decisions, options.progress);
  const job = new CellJob(
    withDecided(given, verdicts).merged(),
    settings.seed,
    lookUpsOf(model, 'fill', options.progress),
  );
  const completeness = settings.completeness ?? statedCompleteness(model);
  const { proposals, columns, graphCells } = await withContext(options, (context) =>
    new Filler(job, { ...settings, completeness, constraints, verdicts }, context.progress).fill(context),
  );
  warnOfSmall(columns, job.planner.records, options.progress ?? silent);
  const own = proposals.best({ minProbability: settings.minProbability });
  const links = graphCells();
  const all = ungrouped(own).filter(({ change }) => !links.has(change.relation));
  if (links.size > 0) {
    // Paths may know a graph's links better than look-ups do, and `complete` weighs the two.
    const shared = pick(COMPLETE_OPTIONS, options);
    const { facts, patterns = [] } = await complete(given, {
      ...shared,
      progress: options.progress,
      model,
      constraints,
      decisions,
      top: undefined,
      relation: [...links.keys()],
      reasons: true,
    });
    const changes = facts.filter(({ head, relation }) => links.get(relation)?.delete(head));
    for (const one of ungrouped({ changes, patterns })) all.push(one);
  }
  return {
    ...grouped(all.sort((a, b) => b.change.probability - a.change.probability).slice(0, settings.top)),
    columns,
  };
}
