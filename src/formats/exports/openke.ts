// OpenKE's `train2id.txt` has the number of its facts, and then head, tail and relation.

import { counted, whole } from '../../support/wording.js';
import { badRow } from '../tables/table.js';
import { rowsOf, type TableExport } from './reshaped.js';

export const openKe: TableExport = (table) => {
  if (!/^(train|valid|test)2id$/.test(table.name)) return undefined;
  const known = { ...table, factColumns: [0, 2, 1], notes: [...table.notes, 'columns head, tail, relation'] };
  const [first] = rowsOf(table);
  if (!first || first.cells.filter(Boolean).length > 1 || !/^\d+$/.test(first.cells[0])) return known;
  const promised = Number(first.cells[0]);
  return {
    ...known,
    // Its first line would have to change with its rows.
    home: undefined,
    sample: table.sample.filter(({ line }) => line > first.line),
    async read(visit, isLook, badLine) {
      let rows = 0;
      await table.read((cells, line, isComment) => {
        if (line <= first.line) return;
        rows += Number(cells.some(Boolean) && !isComment);
        visit(cells, line, isComment);
      }, isLook);
      if (rows === promised) return;
      const problem = `this line promises ${counted(promised, 'fact')}, and there are ${whole(rows)}`;
      badLine?.(
        badRow(table.file, first.line, problem, 'If the file was cut short, copy it again. Otherwise correct the line'),
      );
    },
  };
};
