// What filling and repairing share: the records, the choice of columns, and a guess as a change.
import type { Guess } from '../../cells/filling.js';
import { forEachKey } from '../../cells/keys.js';
import type { LookUp, Target } from '../../cells/look-ups.js';
import type { ColumnModel } from '../../cells/model.js';
import { Planner, type Question, type Unfit } from '../../cells/plan.js';
import { Sentences } from '../../cells/sentences.js';
import type { Change } from '../../graph/change.js';
import type { Dataset } from '../../graph/dataset.js';
import { isIdentity } from '../../graph/standard-names.js';
import { TableIndex } from '../../graph/table-schema.js';
import { type Column, type Records, recordsOf, type RecordTable } from '../../records/records.js';
import { Display } from '../../rules/display.js';
import { InputError, suggestion } from '../../support/errors.js';
import { groupBy } from '../../support/lists.js';
import type { Progress } from '../../support/progress.js';
import { listed } from '../../support/wording.js';
import { uncounted } from '../patterns.js';
import { cellOf, type Proposal } from './proposals.js';

/** A column, as a summary names it. */
export interface ColumnName {
  /** The table, or the class. It is empty for entities that have neither. */
  table: string;
  column: string;
  /** What its facts or values go by. */
  relation: string;
  /** Why nothing is proposed for it, if that is so. */
  passedOver?: Unfit;
}

const PEERS_SHOWN = 3;

export type Chosen = Target & { unfit?: Unfit };

export class CellJob {
  readonly planner: Planner;
  readonly sentences: Sentences;
  private readonly display: Display;
  private readonly index: TableIndex;

  constructor(
    readonly dataset: Dataset,
    seed: number,
    lookUps?: ColumnModel[],
  ) {
    const display = (this.display = new Display(dataset));
    const index = (this.index = new TableIndex(dataset.content.tables));
    const labelOf = (name: string): string =>
      (dataset.content.labels.get(name) === undefined && dataset.content.tables.length > 0
        ? index.rowOf(name)?.key
        : undefined) ?? display.label(name);
    this.planner = new Planner(recordsOf(dataset), labelOf, seed, lookUps);
    this.sentences = new Sentences(this.planner.lookUps, display.relation);
  }

  /** A column is named by its heading, with its table or without, or by its property. */
  targets(given: string[] | undefined, isWanted: (column: Column) => boolean = () => true): Chosen[] {
    const namesOf = ({ relation, heading }: Column, { name }: RecordTable): string[] => [
      heading ?? this.display.relation(relation),
      relation,
      `${name}.${heading}`,
      relation.replace(/^.*[/#]/, ''),
    ];
    const known = this.planner.records.tables.flatMap((table) =>
      table.columns.flatMap((column) => namesOf(column, table).slice(0, 2)),
    );
    const wanted = given?.map((name) => name.toLowerCase());
    const met = new Set<string>();
    const targets = this.planner.targets((column, table) => {
      const own =
        wanted &&
        namesOf(column, table)
          .map((name) => name.toLowerCase())
          .filter((name) => wanted.includes(name));
      for (const name of own ?? []) met.add(name);
      return own?.length !== 0 && !isIdentity(column.relation) && isWanted(column);
    });
    const unknown = given?.find((name) => !met.has(name.toLowerCase()));
    if (unknown !== undefined)
      throw new InputError(
        `the data has no column "${unknown}"`,
        `${suggestion(unknown, known)}A key is no such column, and nor is a property with several values for each entity.`,
      );
    return targets;
  }

  nameOf({ table, column, unfit }: Chosen): ColumnName {
    return {
      table: table.name && this.display.relation(table.name),
      column: column.heading ?? this.display.relation(column.relation),
      relation: column.relation,
      ...(unfit && { passedOver: unfit }),
    };
  }

  headOf({ table }: Target, row: number): string {
    return this.planner.records.entities.name(table.entities[row]);
  }

  /** `change` says what is done besides writing the guess. */
  proposal(
    { target, trials }: Question,
    guess: Guess,
    change: Pick<Change, 'action' | 'old'> & Partial<Change>,
  ): Proposal {
    const { row, value, probability } = guess;
    const [{ relation }, head, lookUp] = [target.column, this.headOf(target, row), trials[guess.lookUp]?.lookUp];
    const reason = change.reason ?? this.sentences.reason(target, lookUp, row, value, guess);
    return {
      change: this.index.located({ head, relation, tail: target.values[value], probability, ...change, reason }),
      pattern: uncounted(this.sentences.pattern(target, lookUp), lookUp?.name),
      topic: relation,
      cell: cellOf({ head, relation }),
      peers: () => this.peersOf(target, lookUp, guess),
    };
  }

  private peersOf(
    target: Target,
    lookUp: LookUp | undefined,
    { row, value, key }: Guess,
  ): ReturnType<NonNullable<Proposal['peers']>> {
    const [{ codes }, records] = [target.column, [] as string[]];
    for (
      let other = codes.indexOf(value);
      other >= 0 && records.length < PEERS_SHOWN;
      other = codes.indexOf(value, other + 1)
    ) {
      let isPeer = !lookUp;
      if (lookUp) forEachKey(lookUp, other, (own) => (isPeer ||= own === key));
      if (isPeer && other !== row) records.push(this.headOf(target, other));
    }
    const sources = (lookUp?.both ?? (lookUp ? [lookUp] : [])).map(({ source }) => source);
    return { records, relations: sources.map(({ link, column }) => (link ?? column).relation) };
  }
}

/** Says so where there is too little to learn from. */
export function warnOfSmall(columns: ColumnName[], { tables }: Records, progress: Progress): void {
  if (tables.every((own) => own.columns.length === 0))
    progress.warn('The data has no records: no property of which an entity has one value.');
  const small = [...groupBy(columns, ({ table }) => table)].filter(
    ([, own]) =>
      own.every(({ passedOver }) => passedOver) && own.some(({ passedOver }) => passedOver === 'too few values'),
  );
  if (small.length > 0)
    progress.warn(
      `Too few values to learn from, so nothing is proposed for ${listed(small.map(([table]) => table || 'the data'))}.`,
    );
}
