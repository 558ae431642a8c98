import { basename } from 'node:path';
import type { Dataset } from '../graph/dataset.js';
import { nameOfTerm, type Vocabulary } from '../graph/vocabulary.js';
import type { NamedAtom } from '../mln/language/formula.js';
import { excerpt, InputError } from '../support/errors.js';
import type { OptionGroup, Options } from '../support/options.js';
import type { OutputFile } from './output.js';
import { evidenceLine } from './programs/evidence.js';
import { isValidIri } from './rdf/iris.js';
import { RDF_ENDINGS, rdfLines, type RdfOptions, rdfOptionsOf } from './rdf/rdf-writer.js';
import { quote } from './tables/table-cells.js';
import { checkCell, tableLines } from './tables/table-writer.js';
import type { WrittenFact } from './written-fact.js';

export interface FactFileOptions extends RdfOptions {
  /** Which columns a table has. `bare` is three columns and no header, as benchmarks have. */
  table?: 'bare' | 'facts' | 'probabilities' | 'reasons';
  /** The id spaces that the data was read with. */
  idSpaces?: string[];
  /** The heading of the fourth column. */
  figure?: string;
  /** With it, a table ends in the readable names of the head and the tail. */
  labelOf?: (name: string) => string;
}

const ENDINGS = ['tsv', 'txt', 'csv', 'neo4j.csv', ...RDF_ENDINGS, 'db'];

/** The ending that decides how a file of facts is written. Refuses one that is not known, unless there is a `usual` one. */
export function writtenFormat(path: string, usual?: string): string {
  const ending =
    /(?:^|[./])(neo4j\.csv|(?<=\.)\w+?)(?:\.gz)?$/.exec(path.toLowerCase())?.[1] ??
    (path.startsWith('/dev/') ? 'tsv' : '');
  if (usual && (path.startsWith('/dev/') || ending === 'txt' || !ENDINGS.includes(ending))) return usual;
  if (ENDINGS.includes(ending)) return ending;
  throw new InputError('cannot tell the format from this ending', `End the name in .${ENDINGS.join(', .')}.`, {
    file: path,
  });
}

export function factFile(path: string, facts: Iterable<WrittenFact>, options: FactFileOptions = {}): OutputFile {
  const format = writtenFormat(path);
  if (format === 'db') return { path, content: evidenceLines(facts) };
  if (RDF_ENDINGS.includes(format)) return { path, content: rdfLines(format, facts, options) };
  if (format === 'neo4j.csv') return { path, content: neo4jLines(facts, options) };
  return { path, content: tableLines(path, factRows(facts, options), options.table === 'bare') };
}

export function formatProbability(probability = 1): string {
  return String(Number(probability < 0.01 ? probability.toPrecision(2) : probability.toFixed(4)));
}

function* evidenceLines(facts: Iterable<WrittenFact>): Iterable<string> {
  for (const { head, relation, tail, probability } of facts)
    yield evidenceLine(relation, [head, tail], formatProbability(probability));
}

/** Atoms of any arity. Only a `.db` file holds those with more than two arguments. */
export function atomFile(
  path: string,
  format: string,
  atoms: (NamedAtom & { probability: number })[],
  prefixes?: ReadonlyMap<string, string>,
): OutputFile {
  if (format === 'db')
    return {
      path,
      content: atoms.map(({ predicate, args, probability }) =>
        evidenceLine(predicate, args, formatProbability(probability)),
      ),
    };
  const wide = atoms.find(({ args }) => args.length > 2);
  if (wide)
    throw new InputError(
      `${wide.predicate} has ${wide.args.length} arguments, which this format cannot hold`,
      'Write a .db file.',
      { file: path },
    );
  const facts = atoms.map(({ predicate, args, probability }) => ({
    head: args[0],
    relation: predicate,
    tail: args[args.length - 1],
    probability,
  }));
  const isUncertain = atoms.some(({ probability }) => probability < 1);
  return factFile(path, facts, { prefixes, reify: isUncertain });
}

function* factRows(
  facts: Iterable<WrittenFact>,
  { table, figure = 'probability', labelOf }: FactFileOptions,
): Iterable<string[]> {
  const width = widthOf(table);
  if (table !== 'bare')
    yield [
      ...['head', 'relation', 'tail', figure, 'reason'].slice(0, width),
      ...(labelOf ? ['head label', 'tail label'] : []),
    ];
  for (const { head, relation, tail, probability, reason = '' } of facts) {
    const cells =
      width === 3
        ? [head, relation, tail]
        : [head, relation, tail, formatProbability(probability), reason.replace(/[\s\p{Cc}]/gu, ' ').trim()].slice(
            0,
            width,
          );
    yield labelOf ? [...cells, labelOf(head), labelOf(tail)] : cells;
  }
}

function widthOf(table: FactFileOptions['table']): number {
  return table === 'bare' || table === 'facts' ? 3 : table === 'reasons' ? 5 : 4;
}

/** A file of relationships for `neo4j-admin database import`. It is for a program, so an id gets no apostrophe before it. */
function* neo4jLines(given: Iterable<WrittenFact>, { table, idSpaces }: FactFileOptions): Iterable<string> {
  const line = (cells: string[]): string => `${cells.slice(0, widthOf(table)).join(',')}\n`;
  // Ids that are unique only within their type were read as `type/id`. A heading can name one id space, so that needs one type at each end.
  const facts = [...given];
  const spaces = (['head', 'tail'] as const).map((end) =>
    idSpaces?.find((space) => facts.every((fact) => fact[end].startsWith(`${space}/`))),
  );
  const [from, to] = spaces.map((space) => (space === undefined ? '' : `(${space})`));
  const idOf = (name: string, side: number): string =>
    name.slice(spaces[side] === undefined ? 0 : spaces[side].length + 1);
  yield line([`:START_ID${from}`, `:END_ID${to}`, ':TYPE', 'probability:float', 'reason']);
  for (const { head, relation, tail, probability, reason = '' } of facts)
    yield line([
      ...[idOf(head, 0), idOf(tail, 1), relation].map(quote),
      formatProbability(probability),
      quote(reason.replace(/\s/g, ' ')),
    ]);
}

/** For a line of help. */
export const WRITTEN = '.tsv, .csv, .neo4j.csv, .ttl, .nt, .trig, .nq, .ru or .db';

export const WRITING = {
  intoGraph: { type: 'text', help: 'The IRI of the named graph that takes the facts, in a .nq, .trig or .ru file' },
  labels: { type: 'flag', default: false, help: 'In a table, add the readable names of the head and the tail' },
} as const satisfies OptionGroup;

/** Refuses, before any work, what the file's format has no place for. */
export function checkWriting(
  path: string,
  { intoGraph, labels, reify }: Options<typeof WRITING> & { reify?: boolean },
): void {
  const format = writtenFormat(path);
  if (reify && !RDF_ENDINGS.includes(format))
    throw new InputError('--reify is for RDF', 'Write a .ttl or .nt file; tables always have the probability.');
  if (labels) requireTable(path, '--labels');
  if (intoGraph === undefined) return;
  if (!['nq', 'trig', 'ru'].includes(format))
    throw new InputError('--into-graph needs a format with named graphs', 'End --out in .nq, .trig or .ru.');
  checkGraphName(intoGraph);
}

export function checkGraphName(intoGraph: string | undefined): void {
  if (intoGraph !== undefined && !isValidIri(intoGraph))
    throw new InputError(
      `--into-graph cannot be ${excerpt(intoGraph)}`,
      'Give a whole IRI, such as https://example.org/inferred.',
    );
}

/** Refuses, before any work, a file from which some name would not read back as it is. */
export function checkNamesFit(path: string | undefined, { entities, relations }: Vocabulary, remedy?: string): void {
  if (path === undefined || basename(path) === 'rules.txt') return;
  const isTable = /\.(tsv|txt|csv)(\.gz)?$|^\/dev\//i.test(path);
  for (const names of [entities, relations])
    for (const name of names) {
      if (isTable) checkCell(path, name, remedy);
      const isTaken = isTable && (nameOfTerm(name) !== name || (names === relations && /^!./s.test(name)));
      if (isTaken || /\p{Cs}/u.test(name))
        throw new InputError(`the name ${excerpt(name)} would read back as another`, remedy ?? 'Rename it.', {
          file: path,
        });
    }
}

/** For an output that can only be a table. `what` is in the plural. */
export function requireTable(path: string, what: string): void {
  if (!['tsv', 'txt', 'csv'].includes(writtenFormat(path)))
    throw new InputError(`${what} are written as a table`, 'End the name in .tsv or .csv.', { file: path });
}

/** How facts about this data are to be written, in any format. */
export function writingOf(dataset: Dataset): FactFileOptions {
  return { ...rdfOptionsOf(dataset), idSpaces: dataset.content.idSpaces };
}
