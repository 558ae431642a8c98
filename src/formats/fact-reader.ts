// Tells a source's format from its name and its content, and opens it with the reader for that.
import { extname } from 'node:path';
import { NAMESPACES } from '../graph/standard-names.js';
import { InputError } from '../support/errors.js';
import { isChosen, type TableChoice } from './database/declared.js';
import { workbookTables } from './documents/excel.js';
import { graphmlTables } from './documents/graphml.js';
import { jsonTables } from './documents/json-tables.js';
import { parquetTable } from './documents/parquet.js';
import type { FactSink } from './fact-sink.js';
import { readEvidence } from './programs/evidence.js';
import { QuadReader } from './rdf/rdf-quads.js';
import { archiveKind, readArchive } from './sources/archives.js';
import { COMPRESSED_ENDING, firstOf, readBytes } from './sources/bytes.js';
import type { Source } from './sources/source.js';
import { readText, type TextOptions } from './sources/text.js';
import type { DeclaredDatabase } from './sql/declared-table.js';
import { readSif } from './tables/sif.js';
import { textTable } from './tables/table-rows.js';
import type { Table } from './tables/table.js';
import type { Separator } from './tables/text-cells.js';

export type RdfFormat = 'Turtle' | 'TriG' | 'N-Triples' | 'N-Quads' | 'RDF/XML' | 'JSON-LD' | 'SPARQL Update';
export type FactFormat =
  | RdfFormat
  | 'TSV'
  | 'CSV'
  | 'evidence'
  | 'SIF'
  | 'JSON'
  | 'GraphML'
  | 'Excel'
  | 'Parquet'
  | 'SQL'
  | 'SQLite'
  | 'OBO'
  | 'OBO Graphs';

const ENDINGS = new Map(
  Object.entries<FactFormat>({
    tsv: 'TSV',
    tab: 'TSV',
    txt: 'TSV',
    del: 'TSV',
    csv: 'CSV',
    sif: 'SIF',
    ttl: 'Turtle',
    n3: 'Turtle',
    trig: 'TriG',
    nt: 'N-Triples',
    nq: 'N-Quads',
    rdf: 'RDF/XML',
    owl: 'RDF/XML',
    jsonld: 'JSON-LD',
    ru: 'SPARQL Update',
    db: 'evidence',
    json: 'JSON',
    jsonl: 'JSON',
    ndjson: 'JSON',
    graphml: 'GraphML',
    xlsx: 'Excel',
    xlsm: 'Excel',
    parquet: 'Parquet',
    obo: 'OBO',
  }),
);

const OTHER_SYNTAXES: [RegExp, string][] = [
  [/^(Prefix\s*\([\w-]*:\s*=|Ontology\s*\(\s*(<|$))/, "OWL's functional syntax"],
  [/^(Prefix: +[\w-]*: *<|Ontology:( +<|\s*$))/, "OWL's Manchester syntax"],
];
const DUMP = /^(--\r?\n-- PostgreSQL database dump|(\/\*M?!.*\n)?-- (MySQL|MariaDB) dump|PRAGMA foreign_keys)/;
const TO_RDF = 'Convert it to Turtle or RDF/XML, with Protégé or ROBOT for example.';

export interface ReadOptions extends TextOptions, TableChoice {
  separator?: Separator;
  /** What relative IRIs are resolved against. */
  baseIri?: string;
}

/** Facts that need no decision about their layout. `fileNumber` keeps its blank nodes apart from those of other files. */
export type Statements = (fileNumber: number, sink: FactSink) => Promise<void>;

export type Opened = { format: FactFormat } & (
  { tables: Table[]; leftOut?: string[] } | { statements: Statements } | { declared: DeclaredDatabase }
);

/** Relative IRIs must not depend on where a file is kept, or a model would hold that path. */
export const DEFAULT_BASE = 'file:///';

/** The format that a file's ending names, looking through that of a compression. */
export function formatOfName(file: string): FactFormat | undefined {
  return ENDINGS.get(extname(file.replace(COMPRESSED_ENDING, '')).slice(1).toLowerCase());
}

export function isRdfFormat(format: string): boolean {
  return ['N-Triples', 'N-Quads', 'Turtle', 'TriG', 'RDF/XML', 'JSON-LD', 'SPARQL Update', 'SPARQL'].includes(format);
}

export function isOntologyFormat(format: string): boolean {
  return isRdfFormat(format) || format === 'OBO' || format === 'OBO Graphs';
}

export function isSqlite(start: Buffer): boolean {
  return start.toString('latin1', 0, 16) === 'SQLite format 3\0';
}

/** An archive that is no workbook gives its members, of which those that are not `isWanted` are empty. */
export async function openSource(
  source: Source,
  options: ReadOptions,
  isWanted: (path: string) => boolean = () => false,
): Promise<Opened | { members: Map<string, Source> }> {
  const first = (await firstOf(readBytes(source, { isLook: true }))) ?? Buffer.alloc(0);
  if (/^50415231[01]/.test(first.toString('hex', 0, 5)))
    return { format: 'Parquet', tables: [await parquetTable(source, options)] };
  const isKept = (table: Parameters<typeof isChosen>[0]): boolean => isChosen(table, options);
  if (isSqlite(first))
    return { format: 'SQLite', declared: await (await import('./sql/sqlite-file.js')).readSqlite(source, isKept) };
  if (/\.sqlite3?$/i.test(source.file))
    throw new InputError(
      'this is not the SQLite file that its name says',
      'It is damaged or encrypted. Copy it again.',
      { file: source.file },
    );
  const archive = archiveKind(first);
  if (archive) {
    const members = await readArchive(source, archive, (path) => /\.(xml|rels)$/.test(path) || isWanted(path));
    if (members.has('content.xml') && members.has('mimetype'))
      throw new InputError('this is an OpenDocument file', 'Save it as .xlsx or as CSV.', { file: source.file });
    return members.has('xl/workbook.xml')
      ? { format: 'Excel', ...(await workbookTables(source, members)) }
      : { members };
  }
  const hasBytes = /^(.*\n)?-- (MySQL|MariaDB) dump/.test(first.toString('latin1', 0, 200));
  const start = (await firstOf(readText(source, { encoding: options.encoding, isLook: true, hasBytes }))) ?? '';
  const format = formatOf(source.file, start.slice(0, 65_536));
  switch (format) {
    case 'TSV':
    case 'CSV':
      return { format, tables: [await textTable(source, format === 'TSV' ? 'tab' : 'comma', options)] };
    case 'SQL':
      return { format, declared: await (await import('./sql/dump.js')).readDump(source, start, options, isKept) };
    case 'OBO':
      return {
        format,
        statements: async (number, sink) => (await import('./ontology/obo.js')).readObo(source, options, number, sink),
      };
    case 'OBO Graphs':
      return {
        format,
        statements: async (number, sink) =>
          (await import('./ontology/obo-graphs.js')).readOboGraphs(source, number, sink),
      };
    case 'JSON':
      return { format, tables: await jsonTables(source, options) };
    case 'GraphML':
      return { format, tables: await graphmlTables(source, options) };
    case 'SIF':
      return { format, statements: (_, sink) => readSif(source, options, sink) };
    case 'evidence':
      return { format, statements: (_, sink) => readEvidence(source.file, readText(source, options), sink) };
    case 'SQLite':
    case 'Excel':
    case 'Parquet':
      throw new InputError(`this is not the ${format} file that its name says`, 'Download or export it again.', {
        file: source.file,
      });
    default:
      return {
        format,
        statements: (fileNumber, sink) =>
          readRdf(source, format, options, new QuadReader(source.file, fileNumber, sink, source), sink),
      };
  }
}

async function readRdf(
  source: Source,
  format: RdfFormat,
  options: ReadOptions,
  quads: QuadReader,
  sink: FactSink,
): Promise<void> {
  const [{ file }, text, base] = [source, readText(source, options), options.baseIri ?? DEFAULT_BASE];
  const { insertedData, readRdfLines, readTurtle } = await import('./rdf/rdf-reader.js');
  if (format === 'N-Triples' || format === 'N-Quads') await readRdfLines(file, text, format, quads, sink);
  else if (format === 'Turtle' || format === 'TriG') await readTurtle(file, text, format, base, quads, sink);
  else if (format === 'SPARQL Update') await readTurtle(file, insertedData(file, text), 'TriG', base, quads, sink);
  else if (format === 'RDF/XML') await (await import('./rdf/rdf-xml.js')).readRdfXml(file, text, base, quads, sink);
  else await (await import('./rdf/json-ld.js')).readJsonLd(source, text, base, quads, sink);
  quads.close();
}

/** The content decides where the ending is unknown, or is one that people give to several formats. */
function formatOf(file: string, start: string): FactFormat {
  const named = formatOfName(file);
  const opening = start.trimStart();
  const first = /^[^#\s].*/m.exec(start)?.[0] ?? '';
  if (/\.sql$/i.test(file.replace(COMPRESSED_ENDING, '')) || (!named && DUMP.test(start))) return 'SQL';
  const other = OTHER_SYNTAXES.find(([sign]) => sign.test(first));
  if (other) throw new InputError(`this is ${other[1]}`, TO_RDF, { file });
  if (/^(format-version: *\d|\[Term\]\s*$)/.test(first)) return 'OBO';
  if (/^\{[^[]*"graphs"\s*:\s*\[\s*\{/.test(opening) && /"(lbl|sub|pred|basicPropertyValues)"\s*:/.test(opening))
    return 'OBO Graphs';
  if (named && !['TSV', 'RDF/XML', 'JSON', 'Excel'].includes(named)) return named;
  if (/^<(\?xml|!--|!DOCTYPE|[\w:]+\s+([\w:]+="[^"]*"\s+)*xmlns|graphml)/.test(opening))
    return formatOfXml(file, opening);
  if (/^(\[\s*)?\{\s*"[^"\n]*"\s*:|^\[\s*\[\s*["\d]|^\[\s*"[^"\n]*"\s*,/.test(opening))
    return /"@(context|id|graph)"/.test(opening) ? 'JSON-LD' : 'JSON';
  if (/^@?(prefix +[\w-]*: *|base +)</i.test(first)) return 'TriG';
  return /^(<\w+:\S+>|_:\S+) <\w+:\S+> .*\.\s*$/.test(first) ? 'N-Quads' : (named ?? 'TSV');
}

function formatOfXml(file: string, opening: string): FactFormat {
  const [, root = '', attributes = ''] =
    /<(?:[\w.-]+:)?([\w.-]+)([^>]*)/.exec(opening.replace(/<!--.*?-->|<!DOCTYPE[^[>]*(\[.*?\])?\s*>/gs, '')) ?? [];
  if (root === 'graphml') return 'GraphML';
  if (root === 'Ontology' && !/:about\s*=/.test(attributes))
    throw new InputError('this is OWL/XML, not RDF/XML', TO_RDF, { file });
  if (opening.includes(NAMESPACES.rdf)) return 'RDF/XML';
  throw new InputError(
    'this is XML, but not RDF/XML or GraphML',
    'Export the graph as RDF or GraphML, or its edges as CSV.',
    { file },
  );
}
