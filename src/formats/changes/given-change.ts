import type { Change } from '../../graph/change.js';
import type { Cell } from '../sql/held-rows.js';

/** A change as a person or a script gives it: as a fact, as a cell, or as both. */
export interface GivenChange extends Partial<Change> {
  /** By heading, the exact cells that it writes. With it a change that undoes another restores even how a cell was empty. */
  row?: Record<string, Cell>;
  /** The line at which a row that is put back stood. */
  at?: number;
  /** Where it stands in its file. */
  line?: number;
  /** @internal One statement of a merge, which is counted as a whole. */
  isPart?: boolean;
}

/** A change that cannot be made, and why. */
export interface Conflict {
  change: GivenChange;
  problem: string;
}

/** A value that a merge does not keep, since the record that stays has another. */
export interface DroppedValue {
  record: string;
  column: string;
  value: string;
  keptRecord: string;
  keptValue: string;
}

/** What became of some changes. `undo` has those that reverse the ones that were made, in the order to make them. */
export class Outcome {
  applied = 0;
  /** Those that the data shows already. */
  already = 0;
  readonly conflicts: Conflict[] = [];
  readonly dropped: DroppedValue[] = [];
  readonly undo: GivenChange[] = [];

  /** `make` returns the changes that reverse it, or why it cannot be made. */
  attempt(change: GivenChange, make: () => GivenChange[] | string): void {
    const result = make();
    if (typeof result === 'string') this.conflicts.push({ change, problem: result });
    else if (result.length > 0) {
      this.applied += Number(!change.isPart);
      for (const own of result) this.undo.push(own);
    } else if (change.verdict !== 'reject' && !change.isPart) this.already++;
  }
}

export function describeChange({ action = 'add', head, relation, tail, cell, other }: GivenChange): string {
  if (head && relation) return [action, head, relation, tail].filter(Boolean).join(' ');
  return [action, `${cell?.table}/${cell?.key}`, cell?.column, cell?.value, other && `${other.table}/${other.key}`]
    .filter(Boolean)
    .join(' ');
}
