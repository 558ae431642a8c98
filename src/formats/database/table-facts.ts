// A row is an entity of its table's class, a link is a relation, and any other cell is a literal value.
import { Dictionary } from '../../graph/dictionary.js';
import { NAMESPACES } from '../../graph/standard-names.js';
import { excerpt, type InputError } from '../../support/errors.js';
import { type FactSink, type Literal, literalOf } from '../fact-sink.js';
import { ColumnContent } from '../tables/column-content.js';
import { plainHeading } from '../tables/headings.js';
import { noteTotals, readRecords, type Records, type RecordView } from '../tables/record-rows.js';
import { isNull, unguardFormula } from '../tables/table-cells.js';
import { badRow } from '../tables/table.js';
import { headingsOf } from './mapping.js';
import { lacks } from './record-view.js';

const TYPE = `${NAMESPACES.rdf}type`;

/** Databases write a time and a truth value in ways of their own. */
export function literalIn({ table, datatypes }: RecordView, cell: string, column: number): Literal {
  const datatype = datatypes?.[column] ?? '';
  if (datatype.endsWith('#dateTime')) return literalOf(inUtc(cell.replace(' ', 'T')), '', datatype);
  if (datatype.endsWith('#boolean'))
    return literalOf(/^[t1]$/.test(cell) ? 'true' : /^[f0]$/.test(cell) ? 'false' : cell, '', datatype);
  return literalOf(table.isExact ? cell : unguardFormula(cell), '', datatype);
}

/** A server writes an instant in whichever zone it is set to. */
function inUtc(time: string): string {
  const [, clock, fraction = '', hours, minutes = ':00'] =
    /^(\d{4}-.*:\d\d)(\.\d+)?([-+]\d\d)(:\d\d)?$/.exec(time) ?? [];
  const instant = clock ? new Date(clock + hours + minutes) : undefined;
  return instant && instant.getTime() ? `${instant.toISOString().slice(0, 19)}${fraction}Z` : time;
}

export async function readDatabaseTable(view: RecordView, sink: FactSink): Promise<void> {
  const { table, records, name, key, fields } = view;
  const links = fields.filter(({ target }) => target);
  const described = links.map(({ column, target }) => `${column} → ${target?.view.name}`);
  const guessed = (isGuessed?: boolean): string => (isGuessed ? ' (guessed)' : '');
  const areGuessed = guessed(links.some(({ isGuessed }) => isGuessed));
  const refuse = (error: InputError): void => sink.badLine(error);
  if (view.isJoin) {
    sink.note(`the relation ${name}, of ${described.join(' and ')}${areGuessed}`);
    const visit = (cells: string[], line: number): void => {
      const [head, tail] = links.map(({ target }) => target?.nameIn(cells));
      if (head && tail) sink.fact(head, name, tail, true);
      else if (!table.isExact)
        refuse(badRow(table.file, line, `an end is missing in ${excerpt(cells.join(' | '))}`, 'Complete the row'));
    };
    return noteTotals(table, await readRecords(table, records, visit, refuse), sink);
  }
  const keyName = headingsOf(view, key).join('+');
  sink.note(key.length > 0 ? `key ${keyName}${guessed(view.isKeyGuessed)}` : 'no key, so rows go by their content');
  if (links.length > 0) sink.note(`links ${described.join(', ')}${areGuessed}`);
  const [labelled, nameOf, seen] = [labelColumns(records), view.namer(), new Dictionary()];
  const visit = (cells: string[], line: number): void => {
    const entity = nameOf(cells);
    if (!entity) return refuse(badRow(table.file, line, `the key ${keyName} is missing`, 'Complete the row'));
    if (seen.size > seen.intern(entity))
      return refuse(badRow(table.file, line, `an earlier row has the key of ${entity} too`, 'Give it another key'));
    sink.fact(entity, TYPE, name, true);
    for (const { relation, columns, target } of fields) {
      const tail = target?.nameIn(cells);
      if (tail) sink.fact(entity, relation, tail, true);
      else if (!target && !lacks(view, cells[columns[0]]))
        sink.attribute(entity, relation, literalIn(view, cells[columns[0]], columns[0]));
    }
    const label = labelled
      .filter((column) => !isNull(cells[column]))
      .map((column) => unguardFormula(cells[column]))
      .join(' ');
    if (label) sink.label(entity, label);
  };
  noteTotals(table, await readRecords(table, records, visit, refuse), sink);
}

/** A person's names, or else the first short name or title that tells most rows apart. */
function labelColumns({ header, data }: Records): number[] {
  const plain = header.map(plainHeading);
  const person = [/^(first|given)name$/, /^(last|sur|family)name$/].map((pattern) =>
    plain.findIndex((heading) => pattern.test(heading)),
  );
  if (!person.includes(-1)) return person;
  const tells = (column: number): boolean => {
    const { distinct, values } = new ColumnContent(data, column);
    return distinct.size >= 0.8 * data.length - 1 && values.every(({ length }) => length <= 80);
  };
  const found = [/name$/, /(title|label)$/, /description$/].map((pattern) =>
    plain.findIndex((heading, column) => pattern.test(heading) && tells(column)),
  );
  return found.filter((column) => column >= 0).slice(0, 1);
}
