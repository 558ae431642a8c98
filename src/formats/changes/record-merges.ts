// Merges rows of one table. The links move first, then the row goes, and last the one that stays takes its values, so that no
// key and no unique value is broken on the way.
import { excerpt } from '../../support/errors.js';
import type { Field, RecordView } from '../tables/record-rows.js';
import type { DroppedValue, GivenChange, Outcome } from './given-change.js';
import { fullHeader, type HeldRow } from './held-records.js';
import { absorptionsOf, type NamedMerge } from './merge-plan.js';
import { whyFixed } from './row-edit.js';
import { uniquesOf } from './unique-keys.js';

/** What a merge needs of the rows that are held. The edits return the changes that reverse them. */
export interface RowEditor {
  rowsOf(view: RecordView, name: string): HeldRow[];
  held(): HeldRow[];
  setCell(row: HeldRow, field: Field, value: string, exact?: GivenChange['row']): GivenChange[] | string;
  removeRow(row: HeldRow): GivenChange[];
  addRow(view: RecordView, name: string, cells: GivenChange['row'], at?: number): GivenChange[];
}

/** A row that links to one that goes, and the cells that it is to have. */
interface Move {
  row: HeldRow;
  fields: Field[];
  cells: HeldRow['cells'] & object;
  /** Whether it would then repeat another row, or join a record to itself. */
  isSpare: boolean;
}

export class RecordMerges {
  private readonly members = new Set<string>();
  /** By the name of a row, those that link to it. */
  private readonly referrers = new Map<string, Set<HeldRow>>();

  constructor(
    private readonly views: RecordView[],
    private readonly merges: NamedMerge[],
    private readonly editor: RowEditor,
  ) {
    for (const { ends } of merges) for (const end of ends) this.members.add(end);
  }

  viewOf(name: string): RecordView | undefined {
    return this.views
      .filter(({ prefix }) => name.startsWith(prefix))
      .sort((a, b) => b.prefix.length - a.prefix.length)[0];
  }

  /** Whether a row must be held, since it is merged or links to one that is. */
  bearsOn(view: RecordView, name: string | undefined, cells: string[]): boolean {
    return (
      this.members.has(name ?? '') ||
      view.fields.some(({ target }) => target && this.members.has(target.nameIn(cells) ?? ''))
    );
  }

  make(outcome: Outcome): void {
    if (this.merges.length === 0) return;
    for (const row of this.editor.held()) this.list(row);
    const fullnessOf = (name: string): number => {
      const row = this.rowOf(name);
      return row ? row.view.fields.filter((field) => row.valueOf(field) !== '').length : -1;
    };
    const isSound = ({ ends }: NamedMerge): boolean => this.viewOf(ends[0]) === this.viewOf(ends[1]);
    for (const { change } of this.merges.filter((own) => !isSound(own)))
      outcome.attempt(change, () => 'its records are of two tables, which --link pairs');
    for (const { change, kept, gone } of absorptionsOf(this.merges.filter(isSound), fullnessOf))
      outcome.attempt(change, () => {
        if (kept === undefined || gone === undefined) return [];
        const [survivor, other] = [this.rowOf(kept), this.rowOf(gone)];
        if (!survivor) return `there is no row ${kept}`;
        return other ? this.absorb(survivor, other, outcome.dropped) : [];
      });
  }

  private rowOf(name: string): HeldRow | undefined {
    const view = this.viewOf(name);
    return view && this.editor.rowsOf(view, name)[0];
  }

  private list(row: HeldRow): void {
    for (const field of row.cells ? row.view.fields : []) {
      const name = field.target ? row.valueOf(field) : '';
      if (this.members.has(name)) this.referrers.set(name, (this.referrers.get(name) ?? new Set<HeldRow>()).add(row));
    }
  }

  private absorb(kept: HeldRow, gone: HeldRow, dropped: DroppedValue[]): GivenChange[] | string {
    const { editor } = this;
    const { view } = kept;
    const moves = this.movesOf(kept, gone);
    if (typeof moves === 'string') return moves;
    const isInward = (name: string): boolean => name === kept.name || name === gone.name;
    const given = view.fields
      .map((field) => ({ field, value: gone.valueOf(field) }))
      .filter(({ field, value }) => value !== '' && !(field.target && isInward(value)));
    const fixed = [{ row: gone, fields: view.fields }, { row: kept, fields: given.map(({ field }) => field) }, ...moves]
      .map(({ row, fields }) =>
        whyFixed(
          row.view.table,
          row.line ?? 0,
          fields.flatMap(({ columns }) => columns),
        ),
      )
      .find(Boolean);
    if (fixed) return fixed;

    const undo: GivenChange[] = [];
    const made = (result: GivenChange[] | string): void => {
      // Each move has been checked, so only a cell that cannot be empty is refused. It then names the row that stays.
      if (typeof result !== 'string') undo.push(...result);
    };
    for (const { row, fields, cells, isSpare } of moves) {
      const movesKey = fields.some(({ columns }) => columns.some((column) => row.view.key.includes(column)));
      if (isSpare || movesKey) made(editor.removeRow(row));
      if (isSpare) continue;
      if (movesKey) {
        const header = fullHeader(row.view);
        const name = row.view.namer()(cells.map((cell) => cell ?? '')) ?? '';
        made(
          editor.addRow(
            row.view,
            name,
            Object.fromEntries(
              header.flatMap((heading, i) => (heading && cells[i] !== undefined ? [[heading, cells[i]]] : [])),
            ),
            row.line,
          ),
        );
        this.list(editor.rowsOf(row.view, name)[0]);
        continue;
      }
      for (const field of fields) {
        const emptied = row === kept ? editor.setCell(row, field, '') : 'it links to another row';
        made(typeof emptied === 'string' ? editor.setCell(row, field, kept.name) : emptied);
      }
      this.list(row);
    }
    const exact = gone.named();
    made(editor.removeRow(gone));
    for (const { field, value } of given) {
      const own = kept.valueOf(field);
      const result = own === '' ? editor.setCell(kept, field, value, exact) : own === value ? [] : 'it has another';
      if (typeof result === 'string')
        dropped.push({ record: gone.name, column: field.column, value, keptRecord: kept.name, keptValue: own });
      made(result);
    }
    this.list(kept);
    return undo;
  }

  private movesOf(kept: HeldRow, gone: HeldRow): Move[] | string {
    const live = (name: string): HeldRow[] =>
      [...(this.referrers.get(name) ?? [])].filter((row) => row.cells && row !== gone);
    const identityOf = ({ view }: HeldRow, cells: Move['cells']): string[] =>
      [...(view.isJoin ? [view.fields.flatMap(({ columns }) => columns)] : []), view.key, ...uniquesOf(view)]
        .filter((columns) => columns.length > 0 && columns.every((column) => cells[column]))
        .map((columns) => JSON.stringify([view.name, columns, columns.map((column) => cells[column])]));
    const taken = new Map(live(kept.name).flatMap((row) => identityOf(row, row.cells ?? []).map((own) => [own, row])));
    const moves: Move[] = [];
    for (const row of live(gone.name)) {
      const { view } = row;
      const [fields, cells] = [
        view.fields.filter((field) => field.target && row.valueOf(field) === gone.name),
        [...(row.cells ?? [])],
      ];
      if (fields.length === 0) continue;
      for (const { columns, target } of fields)
        columns.forEach((column, i) => (cells[column] = kept.cells?.[target?.columns[i] ?? -1]));
      if (fields.some(({ columns }) => columns.some((column) => !cells[column])))
        return `${kept.name} lacks the value by which ${row.name} links`;
      const twin = identityOf(row, cells)
        .map((own) => taken.get(own))
        .find((own) => own && own !== row);
      const isLoop =
        view.isJoin && view.fields.every(({ target }) => target?.nameIn(cells.map((cell) => cell ?? '')) === kept.name);
      const differing = view.isJoin
        ? undefined
        : view.fields.find((field) => twin && !fields.includes(field) && twin.valueOf(field) !== row.valueOf(field));
      if (differing)
        return `${row.name} would take the key of ${twin?.name}, whose ${differing.column} is ${excerpt(twin?.valueOf(differing) ?? '')}`;
      const isGoing = !!twin || fields.some(({ columns }) => columns.some((column) => view.key.includes(column)));
      if (isGoing && this.views.some((other) => other.fields.some(({ target }) => target?.view === view)))
        return `the key of ${row.name} would change, and other rows may link to it`;
      moves.push({ row, fields, cells, isSpare: !!twin || isLoop });
    }
    return moves;
  }
}
