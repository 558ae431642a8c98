// LDBC's generator writes `person_knows_person_0_0.csv` under the header `Person.id|Person.id`, in numbered parts.
import { bare } from '../tables/headings.js';
import type { Table } from '../tables/table.js';
import { rowsOf, type TableExport, withHeader } from './reshaped.js';

const PART = /([-_](part)?-?\d+)+$/i;

function spacesOf(table: Table): string[] | undefined {
  const spaces = rowsOf(table)[0]
    ?.cells.slice(0, 2)
    .flatMap((cell) => /^(\p{L}+)\.id(?:\.1)?$/iu.exec(cell)?.[1] ?? []);
  return spaces?.length === 2 ? spaces : undefined;
}

export const ldbc: TableExport = (table, all) => {
  const [name, spaces] = [table.name.replace(PART, ''), spacesOf(table)];
  if (!spaces) {
    const holdsNodes = name !== table.name && all.some((other) => spacesOf(other)?.map(bare).includes(bare(name)));
    return holdsNodes ? { ...table, name } : undefined;
  }
  const [{ cells, line }] = rowsOf(table);
  return {
    ...withHeader(table, [`:START_ID(${spaces[0]})`, `:END_ID(${spaces[1]})`, ...cells.slice(2)], line),
    name: new RegExp(`^${spaces[0]}[-_](.+)[-_]${spaces[1]}$`, 'iu').exec(name)?.[1] ?? name,
    factColumns: [0, -1, 1],
  };
};
