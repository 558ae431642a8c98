// A row is an entity of its table's class, a link is a relation, and any other cell is a literal value.
import { Dictionary } from '../../graph/dictionary.js';
import { NAMESPACES } from '../../graph/standard-names.js';
import { excerpt, type InputError } from '../../support/errors.js';
import { type FactSink, type Literal, literalOf } from '../fact-sink.js';
import { ColumnContent } from '../tables/column-content.js';
import { plainHeading } from '../tables/headings.js';
import { readRecords, type Records } from '../tables/record-rows.js';
import { isNull, unguardFormula } from '../tables/table-cells.js';
import { badRow } from '../tables/table.js';
import { keyText } from './find-mapping.js';
import { headingsOf, isJoin, type TableMapping } from './mapping.js';

const TYPE = `${NAMESPACES.rdf}type`;

function lacks({ table }: TableMapping, cell: string | undefined): boolean {
  return table.isExact ? !cell : isNull(cell);
}

/** Databases write a time and a truth value in ways of their own. */
function literalIn({ table, datatypes }: TableMapping, cell: string, column: number): Literal {
  const datatype = datatypes?.[column] ?? '';
  if (datatype.endsWith('#dateTime'))
    return literalOf(cell.replace(' ', 'T').replace(/(?<=:\d\d(\.\d+)?[-+]\d\d)$/, ':00'), '', datatype);
  if (datatype.endsWith('#boolean'))
    return literalOf(/^[t1]$/.test(cell) ? 'true' : /^[f0]$/.test(cell) ? 'false' : cell, '', datatype);
  return literalOf(table.isExact ? cell : unguardFormula(cell), '', datatype);
}

function entityOf(to: TableMapping, cells: string[], columns: number[]): string | undefined {
  if (columns.some((column) => lacks(to, cells[column]))) return undefined;
  const parts = columns.map((column) => (to.table.isExact ? cells[column] : keyText(cells[column])));
  return `${to.name}/${parts.length === 1 ? parts[0] : parts.map((part) => part.replace(/[%;]/g, encodeURIComponent)).join(';')}`;
}

export async function readDatabaseTable(own: TableMapping, all: TableMapping[], sink: FactSink): Promise<void> {
  const { table, records, name, key, links } = own;
  const described = links.map((link) => `${headingsOf(own, link.columns).join('+')} → ${link.to.name}`);
  const refuse = (error: InputError): void => sink.badLine(error);
  if (isJoin(own, all)) {
    sink.note(`the relation ${name}, of ${described.join(' and ')}`);
    return readRecords(
      table,
      records,
      (cells, line) => {
        const [head, tail] = links.map(({ to, columns }) => entityOf(to, cells, columns));
        if (head && tail) sink.fact(head, name, tail, true);
        else if (!table.isExact)
          refuse(badRow(table.file, line, `an end is missing in ${excerpt(cells.join(' | '))}`, 'Complete the row'));
      },
      refuse,
    );
  }
  sink.note(key.length > 0 ? `key ${headingsOf(own, key).join('+')}` : 'rows go by their number');
  if (links.length > 0) sink.note(`links ${described.join(', ')}`);
  const taken = [...key, ...links.flatMap(({ columns }) => columns)];
  const properties = records.header.map((heading, column) =>
    heading === '' || taken.includes(column) ? '' : `${name}.${heading}`,
  );
  const relations = links.map(({ columns }) => `${name}.${headingsOf(own, columns).join('+')}`);
  const labelled = labelColumns(records);
  const seen = new Dictionary();
  let number = 0;
  return readRecords(
    table,
    records,
    (cells, line) => {
      const entity = key.length > 0 ? entityOf(own, cells, key) : `${name}/${++number}`;
      if (!entity)
        return refuse(
          badRow(table.file, line, `the key ${headingsOf(own, key).join('+')} is missing`, 'Complete the row'),
        );
      if (seen.size > seen.intern(entity))
        return refuse(badRow(table.file, line, `an earlier row has the key of ${entity} too`, 'Give it another key'));
      sink.fact(entity, TYPE, name, true);
      links.forEach(({ to, columns }, i) => {
        const target = entityOf(to, cells, columns);
        if (target) sink.fact(entity, relations[i], target, true);
      });
      properties.forEach((property, column) => {
        if (property !== '' && !lacks(own, cells[column]))
          sink.attribute(entity, property, literalIn(own, cells[column], column));
      });
      const label = labelled
        .flatMap((column) => (isNull(cells[column]) ? [] : [unguardFormula(cells[column])]))
        .join(' ');
      if (label) sink.label(entity, label);
    },
    refuse,
  );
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
