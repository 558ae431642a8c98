// A table in which the first column names an entity, and each other one is a relation. Numbers and dates are values.
import { Dictionary } from '../../graph/dictionary.js';
import { excerpt } from '../../support/errors.js';
import { counted } from '../../support/wording.js';
import { type FactSink, literalOf } from '../fact-sink.js';
import { ColumnContent } from './column-content.js';
import { holdsSecrets, wordsOfHeading } from './headings.js';
import { namedView, noteTotals, readRecords, type Records, type RecordView } from './record-rows.js';
import { isNull, nameOfCell } from './table-cells.js';
import { badRow, type Table } from './table.js';

export async function readWide(table: Table, records: Records, sink: FactSink): Promise<RecordView> {
  const { header, data } = records;
  const first = header.findIndex(Boolean);
  const relations = header.map((heading) => (holdsSecrets(heading) ? '' : heading));
  const view = namedView(table, records, first, relations, (cells) => nameOfCell(cells[first]));
  const isValue = header.map((heading, column) => {
    const content = new ColumnContent(data, column);
    return content.isDate || (content.isNumeric && wordsOfHeading(heading).at(-1) !== 'id');
  });
  sink.note(`a relation for each column after ${header[first]}`);
  for (const heading of header.slice(first + 1).filter(holdsSecrets))
    sink.warn(`${table.file}: left out ${heading}, which may hold secrets.`);
  const [heads, repeats] = [new Dictionary(), { count: 0, line: 0, head: '' }];
  const visit = (cells: string[], line: number): void => {
    if (isNull(cells[first]))
      return sink.badLine(badRow(table.file, line, `the ${header[first]} is missing`, 'Complete the row'));
    const head = nameOfCell(cells[first]);
    if (heads.size > heads.intern(head) && repeats.count++ === 0) Object.assign(repeats, { line, head });
    for (const { relation, columns } of view.fields) {
      const cell = cells[columns[0]];
      if (isNull(cell)) continue;
      if (isValue[columns[0]]) sink.attribute(head, relation, literalOf(cell));
      else sink.fact(head, relation, nameOfCell(cell), true);
    }
  };
  noteTotals(table, await readRecords(table, records, visit, (error) => sink.badLine(error)), sink);
  if (repeats.count > 0)
    sink.warn(
      `${table.file}, line ${repeats.line}: the ${header[first]} ${excerpt(repeats.head)} is repeated, and ${counted(repeats.count, 'such row is', 'such rows are')} merged into an earlier one. If each row is a thing of its own, put the column that names it first.`,
    );
  return view;
}
