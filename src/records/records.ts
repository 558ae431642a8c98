// Entities as the rows of tables, whatever they were read from. A column is a property of which a row has one value.
import type { Dataset } from '../graph/dataset.js';
import { Dictionary } from '../graph/dictionary.js';
import { isBlank, isOwnName, isSchemaStatement, standardName } from '../graph/standard-names.js';
import { TableIndex } from '../graph/table-schema.js';
import { typeRelationOf } from '../graph/type-relation.js';
import { IntList, sharedInts } from '../support/lists.js';
import { blanksAmong } from './blanks.js';
import { classesOf, type Statements } from './classes.js';

/** The code of a cell with no value, and of one with several. */
export const EMPTY = -1;
export const SEVERAL = -2;

/** A property of which more rows than this share have several values is no column. */
const MOST_SEVERAL = 0.05;
/** Nor is one that fewer rows than this share have, unless a table declares it. That keeps the memory linear in the facts. */
const LEAST_FILLED = 0.02;

export interface Column {
  relation: string;
  /** As its table spells it. Only a column that was read from a table has one. */
  heading?: string;
  /** By row: a position in `values`, `EMPTY` or `SEVERAL`. */
  codes: Int32Array;
  /** Texts, or for a link the names of entities. */
  values: string[];
  /** For a link: the table that most of its values are rows of, or -1, and each value's row there, or -1. */
  link?: { table: number; rows: Int32Array };
  /** The language of its literals as `@en`, or their datatype. */
  tag: string;
  /** By row, what an empty cell holds, such as `N/A`. */
  blanks: Map<number, string>;
  /** Values that are not as they were written, since they were too long, or are not of their type. */
  unread: Set<number>;
}

export interface RecordTable {
  /** Its class, or empty. */
  name: string;
  /** By row, an id of `Records.entities`. */
  entities: Int32Array;
  columns: Column[];
}

export interface Records {
  /** The dataset's entities, and after them those that have only literal values. */
  entities: Dictionary;
  tables: RecordTable[];
  /** By entity, or -1. */
  tableOf: Int32Array;
  rowOf: Int32Array;
}

/** The values of one property in one table, as they are collected. */
class Draft {
  readonly rows = new IntList();
  readonly codes = new IntList();
  readonly texts = new Dictionary();
  readonly unread = new Set<number>();

  constructor(
    readonly relation: string,
    readonly isLink: boolean,
    readonly tag = '',
  ) {}

  add(row: number, text: string): number {
    this.rows.push(row);
    this.codes.push(this.texts.intern(text));
    return this.codes.items[this.codes.size - 1];
  }
}

const made = new WeakMap<Dataset, Records>();

/** Of the training facts. */
export function recordsOf(dataset: Dataset): Records {
  const records = made.get(dataset) ?? collect(dataset);
  return (made.set(dataset, records), records);
}

function collect(dataset: Dataset): Records {
  const { train, attributes, tables: schemas } = dataset.content;
  const names = dataset.trainingNames();
  const { entities, relations } = names;
  let type = [...relations].findIndex((name) => standardName(name) === 'rdf:type');
  const isDeclared = type >= 0;
  if (!isDeclared && schemas.length === 0)
    type = typeRelationOf(dataset.graph(dataset.trainingNames(), 'train'), names);
  const subjects = Int32Array.from(attributes.subjects, (name) => entities.intern(name));
  for (const { subject } of attributes.aside) entities.intern(subject);
  const isOwn = Uint8Array.from(entities, (name) => Number(isOwnName(name)));
  const joins = new Set(schemas.filter(({ isJoin }) => isJoin).map(({ name }) => name));
  const isProperty = Array.from(relations, (name, id) => id !== type && !isSchemaStatement(name) && !joins.has(name));
  const statements: Statements = (visit) => {
    train.forEach((head, relation) => isOwn[head] && isProperty[relation] && visit(head, relation));
    attributes.rows.forEach(
      (subject, property) => isOwn[subjects[subject]] && visit(subjects[subject], relations.size + property),
    );
  };
  const types: Statements = (visit) =>
    train.forEach((head, relation, tail) => relation === type && isOwn[head] && isOwn[tail] && visit(head, tail));
  // A name that a table lacks is no row of it.
  const closed = new Set(schemas.filter(({ prefix }) => prefix !== '').map(({ name }) => entities.find(name)));
  const classes = classesOf(entities.size, types, statements, (own) => !closed.has(own));

  const [tableOf, rowOf] = [classes.map(() => -1), classes.map(() => -1)];
  const members = new Map<number, { table: number; rows: IntList }>();
  classes.forEach((own, entity) => {
    if (own === -1) return;
    const found = members.get(own) ?? { table: members.size, rows: new IntList() };
    members.set(own, found);
    [tableOf[entity], rowOf[entity]] = [found.table, found.rows.size];
    found.rows.push(entity);
  });
  const tables = Array.from(members, ([own, { rows }]): RecordTable => ({
    name: own < 0 ? '' : entities.name(own),
    entities: rows.view(),
    columns: [],
  }));
  const records = { entities, tables, tableOf, rowOf };

  const drafts = tables.map(() => new Map<number | string, Draft>());
  const draftOf = (entity: number, key: number | string, make: () => Draft): Draft => {
    const own = drafts[tableOf[entity]];
    return own.get(key) ?? (own.set(key, make()).get(key) as Draft);
  };
  train.forEach((head, relation, tail) => {
    if (isOwn[head] && isProperty[relation])
      draftOf(head, -1 - relation, () => new Draft(relations.name(relation), true)).add(
        rowOf[head],
        entities.name(tail),
      );
  });
  const tags = [...attributes.tagNames];
  attributes.rows.forEach((subject, property, _kind, i) => {
    const [entity, tag] = [subjects[subject], tags[attributes.tags.items[i]]];
    if (!isOwn[entity]) return;
    // Each language is a column of its own.
    const key = tag.startsWith('@') ? `${property}${tag}` : property;
    draftOf(entity, key, () => new Draft(attributes.properties.name(property), false, tag)).add(
      rowOf[entity],
      attributes.texts[i],
    );
  });
  for (const { subject, property, text } of attributes.aside) {
    const entity = entities.find(subject);
    if (tableOf[entity] < 0) continue;
    const twin = [...drafts[tableOf[entity]].values()].find((own) => own.relation === property);
    const draft = twin ?? draftOf(entity, property, () => new Draft(property, false));
    draft.unread.add(draft.add(rowOf[entity], text));
  }

  const index = new TableIndex(schemas);
  tables.forEach((table, i) => {
    const own = [...drafts[i].values()];
    drafts[i].clear();
    const declared = schemas.find(({ name, prefix }) => name === table.name && prefix !== '')?.columns ?? [];
    for (const { relation, to } of declared)
      if (!own.some((draft) => draft.relation === relation)) own.push(new Draft(relation, to !== undefined));
    const place = ({ relation }: Draft): number => declared.findIndex((column) => column.relation === relation);
    own.sort((a, b) => place(a) - place(b));
    for (let draft = own.shift(); draft; draft = own.shift()) {
      if (place(draft) < 0 && draft.rows.size < LEAST_FILLED * table.entities.length) continue;
      const column = columnOf(draft, table.entities.length, records, index);
      if (column) table.columns.push(column);
    }
    // A lone table of named rows has no class.
    table.name ||=
      schemas.find(({ columns }) => columns.some(({ relation }) => relation === table.columns[0]?.relation))?.name ??
      '';
  });
  return records;
}

function columnOf(
  { relation, isLink, tag, rows, codes: given, texts, unread }: Draft,
  size: number,
  records: Records,
  index: TableIndex,
): Column | undefined {
  const values = [...texts];
  const ids = isLink ? Int32Array.from(values, (name) => records.entities.find(name)) : undefined;
  const schema = index.columnOf(relation);
  const written = !ids
    ? values
    : schema
      ? values.map((name) => (schema.to ? (index.rowOf(name)?.key ?? name) : name))
      : [];
  const blank = new Set([...blanksAmong(written)].filter((code) => !ids || records.tableOf[ids[code]] < 0));
  const [codes, blanks] = [sharedInts(size).fill(EMPTY), new Map<number, string>()];
  let [filled, several] = [0, 0];
  for (let i = 0; i < rows.size; i++) {
    const [row, code] = [rows.items[i], given.items[i]];
    if (blank.size > 0 && blank.has(code)) blanks.set(row, values[code]);
    else if (codes[row] === EMPTY) [codes[row], filled] = [code, filled + 1];
    else if (codes[row] !== code && codes[row] !== SEVERAL) [codes[row], several] = [SEVERAL, several + 1];
  }
  if (several > MOST_SEVERAL * filled) return undefined;
  if (ids) values.forEach((name, code) => isBlank(name) && unread.add(code));
  return { relation, heading: schema?.column, codes, values, tag, blanks, unread, link: ids && linkOf(ids, records) };
}

function linkOf(ids: Int32Array, { tables, tableOf, rowOf }: Records): Column['link'] {
  const counts = new Int32Array(tables.length + 1);
  for (const id of ids) counts[tableOf[id] + 1]++;
  const table = counts.reduce((best, count, i) => (count > counts[best] ? i : best), 0) - 1;
  return { table, rows: ids.map((id) => (table >= 0 && tableOf[id] === table ? rowOf[id] : -1)) };
}

/** How many rows have each value. */
export function countsOf(codes: Int32Array, valueCount: number): Int32Array {
  const counts = new Int32Array(valueCount);
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) counts[codes[row]]++;
  return counts;
}
