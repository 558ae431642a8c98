// Proposes a replacement for each cell that is probably wrong, or its removal. `repair` and `audit` both take their scores from here.
import type { Doubt } from '../../cells/channel.js';
import type { Question } from '../../cells/plan.js';
import { repairColumns, type Repaired } from '../../cells/repairing.js';
import type { Context } from '../../parallel/runner.js';
import type { Column } from '../../records/records.js';
import type { RuleSet } from '../../rules/rule.js';
import { groupBy } from '../../support/lists.js';
import { counted } from '../../support/wording.js';
import { uncounted } from '../patterns.js';
import type { CellJob, ColumnName } from './cell-job.js';
import { type GuardSettings, withinConstraints } from './guard.js';
import type { Proposal } from './proposals.js';

/** What was found in one column. */
export interface ColumnErrors extends ColumnName {
  checked: number;
  /** How many of those seem to be wrong. */
  wrong: number;
}

/** A repair, with what is known against the recorded value. */
export interface Doubted extends Proposal {
  /** The probability that it is wrong. */
  wrong: number;
  /** How much likelier the rest of the data makes it than an error would. */
  support: number;
}

export interface RepairRequest extends GuardSettings {
  column?: string[];
  constraints?: RuleSet;
}

export interface DoubtedCells {
  questions: Question[];
  doubts: Doubted[];
  columns: ColumnErrors[];
}

export async function doubtCells(
  job: CellJob,
  request: RepairRequest,
  context: Context,
  isWanted?: (column: Column) => boolean,
): Promise<DoubtedCells> {
  const targets = job.targets(request.column, isWanted);
  const repaired = await repairColumns(
    job.planner,
    targets.filter(({ unfit }) => !unfit),
    context,
  );
  const byTarget = groupBy(repaired, ({ question }) => question.target);
  const all = repaired.flatMap((own) => own.doubts.map((doubt) => doubted(job, own, doubt)));
  return {
    questions: repaired.map(({ question }) => question),
    doubts: withinConstraints(all, job.dataset, request, context.progress),
    columns: targets.map((target) => ({
      ...job.nameOf(target),
      checked: target.unfit ? 0 : target.column.codes.reduce((sum, code) => sum + Number(code >= 0), 0),
      wrong: Math.round(byTarget.get(target)?.[0].doubts.reduce((sum, { wrong }) => sum + wrong, 0) ?? 0),
    })),
  };
}

function doubted(job: CellJob, { question, reporter }: Repaired, doubt: Doubt): Doubted {
  const { target, trials, pooled } = question;
  const { row, value, wrong, support, isTypo, rows } = doubt;
  const { sentences } = job;
  const [old, own] = [target.values[pooled.codes[row]], sentences.column(target.column)];
  const why = sentences.reason(target, trials[doubt.lookUp]?.lookUp, row, value, doubt);
  const proposal = { ...job.proposal(question, doubt, { action: 'replace', old, reason: why }), wrong, support };
  // The cell is probably wrong, but several values might be right.
  if (wrong >= 0.5 && doubt.probability < wrong / 2) {
    const change = job.proposal(
      question,
      { ...doubt, probability: wrong },
      { action: 'remove', tail: old, reason: `${why}, but no one value is probable` },
    ).change;
    return { ...proposal, change };
  }
  if (reporter) {
    const source = `${sentences.column(reporter)} ${job.planner.lookUps.shown(reporter, reporter.values[reporter.codes[row]])}`;
    return {
      ...proposal,
      change: { ...proposal.change, reason: `${why}, and weighed by each source's record they outvote ${source}` },
    };
  }
  if (!isTypo) return proposal;
  const reason = `${rows === 1 ? 'no other row has' : `only ${counted(rows, 'row')} have`} this spelling, and ${why}`;
  return {
    ...proposal,
    change: { ...proposal.change, reason },
    pattern: uncounted(`Among ${sentences.rows(target.table)}, the ${own} is misspelled`),
  };
}
