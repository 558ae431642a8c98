// Decides, before anything is written, which row or statement each change falls on, and whether it still fits.
import { EdgeChanges } from '../../formats/changes/edge-changes.js';
import type { FactEdit } from '../../formats/changes/fact-edit.js';
import { type GivenChange, Outcome } from '../../formats/changes/given-change.js';
import { RecordChanges } from '../../formats/changes/record-changes.js';
import type { RowEdit } from '../../formats/changes/row-edit.js';
import { type LiteralStatement } from '../../formats/fact-sink.js';
import type { ReadData } from '../load.js';
import { GraphChanges, undoneBy } from './graph-changes.js';
import { mergesAsChanges } from './graph-merges.js';

export interface EditPlan {
  outcome: Outcome;
  rows: RowEdit[];
  /** Those that no table takes, each with the change that undoes it. */
  facts: (FactEdit & { undo: GivenChange })[];
}

/** With `asFacts`, every change is one of the graph, even where that came from tables. */
export async function planEdits(
  { dataset, planned }: ReadData,
  literals: LiteralStatement[],
  changes: GivenChange[],
  asFacts: boolean,
): Promise<EditPlan> {
  const plan: EditPlan = { outcome: new Outcome(), rows: [], facts: [] };
  const { outcome } = plan;
  const records = new RecordChanges(planned.flatMap(({ view }) => (view && !asFacts ? [view] : [])));
  const isOfRecords = (change: GivenChange): boolean =>
    records.takes(change) && !(change.head && (asFacts || dataset.content.tables.length === 0));
  plan.rows = await records.make(changes.filter(isOfRecords), outcome);

  const graph = new GraphChanges(dataset, literals);
  const [merges, plain] = [true, false].map((isMerge) =>
    changes.filter((change) => !isOfRecords(change) && (change.action === 'merge') === isMerge),
  );
  const others = [...plain, ...mergesAsChanges(dataset, literals, merges, outcome)].map((change) => ({
    change,
    edit: graph.editOf(change),
  }));
  const tables = planned.flatMap((own) =>
    own.edges && own.input.table && !asFacts
      ? [
          {
            table: own.input.table,
            layout: own.edges,
            read: own.read.bind(own, 0),
            isHeldOut: own.input.part !== 'train',
          },
        ]
      : [],
  );
  const hasStatements = asFacts || planned.some(({ input }) => input.statements);
  const edges = new EdgeChanges(tables);
  if (others.length > 0) await edges.fetch(others.flatMap(({ edit }) => (typeof edit === 'object' ? [edit] : [])));
  for (const { change, edit } of others)
    outcome.attempt(change, () => {
      if (typeof edit !== 'object') return edit ?? [];
      const [before, isTabled] = [edges.edits.length, !hasStatements || edges.has(edit.added?.relation)];
      const rows = edges.make(edit, isTabled);
      if (typeof rows === 'string') return rows;
      if (!hasStatements && edges.edits.length === before) return 'no table has a row or a column for it';
      const undo = undoneBy(edit);
      if (hasStatements && (edit.gone ?? !isTabled))
        plan.facts.push({ ...edit, added: isTabled ? undefined : edit.added, undo });
      return rows.length > 0 && !edit.added ? rows.map((row) => ({ ...undo, ...row })) : [undo];
    });
  plan.rows = plan.rows.concat(edges.edits);
  outcome.undo.reverse();
  return plan;
}
