// Proposes a value or a link for the empty cells. `fill` and `complete` both take their look-ups from here.
import type { FillInput, FillOutput, FillSettings as TaskSettings } from '../../cells/filling.js';
import type { ColumnModel } from '../../cells/model.js';
import { isMark, modelOf, type Question, sizeOf } from '../../cells/plan.js';
import { Pool } from '../../cells/pool.js';
import { fillTask } from '../../cells/tasks.js';
import type { Dataset } from '../../graph/dataset.js';
import { type Batch, type Context, runNow } from '../../parallel/runner.js';
import { EMPTY } from '../../records/records.js';
import type { RuleSet } from '../../rules/rule.js';
import { groupBy } from '../../support/lists.js';
import type { Progress } from '../../support/progress.js';
import { LEAST_RIVAL } from '../constants.js';
import type { Decision } from '../review/decisions.js';
import { CellJob, type Chosen, type ColumnName } from './cell-job.js';
import { type GuardSettings, withinConstraints } from './guard.js';
import { type Proposal, Proposals } from './proposals.js';

/** What rehearsal says of one column, so that its owner knows what to believe. */
export interface ColumnOutlook extends ColumnName {
  empty: number;
  /** How many of those seem to lack a value. The others seem to be rightly empty. */
  lacking: number;
  /** Filled cells that were hidden in turn, and how many of them were found again. */
  rehearsed: number;
  found: number;
}

export interface FillRequest extends GuardSettings {
  minProbability: number;
  completeness?: number;
  column?: string[];
  constraints?: RuleSet;
  /** As `lastVerdicts` gives them. The dataset holds the accepted ones. */
  verdicts: Decision[];
  /** Only the link columns that pass a test; or `all` columns, even those with no empty cell, so as to store their look-ups. */
  scope?: 'all' | ((relation: string) => boolean);
}

export interface Filled {
  proposals: Proposals;
  columns: ColumnOutlook[];
  lookUps: ColumnModel[];
  /** By relation, the heads of the empty cells of those links that are no table's, and of which some cell seems to lack one. */
  graphCells: () => Map<string, Set<string>>;
  /** Visits each empty cell that was asked about, with the probability that it lacks a value. */
  forEachGap(visit: (gap: { entity: string; relation: string; probability: number; reason: string }) => void): void;
}

export class Filler {
  private readonly targets: Chosen[];
  private readonly questions: [Question, Question][];
  private readonly batch: Batch<TaskSettings, FillInput>;

  constructor(
    private readonly job: CellJob,
    private readonly request: FillRequest,
    private readonly progress: Progress,
  ) {
    const { minProbability, completeness, column, verdicts, scope } = request;
    const decided = groupBy(
      verdicts.filter(({ action = 'add' }) => action === 'add'),
      ({ relation }) => relation,
    );
    this.targets = job.targets(
      column,
      ({ codes, link, relation }) =>
        scope === 'all' ||
        ((!scope || (!!link && scope(relation))) && (codes.includes(EMPTY) || decided.has(relation))),
    );
    const fit = this.targets.filter(({ unfit }) => !unfit);
    const step = progress.start('Choosing look-ups', fit.length);
    this.questions = fit.map(
      (target) => (step.advance(), [job.planner.question(target, 'value'), job.planner.question(target, 'emptiness')]),
    );
    step.finish();
    const inputs = this.questions.map(([value, emptiness]) => ({
      value: value.pooled,
      emptiness: emptiness.pooled,
      isMark: isMark(value.target.column),
      ...this.cellsOf(value, decided.get(value.target.column.relation) ?? []),
    }));
    const least = Math.max(1e-3, Math.min(minProbability, LEAST_RIVAL));
    this.batch = {
      label: 'Looking up cells',
      graphs: [],
      shared: { seed: job.planner.seed, least, completeness },
      inputs,
      ...sizeOf(this.questions.map(([value]) => value)),
    };
  }

  async fill({ runner }: Context): Promise<Filled> {
    return this.finish(await runner.run(fillTask, this.batch));
  }

  /** On the calling thread. */
  fillNow(): Filled {
    return this.finish(runNow(fillTask, this.batch));
  }

  /** The empty cells, and those with a verdict, whose probabilities the verdicts are weighed against. */
  private cellsOf(
    { target: { table, column, values } }: Question,
    verdicts: Decision[],
  ): Pick<FillInput, 'rows' | 'wanted'> {
    const { entities, rowOf } = this.job.planner.records;
    const codes = new Map(verdicts.length > 0 ? values.map((value, code) => [value, code]) : []);
    const decided = new Map<number, number>();
    for (const { head, tail } of verdicts) {
      const entity = entities.find(head);
      if (entity >= 0 && table.entities[rowOf[entity]] === entity) decided.set(rowOf[entity], codes.get(tail) ?? -1);
    }
    const rows = table.entities
      .map((_, row) => row)
      .filter((row) => this.request.scope !== 'all' && (column.codes[row] === EMPTY || decided.has(row)));
    return { rows, wanted: rows.map((row) => decided.get(row) ?? -1) };
  }

  private finish(outputs: FillOutput[]): Filled {
    const { job, questions, request, batch } = this;
    const all = questions.flatMap(([question], i) => this.proposalsOf(question, outputs[i]));
    const places = new Map(questions.map(([{ target }], i) => [target, i]));
    const emptyOf = (i: number): number[] =>
      [...batch.inputs[i].rows.keys()].filter(
        (at) => questions[i][0].target.column.codes[batch.inputs[i].rows[at]] === EMPTY,
      );
    return {
      proposals: new Proposals(withinConstraints(all, job.dataset, request, this.progress), request.verdicts),
      columns: this.targets.map((target) => {
        const i = places.get(target);
        const { lacks, rehearsed = 0, carried = [] } = outputs[i ?? -1] ?? {};
        return {
          ...job.nameOf(target),
          empty: target.column.codes.reduce((sum, code) => sum + Number(code === EMPTY), 0),
          lacking: i === undefined ? 0 : Math.round(emptyOf(i).reduce((sum, at) => sum + lacks[at], 0)),
          rehearsed,
          found: carried.reduce((sum, { holds }) => sum + holds, 0),
        };
      }),
      lookUps: questions.flatMap((pair, i) =>
        pair.map((question, side) =>
          modelOf(question, outputs[i].weights[side], (own) => job.sentences.pattern(question.target, own, side === 1)),
        ),
      ),
      graphCells: () => {
        const asked = [...questions.keys()].filter(
          (i) => questions[i][0].target.column.link && questions[i][0].target.column.heading === undefined,
        );
        const byRelation = [...groupBy(asked, (i) => questions[i][0].target.column.relation)];
        const headsOf = (i: number): string[] =>
          emptyOf(i).map((at) => job.headOf(questions[i][0].target, batch.inputs[i].rows[at]));
        return new Map(
          byRelation
            .filter(([, own]) => own.some((i) => outputs[i].lacks.some((lack) => lack >= batch.shared.least)))
            .map(([relation, own]) => [relation, new Set(own.flatMap(headsOf))]),
        );
      },
      forEachGap: (visit) =>
        questions.forEach(([{ target }, { trials, pooled }], i) => {
          const pool = new Pool({ ...pooled, weights: outputs[i].weights[1] }).fit(new Int32Array(0), 0);
          for (const at of emptyOf(i)) {
            const row = batch.inputs[i].rows[at];
            const witness = pool.witness(row, 0);
            const reason = job.sentences.presence(target, trials[witness.lookUp]?.lookUp, row, witness);
            visit({
              entity: job.headOf(target, row),
              relation: target.column.relation,
              probability: outputs[i].lacks[at],
              reason,
            });
          }
        }),
    };
  }

  /** A link that no look-up makes probable is left to the ranker, so that no link has two probabilities. */
  private proposalsOf(question: Question, { guesses, carried }: FillOutput): Proposal[] {
    const { column, table, values } = question.target;
    const probable = new Set(guesses.filter(({ probability }) => probability >= 0.5).map(({ row }) => row));
    const { entities } = this.job.planner.records;
    const patterns: Proposal['pattern'][] = [];
    return guesses
      .filter(
        ({ row, value }) => !column.link || (probable.has(row) && values[value] !== entities.name(table.entities[row])),
      )
      .map((guess) => {
        const own = this.job.proposal(question, guess, {
          action: 'add',
          ...(column.blanks.has(guess.row) && { old: column.blanks.get(guess.row) }),
        });
        const { holds, cases } = carried[guess.lookUp + 1];
        own.pattern = patterns[guess.lookUp + 1] ??= { ...own.pattern, holds, cases, otherAnswer: cases - holds };
        return own;
      });
  }
}

/** The look-ups of every column, for a model to hold. */
export async function learnLookUps(dataset: Dataset, seed: number, context: Context): Promise<ColumnModel[]> {
  const request: FillRequest = { minProbability: 1, schema: false, verdicts: [], scope: 'all' };
  return (await new Filler(new CellJob(dataset, seed), request, context.progress).fill(context)).lookUps;
}
