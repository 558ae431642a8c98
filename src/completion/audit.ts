import type { ColumnModel } from '../cells/model.js';
import type { Dataset } from '../graph/dataset.js';
import { isOwnName, isSchemaRelation, standardName } from '../graph/standard-names.js';
import { TableIndex } from '../graph/table-schema.js';
import { type Fact, requireName, type Vocabulary } from '../graph/vocabulary.js';
import type { Context } from '../parallel/runner.js';
import { AppliedRanker } from '../ranker/applied-ranker.js';
import type { RankerModel } from '../ranker/model.js';
import type { RuleSet } from '../rules/rule.js';
import type { Violation } from '../search/constraints/evaluator.js';
import { FEWEST_TO_AUDIT } from './constants.js';
import { Constraints, valuesIn } from './constraints/constraints.js';
import { CellJob } from './records/cell-job.js';
import { dependenciesOf } from './records/dependencies.js';
import { type GuardSettings, violationsOnValues, withinConstraints } from './records/guard.js';
import { LinkDoubts } from './records/link-doubts.js';
import { type Doubted, doubtCells, type DoubtedCells } from './records/repairer.js';
import { keyOfFact } from './review/decisions.js';

export interface Suspect extends Fact {
  /** How much likelier the rest of the graph makes this fact than one with an end drawn at random. Below 1 is suspect. */
  support: number;
  /** That it is wrong. */
  probability?: number;
  /** What `repair` would put in place of its tail. */
  replacement?: string;
  reason: string;
}

export interface Audit {
  /** The least supported first. */
  suspects: Suspect[];
  /** How many facts were looked at. */
  checked: number;
  /** How many cells were. */
  checkedCells?: number;
  violations: Violation[];
  /** How many findings a baseline excused. They are not listed. */
  excused?: number;
  /** With `failOn`, how many findings fail the audit. */
  failures?: number;
}

export interface DoubtSettings extends GuardSettings {
  seed: number;
  values: boolean;
  relation?: string[];
  column?: string[];
}

/** What speaks against the recorded cells and links. */
export interface Doubts {
  cells: DoubtedCells;
  links?: LinkDoubts;
  /** One for each fact that is at least so probably wrong, and for the `weakest` links whatever they are. */
  list(least: number, weakest?: number): Doubted[];
}

/** The fact that a repair doubts. */
export function doubtedFact({ change: { head, relation, tail, old = tail } }: Doubted): Fact {
  return { head, relation, tail: old };
}

/** Checks the constraints and names when it is made, so that a mistake in them shows before any learning. */
export class Auditor {
  readonly job: CellJob;
  private readonly names: Vocabulary;
  private readonly constraints: Constraints;
  private readonly wanted: Set<string> | undefined;

  constructor(
    private readonly dataset: Dataset,
    private readonly own: RuleSet | undefined,
    private readonly settings: DoubtSettings,
    private readonly context: Context,
    lookUps?: ColumnModel[],
  ) {
    const names = (this.names = dataset.content.names.fork());
    this.constraints = new Constraints(dataset, names, own, settings, context.progress);
    this.job = new CellJob(dataset, settings.seed, lookUps);
    const isProperty = (name: string): boolean => dataset.content.attributes.properties.find(names.expand(name)) >= 0;
    const given = settings.relation?.map((name) =>
      isProperty(name) ? names.expand(name) : names.relations.name(requireName(names, 'relation', name)),
    );
    const chosen = given ?? (settings.column && this.job.targets(settings.column).map(({ column }) => column.relation));
    this.wanted = chosen && new Set(chosen);
  }

  /** Whether there are links for a ranker to judge: any at all, or only those that are no table's cells. */
  hasLinks(besideCells: boolean): boolean {
    const { dataset, names } = this;
    const [graph, index] = [dataset.graph(names, 'train'), new TableIndex(dataset.content.tables)];
    const isRowType = (name: string): boolean => dataset.content.tables.length > 0 && standardName(name) === 'rdf:type';
    return [...names.relations].some(
      (name, id) =>
        this.isChecked(name, graph.relationSize(id)) && !isRowType(name) && !(besideCells && index.columnOf(name)),
    );
  }

  /** `confirmed` holds the keys of facts that a reviewer has accepted. Unless `isWhole`, links that cannot be probably wrong are left out. */
  async doubts(model: RankerModel | undefined, confirmed: Set<string>, isWhole: boolean): Promise<Doubts> {
    const { dataset, names, wanted, settings, context, own: constraints } = this;
    const cells = await doubtCells(
      this.job,
      { ...settings, constraints },
      context,
      ({ relation, link }) => (wanted?.has(relation) ?? true) && (settings.values || !!link),
    );
    const links =
      model && (await this.linkDoubts(new AppliedRanker(dataset, model, context, names), confirmed, isWhole));
    const list = (least: number, weakest = 0): Doubted[] => {
      const ofCells = cells.doubts.filter((own) => own.wrong >= least && !confirmed.has(keyOfFact(doubtedFact(own))));
      if (!links) return ofCells;
      const order = new Int32Array(links.facts.size)
        .map((_, i) => i)
        .sort((a, b) => links.logSupport[a] - links.logSupport[b] || a - b);
      const chosen = order.filter((i, place) => place < weakest || links.wrong[i] >= least);
      const step = context.progress.start('Finding reasons', chosen.length);
      const ofLinks = Array.from(chosen, (i) => (step.advance(), links.doubt(i)));
      step.finish();
      const all = [...ofCells, ...withinConstraints(ofLinks, dataset, { ...settings, constraints }, context.progress)];
      return [
        ...new Map(all.sort((a, b) => a.wrong - b.wrong).map((own) => [keyOfFact(doubtedFact(own)), own])).values(),
      ];
    };
    return { cells, links, list };
  }

  violations({ cells }: Doubts, learns: boolean): Violation[] {
    const { dataset, own, settings } = this;
    const learned = learns ? dependenciesOf(this.job, cells.questions) : [];
    const onValues = own?.rules.filter((rule) => valuesIn(dataset, [rule]).length > 0) ?? [];
    // A dependency that nearly always holds has true exceptions. They are those that the other columns explain.
    const doubted = new Set(cells.doubts.map((own) => keyOfFact(doubtedFact(own))));
    const isNew = (violation: Violation): boolean =>
      !violation.learned || violation.facts.some((fact) => doubted.has(keyOfFact(fact)));
    return [
      ...this.constraints.violations(learns),
      ...violationsOnValues(dataset, [...onValues, ...learned], own, settings).filter(isNew),
    ];
  }

  private isChecked(relation: string, size: number): boolean {
    return this.wanted?.has(relation) ?? (!isSchemaRelation(relation) && size >= FEWEST_TO_AUDIT);
  }

  private async linkDoubts(applied: AppliedRanker, confirmed: Set<string>, isWhole: boolean): Promise<LinkDoubts> {
    const [{ names }, { evidence }] = [this, applied];
    const isChecked = Array.from(
      names.relations,
      (name, id) => !applied.walked.valueRelations.has(id) && this.isChecked(name, evidence.relationSize(id)),
    );
    const isOwn = Array.from(names.entities, isOwnName);
    const isOpen = (head: number, relation: number, tail: number): boolean =>
      isChecked[relation] &&
      isOwn[head] &&
      isOwn[tail] &&
      (confirmed.size === 0 || !confirmed.has(keyOfFact(names.fact(head, relation, tail))));
    const facts = evidence.facts().filter(isOpen);
    return LinkDoubts.of(applied, isWhole ? facts : await LinkDoubts.doubtable(applied, facts));
  }
}
