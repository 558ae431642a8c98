// Decides what each table is, in the light of the others: a list of facts, the nodes of one, or a table of a database.
import { basename } from 'node:path';
import type { TableMapping } from '../../formats/database/mapping.js';
import { viewsOf } from '../../formats/database/record-view.js';
import { readDatabaseTable } from '../../formats/database/table-facts.js';
import { ordinaryTables } from '../../formats/exports/known-exports.js';
import { isOntologyFormat } from '../../formats/fact-reader.js';
import type { FactSink } from '../../formats/fact-sink.js';
import { readEdges } from '../../formats/tables/edge-rows.js';
import { namingByLists, namingByTypes, readIdList } from '../../formats/tables/id-names.js';
import { isIdHeading, NodeReader, type RecordView } from '../../formats/tables/record-rows.js';
import { detectLayout, type EdgeLayout } from '../../formats/tables/table-layout.js';
import { namesRelation } from '../../formats/tables/table-top.js';
import type { Naming, Table } from '../../formats/tables/table.js';
import { readWide } from '../../formats/tables/wide-rows.js';
import { InputError } from '../../support/errors.js';
import type { LoadSettings } from '../options.js';
import type { Gatherer, Input } from './gather.js';
import { databaseAmong, type Laid } from './record-tables.js';

export interface Planned {
  input: Input;
  /** Returns false if the input turns out to hold nothing of use. */
  read(fileNumber: number, sink: FactSink): Promise<boolean | void>;
  /** For a table of facts. */
  edges?: EdgeLayout;
  /** For a table of records, once it has been read. */
  view?: RecordView;
}

export interface Plan {
  /** In the order to read them. */
  planned: Planned[];
  mapping?: TableMapping[];
}

export async function planReading(
  gathered: Gatherer,
  settings: LoadSettings,
  warn: (message: string) => void,
): Promise<Plan> {
  const inputs = await withOrdinaryTables(gathered);
  const leaveOut = ({ file, isOptional }: Input, problem: InputError): false => {
    if (!isOptional || inputs.length === 1) throw problem;
    warn(`${file} is left out: ${problem.problem}.`);
    return false;
  };
  const laid = inputs.flatMap((input): (Laid & { input: Input })[] => {
    const { table } = input;
    if (!table || gathered.mapping?.some((own) => own.table === table)) return [];
    try {
      return [{ input, table, ...detectLayout(table, settings) }];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return [{ input, table, problem: error }];
    }
  });
  const hasStatements = inputs.some(({ statements }) => statements);
  const trained = laid.map((own) => (own.input.part === 'train' ? own : { ...own, records: undefined }));
  const guessed =
    settings.wide || settings.columns
      ? { mapping: [] }
      : await databaseAmong(trained, hasStatements, settings.records, warn);
  const mapping = [...(gathered.mapping ?? []), ...guessed.mapping];
  const views = await viewsOf(mapping, warn);
  const others = laid.filter(({ table }) => !mapping.some((own) => own.table === table));
  const edges = others.flatMap(({ table, edges: layout }): [Table, EdgeLayout][] => (layout ? [[table, layout]] : []));
  const naming: (Naming & { tables?: Table[] }) | undefined =
    guessed.naming ?? (await namingOf(edges, gathered, settings, warn));
  const hasGraph = edges.length > 0 || hasStatements;
  const nodes = new NodeReader(naming);

  const planned = inputs.map((input): Planned & { turn: number } => {
    const { table, statements } = input;
    // RDF comes first, so that a table beside it may use its prefixes.
    if (statements) return { input, read: statements, turn: isOntologyFormat(input.format) ? 0 : 1 };
    const view = views.find((own) => own.table === table);
    if (view?.records.data.length === 0) return { input, turn: 1, read: () => Promise.resolve(false) };
    if (view) return { input, view, turn: 1, read: (_, sink) => readDatabaseTable(view, sink) };
    const own = others.find((other) => other.input === input) as Laid;
    const { edges: layout, records } = own;
    const ids = naming?.tables?.includes(own.table) === false ? undefined : naming;
    if (layout) return { input, edges: layout, turn: 1, read: (_, sink) => readEdges(own.table, layout, ids, sink) };
    const isWide = settings.wide || table === guessed.wide;
    return {
      input,
      turn: isWide ? 1 : 2,
      async read(_, sink) {
        if (records && isWide) this.view = await readWide(own.table, records, sink);
        else if (records?.data.length === 0 && inputs.length > 1) return false;
        else if (records && hasGraph && input.part === 'train') this.view = await nodes.read(own.table, records, sink);
        return !!this.view || leaveOut(input, problemOf(own, hasGraph));
      },
    };
  });
  if (!hasGraph && mapping.length === 0 && !settings.wide && !guessed.wide && others.length > 0)
    throw problemOf(others.find(({ records }) => records) ?? others[0], false);
  return { planned: planned.sort((a, b) => a.turn - b.turn), mapping: mapping.length > 0 ? mapping : undefined };
}

/** A table that the user or a database has described is taken as it is. */
async function withOrdinaryTables({ inputs, mapping }: Gatherer): Promise<Input[]> {
  const open = inputs.flatMap(({ table }) => (table && !mapping?.some((own) => own.table === table) ? [table] : []));
  const tables = await ordinaryTables(open);
  return inputs.flatMap((input) => {
    const table = input.table && open.includes(input.table) ? tables[open.indexOf(input.table)] : input.table;
    return table === null ? [] : [{ ...input, table }];
  });
}

async function namingOf(
  edges: [Table, EdgeLayout][],
  { idLists, leftOut }: Gatherer,
  { encoding }: LoadSettings,
  warn: (message: string) => void,
): Promise<Naming | undefined> {
  const [entity, relation] = await Promise.all(
    [idLists.entity, idLists.relation].map(async (source) => source && readIdList(source, { encoding, warn })),
  );
  const listed = namingByLists(edges, { entity, relation });
  if (listed)
    edges
      .find(([table]) => table === listed.tables[0])?.[1]
      .notes.push(
        `names from ${Object.values(idLists)
          .map(({ file }) => basename(file))
          .join(' and ')}`,
      );
  else leftOut.push(...Object.values(idLists).map(({ file }) => file));
  const typed = listed ? undefined : await namingByTypes(edges, warn);
  if (typed) edges[0][1].notes.push('an id is unique only within its type, so entities are named type/id');
  return listed ?? typed;
}

function problemOf({ table: { file }, records, problem }: Laid, hasGraph: boolean): InputError {
  if (records?.header.some(isIdHeading) && !records.header.some(namesRelation))
    return new InputError(
      hasGraph
        ? 'this is a table of nodes, but none of its ids is in an edge'
        : 'this is a table of nodes, and the edges are missing',
      'Name the file of its edges too, or the folder of all the tables. If its rows are facts, name their columns with --columns.',
      { file },
    );
  return problem ?? new InputError('no facts in this file', 'Check that it is the right file.', { file });
}
