// The links that look-ups make probable. They keep the probability that `fill` gives them, whichever command offers them,
// and the ranker's other answers for the same cell give way.
import type { ColumnModel } from '../../cells/model.js';
import type { Dataset } from '../../graph/dataset.js';
import type { FactIds } from '../../graph/fact-list.js';
import { TableIndex } from '../../graph/table-schema.js';
import type { Vocabulary } from '../../graph/vocabulary.js';
import type { Context } from '../../parallel/runner.js';
import { groupBy } from '../../support/lists.js';
import { silent } from '../../support/progress.js';
import type { CalibratedRanker, ScoredFact } from '../calibrated-ranker.js';
import { LOOK_UP_LEAD } from '../constants.js';
import { decided, type Decision, idsOf, type Revision } from '../review/decisions.js';
import { CellJob } from './cell-job.js';
import { type Filled, Filler } from './filler.js';
import type { Proposal, Proposals } from './proposals.js';

export interface LookUpSettings {
  seed: number;
  minProbability: number;
  completeness?: number;
  lookUps?: ColumnModel[];
}

export class LookedUpLinks {
  /** By relation, its column's proposals, and by head those of a cell. */
  private readonly columns = new Map<number, { proposals: Proposals; cells: Map<number, ScoredFact[]> }>();
  private readonly revisions: Revision[] = [];
  private readonly index: TableIndex;
  private job: CellJob | undefined;

  /** `decisions` are on facts that the dataset lacks, and `names` has the entities of the accepted ones. */
  constructor(
    private readonly dataset: Dataset,
    private readonly ranker: CalibratedRanker,
    private readonly names: Vocabulary,
    private readonly decisions: Decision[],
    private readonly settings: LookUpSettings,
  ) {
    this.index = new TableIndex(dataset.content.tables);
  }

  /** The probable links of some relations, and their rivals. */
  async find(relations: number[], context: Context): Promise<ScoredFact[]> {
    this.keep(relations, await this.fillerOf(relations, context.progress).fill(context));
    return relations.flatMap((relation) => [...(this.columns.get(relation)?.cells.values() ?? [])].flat());
  }

  /** Those of one relation, by head. On the calling thread, if they have not been found yet. */
  cellsOf(relation: number): ReadonlyMap<number, ScoredFact[]> {
    if (!this.columns.has(relation)) this.keep([relation], this.fillerOf([relation]).fillNow());
    return this.columns.get(relation)?.cells ?? new Map();
  }

  /** The ranker's fact as the look-ups see it. Another answer for a cell that they fill has at most what theirs leave. */
  rescored(given: ScoredFact): ScoredFact {
    const [head, relation, tail] = given.fact;
    const cell = this.cellsOf(relation).get(head);
    if (!cell) return given;
    const left = cell.reduce((rest, { prior }) => rest - prior, 1);
    return cell.find(({ fact }) => fact[2] === tail) ?? { ...given, prior: Math.max(0, Math.min(given.prior, left)) };
  }

  /** After what the verdicts on its like have taught. */
  probabilityOf([, relation]: FactIds, proposal: Proposal): number {
    return this.columns.get(relation)?.proposals.probabilityOf(proposal) ?? proposal.change.probability;
  }

  revise(revisions: readonly Revision[]): void {
    for (const own of revisions) this.revisions.push(own);
    for (const proposals of new Set(Array.from(this.columns.values(), (own) => own.proposals)))
      proposals.revise(revisions);
  }

  private fillerOf(relations: number[], progress = silent): Filler {
    const { dataset, names, decisions: verdicts, settings } = this;
    const wanted = new Set(relations.map((id) => names.relations.name(id)));
    this.job ??= new CellJob(decided(dataset, verdicts), settings.seed, settings.lookUps);
    // The caller weighs the constraints, with all its other facts.
    return new Filler(this.job, { ...settings, schema: false, verdicts, scope: (name) => wanted.has(name) }, progress);
  }

  /** A table's links are always looked up. In a graph, paths see what no column shows, so the look-ups must find more in rehearsal. */
  private isLookedUp(id: number, columns: Filled['columns']): boolean {
    const name = this.names.relations.name(id);
    if (this.index.columnOf(name)) return true;
    const shareIn = (all: readonly { relation: string; found: number; rehearsed: number }[]): number => {
      const own = all.filter(({ relation }) => relation === name);
      return (
        own.reduce((sum, { found }) => sum + found, 0) /
        Math.max(
          1,
          own.reduce((sum, { rehearsed }) => sum + rehearsed, 0),
        )
      );
    };
    const { calibration } = this.ranker;
    return calibration.version === 3 && shareIn(columns) > shareIn(calibration.relations) + LOOK_UP_LEAD;
  }

  private keep(relations: number[], { proposals, columns }: Filled): void {
    proposals.revise(this.revisions);
    const { names, ranker } = this;
    const scored = proposals.all.flatMap((proposal): ScoredFact[] => {
      const fact = idsOf(names, proposal.change);
      return fact ? [{ fact, prior: proposal.change.probability, proposal, ranker }] : [];
    });
    const byRelation = groupBy(scored, ({ fact }) => fact[1]);
    for (const id of relations)
      this.columns.set(id, {
        proposals,
        cells: groupBy((this.isLookedUp(id, columns) && byRelation.get(id)) || [], ({ fact }) => fact[0]),
      });
  }
}

/** A model of an earlier format keeps giving the facts that it gave, and `--no-values` turns look-ups off. */
export function usesLookUps({ calibration, model }: CalibratedRanker): boolean {
  return calibration.version === 3 && model.settings.values !== false;
}
