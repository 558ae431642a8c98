// A dataset's tables as the fields that matching compares.
import type { Dataset } from '../../graph/dataset.js';
import { Dictionary } from '../../graph/dictionary.js';
import { isIdentity, isOwnName, isSchemaStatement, standardName } from '../../graph/standard-names.js';
import { TableIndex } from '../../graph/table-schema.js';
import type { RowKey } from '../../graph/change.js';
import type { Field } from '../../matching/fields.js';
import { type Column, type Records, recordsOf, type RecordTable, SEVERAL } from '../../records/records.js';
import { Display } from '../../rules/display.js';
import { sharedInts } from '../../support/lists.js';

/** What a linked record is compared by. */
export type LinkText = (entity: string) => string;

interface Several {
  isLink: boolean;
  rows: Map<number, string[]>;
}

/** Values of one record that are compared, where it has several. */
const MOST_VALUES = 30;

export const OTHER_MARK = 'other:';

export class Source {
  readonly records: Records;
  readonly display: Display;
  private readonly index: TableIndex;
  private several: Map<string, Several>[] | undefined;

  /** `mark` stands before the names of a second source whose tables are called as the first one's are. */
  constructor(
    readonly dataset: Dataset,
    private readonly mark = '',
  ) {
    this.records = recordsOf(dataset);
    this.display = new Display(dataset);
    this.index = new TableIndex(dataset.content.tables);
  }

  nameOf({ name }: RecordTable): string {
    return name && this.display.relation(name);
  }

  entityAt({ entities }: RecordTable, row: number): string {
    return this.mark + this.records.entities.name(entities[row]);
  }

  rowKeyOf(entity: string): RowKey | undefined {
    const row = this.index.rowOf(entity.slice(this.mark.length));
    return row && { ...row, table: this.mark + row.table };
  }

  /** The row of an entity in a table, or -1. */
  rowIn(table: RecordTable, entity: string): number {
    const id = entity.startsWith(this.mark)
      ? this.records.entities.find(this.dataset.content.names.expand(entity.slice(this.mark.length)))
      : -1;
    return id >= 0 && table.entities[this.records.rowOf[id]] === id ? this.records.rowOf[id] : -1;
  }

  /** A key says nothing in another source, so a row without a label has none. */
  labelOf(entity: string): string {
    return this.dataset.content.labels.get(entity) ?? (this.index.rowOf(entity) ? '' : localName(entity));
  }

  /** The tables that its records link to. */
  linkedTables(table: RecordTable): Set<RecordTable> {
    const { tables, entities, tableOf } = this.records;
    const sets = [...this.severalOf()[tables.indexOf(table)].values()].filter(({ isLink }) => isLink);
    const ofSets = sets.flatMap(({ rows }) =>
      [...rows.values()].slice(0, 20).map(([first]) => tableOf[entities.find(first)]),
    );
    return new Set(
      [...table.columns.map(({ link }) => link?.table ?? -1), ...ofSets].flatMap((own) => tables[own] ?? []),
    );
  }

  /** With `isByNumber`, `textOf` gives numbers, which are compared whole. */
  fieldsOf(table: RecordTable, textOf: LinkText, isByNumber: boolean): Field[] {
    const { display } = this;
    const several = this.severalOf()[this.records.tables.indexOf(table)];
    const columns = table.columns
      .filter(({ relation }) => !isIdentity(relation) && !several.has(relation))
      .map(({ relation, heading, codes, values, link }: Column): Field => ({
        name: heading ?? display.relation(relation),
        ...(link ? distinct(codes, values.map(textOf)) : { codes, texts: values }),
        kind: link && isByNumber ? 'link' : undefined,
        show: (row) => (link ? display.label(values[codes[row]]) : values[codes[row]]),
      }));
    const sets = Array.from(several, ([relation, { isLink, rows }]): Field => {
      const [codes, texts] = [sharedInts(table.entities.length).fill(-1), [] as string[]];
      for (const [row, own] of rows)
        codes[row] = texts.push([...new Set(isLink ? own.map(textOf) : own)].sort().join(', ')) - 1;
      return {
        name: display.relation(relation.replace(/^\^/, '')),
        ...distinct(codes, texts),
        kind: isLink && isByNumber ? 'set' : undefined,
        show: (row) => (rows.get(row) ?? []).map((own) => (isLink ? display.label(own) : own)).join(', '),
      };
    });
    const hasTexts = table.columns.some(({ link }) => !link) || [...several.values()].some(({ isLink }) => !isLink);
    if (hasTexts || this.dataset.content.tables.length > 0) return [...columns, ...sets];
    // In a graph without literals, an entity's own name is all that describes it.
    const names = Array.from(table.entities, (_, row) => localName(this.entityAt(table, row)));
    return [
      {
        name: 'name',
        ...distinct(
          table.entities.map((_, row) => row),
          names,
        ),
        show: (row) => names[row],
      },
      ...columns,
      ...sets,
    ];
  }

  /** By table and property, the values of which a record may have several. `^` marks the reverse of a link between many and many. */
  private severalOf(): Map<string, Several>[] {
    if (this.several) return this.several;
    const { tables, entities, tableOf, rowOf } = this.records;
    const { train, attributes, names } = this.dataset.content;
    const all = tables.map(() => new Map<string, Several>());
    const plain = tables.map(
      ({ columns }) => new Set(columns.filter(({ codes }) => !codes.includes(SEVERAL)).map(({ relation }) => relation)),
    );
    const add = (entity: number, relation: string, value: string, isLink: boolean): boolean => {
      const table = tableOf[entity] ?? -1;
      if (table < 0 || plain[table].has(relation)) return false;
      const own = all[table].get(relation) ?? { isLink, rows: new Map<number, string[]>() };
      all[table].set(relation, own);
      const values = own.rows.get(rowOf[entity]) ?? [];
      if (values.length < MOST_VALUES) own.rows.set(rowOf[entity], [...values, value]);
      return true;
    };
    const isEvidence = Array.from(
      names.relations,
      (name) => !isIdentity(name) && !isSchemaStatement(name) && standardName(name) !== 'rdf:type',
    );
    train.forEach((head, relation, tail) => {
      const name = names.relations.name(relation);
      if (isEvidence[relation] && add(head, name, entities.name(tail), true) && isOwnName(entities.name(head)))
        add(tail, `^${name}`, entities.name(head), true);
    });
    const isPlain = Array.from(
      attributes.properties,
      (name) => !!this.index.columnOf(name) && !plain.every((own) => !own.has(name)),
    );
    attributes.rows.forEach(
      (subject, property, _kind, i) =>
        isPlain[property] ||
        add(
          entities.find(attributes.subjects.name(subject)),
          attributes.properties.name(property),
          attributes.texts[i],
          false,
        ),
    );
    return (this.several = all);
  }
}

function localName(entity: string): string {
  return entity.replace(/^.*[/#:]/, '').replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ');
}

/** With one code for each different text. */
function distinct(given: Int32Array, all: string[]): Pick<Field, 'codes' | 'texts'> {
  const [texts, codes] = [new Dictionary(), sharedInts(given.length)];
  const numbers = all.map((text) => (text === '' ? -1 : texts.intern(text)));
  given.forEach((code, row) => (codes[row] = code < 0 ? -1 : numbers[code]));
  return { codes, texts: [...texts] };
}
