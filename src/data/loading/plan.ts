// Decides what each table is, in the light of the others: a list of facts, the nodes of one, or a table of a database.
import { basename } from 'node:path';
import { findMapping, type GuessedTable } from '../../formats/database/find-mapping.js';
import type { TableMapping } from '../../formats/database/mapping.js';
import { readDatabaseTable } from '../../formats/database/table-facts.js';
import { isRdfFormat } from '../../formats/fact-reader.js';
import type { FactSink } from '../../formats/fact-sink.js';
import { readEdges } from '../../formats/tables/edge-rows.js';
import { bare, singular } from '../../formats/tables/headings.js';
import { namingByLists, namingByTypes, readIdList } from '../../formats/tables/id-names.js';
import { isIdHeading, NodeReader, readWide } from '../../formats/tables/record-rows.js';
import { detectLayout, type EdgeLayout, type Layout } from '../../formats/tables/table-layout.js';
import { namesRelation } from '../../formats/tables/table-top.js';
import type { Naming, Table } from '../../formats/tables/table.js';
import { InputError } from '../../support/errors.js';
import type { LoadSettings } from '../options.js';
import type { Gatherer, Input } from './gather.js';

export interface Planned {
  input: Input;
  /** Returns false if the input turns out to hold nothing of use. */
  read(fileNumber: number, sink: FactSink): Promise<boolean | void>;
}

export interface Plan {
  /** In the order to read them. */
  planned: Planned[];
  mapping?: TableMapping[];
}

type Laid = Layout & { input: Input; table: Table };

export async function planReading(
  gathered: Gatherer,
  settings: LoadSettings,
  warn: (message: string) => void,
): Promise<Plan> {
  const { inputs } = gathered;
  const leaveOut = ({ file, isOptional }: Input, problem: InputError): false => {
    if (!isOptional || inputs.length === 1) throw problem;
    warn(`${file} is left out: ${problem.problem}.`);
    return false;
  };
  const laid = inputs.flatMap((input): Laid[] => {
    const { table } = input;
    if (!table || gathered.mapping?.some((own) => own.table === table)) return [];
    try {
      return [{ input, table, ...detectLayout(table, settings) }];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return [{ input, table, problem: error }];
    }
  });
  const guessed = settings.wide || settings.columns ? undefined : await databaseAmong(laid, warn);
  const mapping = guessed || gathered.mapping ? [...(gathered.mapping ?? []), ...(guessed ?? [])] : undefined;
  const others = laid.filter(({ table }) => !guessed?.some((own) => own.table === table));
  const edges = others.flatMap(({ table, edges: layout }): [Table, EdgeLayout][] => (layout ? [[table, layout]] : []));
  const naming = guessed ? namingByKeys(guessed) : await namingOf(edges, gathered, settings, warn);
  const hasGraph = edges.length > 0 || inputs.some(({ statements }) => statements);
  const nodes = new NodeReader(naming);

  const planned = inputs.map((input): Planned & { turn: number } => {
    const { table, statements } = input;
    // RDF comes first, so that a table beside it may use its prefixes.
    if (statements) return { input, read: statements, turn: isRdfFormat(input.format) ? 0 : 1 };
    const mapped = mapping?.find((own) => own.table === table);
    if (mapping && mapped) return { input, turn: 1, read: (_, sink) => readDatabaseTable(mapped, mapping, sink) };
    const own = others.find((other) => other.input === input) as Laid;
    const { edges: layout, records } = own;
    if (layout) return { input, turn: 1, read: (_, sink) => readEdges(own.table, layout, naming, sink) };
    if (records && settings.wide) return { input, turn: 1, read: (_, sink) => readWide(own.table, records, sink) };
    const mayBeNodes = records && hasGraph && input.part === 'train';
    return {
      input,
      turn: 2,
      read: async (_, sink) =>
        (mayBeNodes && (await nodes.read(own.table, records, sink))) || leaveOut(input, problemOf(own, hasGraph)),
    };
  });
  if (!hasGraph && !mapping && !settings.wide && others.length > 0)
    throw problemOf(others.find(({ records }) => records) ?? others[0], false);
  return { planned: planned.sort((a, b) => a.turn - b.turn), mapping };
}

/** Tables are a database if their keys link them. Beside a list of edges, tables that link only to themselves are its nodes. */
async function databaseAmong(laid: Laid[], warn: (message: string) => void): Promise<GuessedTable[] | undefined> {
  const headed = laid.flatMap(({ table, records, edges, input }) =>
    records && input.part === 'train' ? [{ table, records, isEdges: !!edges }] : [],
  );
  const plain = headed.filter(({ isEdges }) => !isEdges).map(({ table }) => table);
  const hasEdges = laid.some(({ edges }) => edges);
  if (plain.length < 2) return undefined;
  const warnings: string[] = [];
  const mapping = await findMapping(headed, (message) => warnings.push(message));
  const isLinked = mapping.some(
    (own) => plain.includes(own.table) && own.links.some(({ to }) => to !== own || !hasEdges),
  );
  if (!isLinked) return undefined;
  warnings.forEach(warn);
  return mapping;
}

/** For edges beside a database's tables: an id that just one table has stands for that row. */
function namingByKeys(mapping: GuessedTable[]): Naming {
  const entity = (id: string, type: string): string => {
    const homes = mapping.filter(
      ({ keys, name }) => keys.find(id) >= 0 && (!type || singular(bare(name)) === singular(bare(type))),
    );
    if (homes.length > 1)
      throw new InputError(
        `an edge has the id ${id}, which is a key of both ${homes[0].name} and ${homes[1].name}`,
        'Give the edges the columns source_type and target_type with the names of the tables.',
      );
    return homes.length === 1 ? `${homes[0].name}/${id}` : id;
  };
  return { entity, relation: (id) => id };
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
    edges[0][1].notes.push(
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
