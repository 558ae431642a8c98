// Turns changes into edits of tables of records. Each is checked against the row as it now stands.
import { excerpt } from '../../support/errors.js';
import type { Cell } from '../sql/held-rows.js';
import type { Field, RecordView } from '../tables/record-rows.js';
import { keyText } from '../tables/table-cells.js';
import type { GivenChange, Outcome } from './given-change.js';
import { cellFor, emptyCell, fullHeader, HeldRow, scanRows } from './held-records.js';
import type { NamedMerge } from './merge-plan.js';
import { RecordMerges, type RowEditor } from './record-merges.js';
import { type RowEdit, whyFixed, writtenColumns } from './row-edit.js';
import { UniqueKeys } from './unique-keys.js';

type Result = GivenChange[] | string;

/** Where a change falls: a cell, a row of a join table, or with no field a whole row. */
interface Place {
  view: RecordView;
  field?: Field;
  /** The names of the row, and of what the change writes and replaces. */
  head: string;
  tail: string;
  old?: string;
  isPair?: boolean;
}

export class RecordChanges implements RowEditor {
  /** The rows of each name. In a wide table a name may have several. */
  private readonly rows = new Map<RecordView, Map<string, HeldRow[]>>();
  /** For a table with an id of its own, the highest. */
  private readonly serials = new Map<RecordView, number>();
  /** What is already changed, and the line of the change that did it. */
  private readonly touched = new Map<string, GivenChange>();
  /** Emptied before the merges, which mind the keys themselves. */
  private readonly uniques = new Map<RecordView, UniqueKeys>();
  private turns = 0;
  private readonly renamed: [GivenChange, HeldRow][] = [];

  constructor(private readonly views: RecordView[]) {
    for (const view of views) {
      this.rows.set(view, new Map());
      this.uniques.set(view, new UniqueKeys(view));
    }
  }

  /** Whether a change is for these tables. */
  takes({ cell, relation, action, head = '' }: GivenChange): boolean {
    if (action === 'merge')
      return cell !== undefined || this.views.some(({ prefix }) => prefix !== '' && head.startsWith(prefix));
    return cell !== undefined || this.views.some(({ fields }) => fields.some((own) => own.relation === relation));
  }

  /** Merges come last, so that they see what the other changes wrote. */
  async make(given: GivenChange[], outcome: Outcome): Promise<RowEdit[]> {
    const changes = given.filter(({ action }) => action !== 'merge');
    const named = given.flatMap((change) => (change.action === 'merge' ? this.namedMerge(change, outcome) : []));
    const merges = new RecordMerges(this.views, named, this);
    const places = changes.map((change) => this.placesOf(change));
    await this.fetch(
      places.flatMap((own) => (typeof own === 'string' ? [] : own)),
      named.length > 0 ? merges : undefined,
    );
    changes.forEach((change, i) =>
      outcome.attempt(change, () => {
        const all = places[i];
        if (typeof all === 'string') return change.verdict === 'reject' ? [] : all;
        const place = all.find(({ view, head }) => this.rowsOf(view, head).length > 0) ?? all[0];
        return place.isPair
          ? this.pair(change, place)
          : place.field
            ? this.cell(change, place, place.field)
            : this.wholeRow(change, place);
      }),
    );
    this.uniques.clear();
    merges.make(outcome);
    const edited = this.held().filter(({ edit }) =>
      edit.before && edit.after ? writtenColumns(edit).length > 0 : (edit.before ?? edit.after),
    );
    this.rename();
    return edited.sort((a, b) => a.turn - b.turn).map(({ edit }) => edit);
  }

  held(): HeldRow[] {
    return [...this.rows.values()].flatMap((byName) => [...new Set([...byName.values()].flat())]);
  }

  setCell(row: HeldRow, field: Field, value: string, exact?: GivenChange['row']): Result {
    const place = { view: row.view, head: row.name, tail: value, old: row.valueOf(field) };
    return this.cell({ action: value === '' ? 'remove' : 'replace', row: exact }, place, field);
  }

  removeRow(row: HeldRow): GivenChange[] {
    const undo: GivenChange = { action: 'add', cell: cellOf(row.view, row.name), row: row.named(), at: row.line };
    this.uniques.get(row.view)?.move(row.cells ?? [], []);
    Object.assign(row, { cells: undefined, turn: ++this.turns });
    return [undo];
  }

  addRow(view: RecordView, name: string, row: GivenChange['row'] = {}, at?: number): GivenChange[] {
    const own = Object.assign(new HeldRow(view, name, at, undefined, this.exactCells(view, row)), {
      turn: ++this.turns,
    });
    this.rows.get(view)?.set(name, [...(this.rows.get(view)?.get(name) ?? []), own]);
    return [{ action: 'remove', cell: cellOf(view, name), row }];
  }

  private namedMerge(change: GivenChange, outcome: Outcome): NamedMerge[] {
    const { cell, other, head = '', tail = '', old } = change;
    const ends =
      cell && other
        ? [cell, other].map(({ table, key }) => this.called(table).map((view) => rowName(view, key))[0])
        : [head, tail];
    if (ends.every(Boolean))
      return [
        { change, ends: [ends[0], ends[1]], going: old && (old === head ? ends[0] : old === tail ? ends[1] : old) },
      ];
    outcome.attempt(change, () =>
      other
        ? `there is no table ${[cell, other][Number(!!ends[0])]?.table}. --link pairs the records of two sources`
        : 'it names one record',
    );
    return [];
  }

  /** Several tables may have a relation, as the parts of one table of nodes do. */
  private placesOf({ head = '', relation, tail = '', old, cell, action }: GivenChange): Place[] | string {
    const views = cell
      ? this.called(cell.table)
      : this.views.filter(({ fields }) => fields.some((own) => own.relation === relation));
    if (views.length === 0) return `there is no table ${cell?.table}`;
    const places = views.flatMap((view): Place[] => {
      if (!cell)
        return [
          { view, head, tail, old, isPair: view.isJoin, field: view.fields.find((own) => own.relation === relation) },
        ];
      const field = view.fields.find((own) => own.column === cell.column);
      const named = (text: string): string => (field?.target && text ? rowName(field.target.view, text) : text);
      const was = old ?? (action === 'remove' ? tail || cell.value || undefined : undefined);
      const isName = field?.target && was?.startsWith(field.target.view.prefix);
      const place = {
        view,
        field,
        head: rowName(view, cell.key),
        tail: action === 'remove' ? '' : named(cell.value),
        old: was && !isName ? named(was) : was,
      };
      return field || cell.column === '' ? [place] : [];
    });
    return places.length > 0
      ? places
      : `${cell?.table} has no column ${excerpt(cell?.column ?? '')} that can be changed`;
  }

  /** A table may be named with its schema or without, and in any case. */
  private called(name: string): RecordView[] {
    const exact = this.views.filter((view) => view.name === name);
    const like = this.views.filter((view) => view.name.toLowerCase() === name.toLowerCase().replace(/^.*\./, ''));
    return exact.length > 0 || like.length > 1 ? exact : like;
  }

  private async fetch(places: Place[], merges?: RecordMerges): Promise<void> {
    const want = (view: RecordView | undefined, name: string): unknown => view && this.rows.get(view)?.set(name, []);
    for (const { view, field, head, tail, old, isPair } of places) {
      if (isPair) {
        for (const end of [tail, old ?? tail]) want(view, pairName(head, end));
        view.fields.forEach(({ target }, side) => want(target?.view, [head, tail][side]));
      } else want(view, head);
      if (!isPair && tail) want(field?.target?.view, tail);
    }
    for (const [view, byName] of this.rows) {
      if (byName.size === 0 && !merges) continue;
      await scanRows(view, (name, cells, hold) => {
        if (name !== undefined && !byName.has(name) && merges?.bearsOn(view, name, cells)) byName.set(name, []);
        const names = [
          name,
          ...(view.isJoin ? [pairName(...view.fields.map(({ target }) => target?.nameIn(cells)))] : []),
        ];
        const lists = names.flatMap((own) => (own !== undefined && byName.has(own) ? [byName.get(own) ?? []] : []));
        const row = lists.length > 0 ? hold() : undefined;
        if (row) for (const list of lists) list.push(row);
        if (view.isJoin) this.serials.set(view, Math.max(this.serials.get(view) ?? 0, Number(cells[view.key[0]]) || 0));
      });
    }
  }

  rowsOf(view: RecordView, name: string): HeldRow[] {
    return (this.rows.get(view)?.get(name) ?? []).filter(({ cells }) => cells);
  }

  private cell(change: GivenChange, { view, head, tail, old }: Place, field: Field): Result {
    const isWrong = change.verdict === 'reject';
    const isRemoval = isWrong || change.action === 'remove';
    const [value, expected] = isRemoval
      ? ['', old ?? (tail || undefined)]
      : [tail, change.action === 'replace' ? old : (old ?? '')];
    const rows = this.rowsOf(view, head);
    const row = rows.find((own) => expected !== undefined && own.holds(field, expected)) ?? rows[0];
    if (isWrong && !row?.holds(field, tail)) return [];
    if (!row) return `${view.name} has no row ${head}`;
    if (!isRemoval && !value) return 'it gives no value';
    if (rows.some((own) => own.holds(field, value)) && !(isRemoval && expected && row.holds(field, expected)))
      return [];
    const [place, was] = [JSON.stringify([view.name, head, field.column]), row.valueOf(field)];
    const rival = this.touched.get(place);
    if (expected !== undefined ? !row.holds(field, expected) : rival)
      return rival
        ? `another change${rival.line ? `, on line ${rival.line},` : ''} is for the same cell`
        : `the cell ${was ? `holds ${excerpt(was)}` : 'is empty'} now`;
    const columns = field.columns.filter((column) => !view.key.includes(column));
    const cells = change.row ? this.exactCells(view, change.row) : this.cellsFor(view, field, value);
    if (typeof cells === 'string') return cells;
    const movesKey =
      value !== '' &&
      field.columns.some(
        (column) => view.key.includes(column) && cells[column] !== undefined && cells[column] !== row.cells?.[column],
      );
    if (columns.length === 0 || movesKey) return `${field.column} is part of the key`;
    if (columns.some((column) => cells[column] === undefined)) return `${field.column} cannot be empty`;
    const fixed = whyFixed(view.table, row.line ?? 0, columns);
    if (fixed) return fixed;
    const after = row.cells?.map((own, column) => (columns.includes(column) ? cells[column] : own));
    const clash = this.uniques.get(view)?.move(row.cells ?? [], after ?? []);
    if (clash)
      return `another row has the same ${clash.map((column) => fullHeader(view)[column]).join(', ')}, which must be unique`;

    const exact = row.named(columns);
    row.cells = after;
    this.touched.set(place, change);
    row.turn = ++this.turns;
    const now = row.valueOf(field);
    const back =
      was === ''
        ? { action: 'remove' as const, tail: now }
        : now === ''
          ? { action: 'add' as const, tail: was }
          : { action: 'replace' as const, tail: was, old: now };
    const cell = {
      table: view.name,
      key: head.slice(view.prefix.length),
      column: field.column,
      value: was.slice(field.target?.view.prefix.length),
    };
    const undo = { ...back, head, relation: field.relation, cell, row: exact };
    if (view.key.length === 0) this.renamed.push([undo, row]);
    return [undo];
  }

  /** By column. A link repeats the other row's own cells. */
  private cellsFor(view: RecordView, { columns, target }: Field, value: string): (Cell | undefined)[] | string {
    const cells: (Cell | undefined)[] = [];
    const [other] = target && value ? this.rowsOf(target.view, value) : [];
    if (target && value && !other) return `${target.view.name} has no row ${value}`;
    columns.forEach((column, i) => {
      if (target && other) cells[column] = other.cells?.[target.columns[i]];
      else cells[column] = value ? cellFor(view, column, value) : emptyCell(view, column);
    });
    return cells;
  }

  private exactCells(view: RecordView, row: Record<string, Cell>): (Cell | undefined)[] {
    return fullHeader(view).map((heading) => (Object.hasOwn(row, heading) ? row[heading] : undefined));
  }

  private pair(change: GivenChange, { view, head, tail, old }: Place): Result {
    const isRemoval = change.verdict === 'reject' || change.action === 'remove';
    const gone = isRemoval ? tail || old : change.action === 'replace' ? old : undefined;
    const [leaving, isThere] = [
      gone ? this.rowsOf(view, pairName(head, gone)) : [],
      this.rowsOf(view, pairName(head, tail)).length > 0,
    ];
    const rival = this.touched.get(JSON.stringify([view.name, head, tail]));
    if (rival && !change.row && (rival.action === 'remove') !== isRemoval) return 'another change says the opposite';
    if (gone && leaving.length === 0)
      return change.verdict === 'reject' || (!isRemoval && isThere) ? [] : `${view.name} has no such row now`;
    const cells: (Cell | undefined)[] = change.row ? this.exactCells(view, change.row) : [];
    const adds = !isRemoval && (!isThere || (change.row !== undefined && rival !== undefined));
    for (const [side, field] of adds && !change.row ? view.fields.entries() : []) {
      const own = this.cellsFor(view, field, [head, tail][side]);
      if (typeof own === 'string') return own;
      for (const column of field.columns) cells[column] = own[column];
    }
    const fixed = leaving
      .map(({ line = 0 }) => whyFixed(view.table, line, [...view.records.header.keys()]))
      .find(Boolean);
    if (fixed) return fixed;
    const fact = { head, relation: view.name };
    const undo = leaving.map((row): GivenChange => ({
      action: 'add',
      ...fact,
      tail: gone,
      row: row.named(),
      at: row.line,
    }));
    for (const row of leaving) this.removeRow(row);
    this.touched.set(JSON.stringify([view.name, head, tail]), isRemoval ? { action: 'remove' } : change);
    if (!adds) return undo;
    const { home } = view.table;
    const [id] = view.key.filter((column) => cells[column] === undefined);
    const column = home?.kind === 'database' ? home.declared.columns[id] : undefined;
    if (id !== undefined && !column?.hasDefault)
      cells[id] = String(this.serials.set(view, (this.serials.get(view) ?? 0) + 1).get(view));
    this.rows
      .get(view)
      ?.get(pairName(head, tail))
      ?.push(Object.assign(new HeldRow(view, '', change.at, undefined, cells), { turn: ++this.turns }));
    return [...undo, { action: 'remove', ...fact, tail }];
  }

  /** Only a change that undoes a merge takes a row away or puts one back, by its exact cells. */
  private wholeRow(change: GivenChange, { view, head }: Place): Result {
    if (!change.row) return change.verdict === 'reject' ? [] : 'it names no column';
    const [row] = this.rowsOf(view, head);
    if (change.action === 'remove') return row ? this.removeRow(row) : [];
    return row ? [] : this.addRow(view, head, change.row, change.at);
  }

  /** A row without a key has a new name once its content has changed, and the undoing must use that. */
  private rename(): void {
    const names = new Map<HeldRow, string>();
    const namers = new Map(this.views.map((view) => [view, view.namer()]));
    for (const [undo, row] of this.renamed.sort(([, a], [, b]) => (a.line ?? 0) - (b.line ?? 0))) {
      const head = names.get(row) ?? namers.get(row.view)?.(row.texts) ?? '';
      names.set(row, head);
      Object.assign(undo, { head, cell: { ...undo.cell, key: head.slice(row.view.prefix.length) } });
    }
  }
}

function rowName({ prefix, table }: RecordView, key: string): string {
  return prefix + (table.isExact || prefix === '' ? key : keyText(key));
}

function cellOf({ name: table, prefix }: RecordView, name: string): GivenChange['cell'] {
  return { table, key: name.slice(prefix.length), column: '', value: '' };
}

function pairName(...ends: (string | undefined)[]): string {
  return JSON.stringify(ends);
}
