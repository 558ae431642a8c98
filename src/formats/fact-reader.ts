import { basename } from 'node:path';
import { NAMESPACES } from '../graph/standard-names.js';
import { InputError } from '../support/errors.js';
import { counted } from '../support/wording.js';
import { peek } from './byte-source.js';
import type { FactSink } from './fact-sink.js';
import { readEvidence } from './programs/evidence.js';
import { QuadReader } from './rdf/rdf-quads.js';
import { readTable, type TableOptions } from './tables/table-reader.js';
import { readText, type TextOptions } from './text-source.js';

export type FactFormat =
  'TSV' | 'CSV' | 'Turtle' | 'TriG' | 'N-Triples' | 'N-Quads' | 'RDF/XML' | 'JSON-LD' | 'evidence';

const ENDINGS = new Map<string, FactFormat>([
  ['tsv', 'TSV'],
  ['tab', 'TSV'],
  ['txt', 'TSV'],
  ['csv', 'CSV'],
  ['ttl', 'Turtle'],
  ['trig', 'TriG'],
  ['nt', 'N-Triples'],
  ['nq', 'N-Quads'],
  ['n3', 'Turtle'],
  ['rdf', 'RDF/XML'],
  ['owl', 'RDF/XML'],
  ['jsonld', 'JSON-LD'],
  ['db', 'evidence'],
]);

export interface ReadOptions extends TableOptions, TextOptions {
  /** What relative IRIs are resolved against. */
  baseIri?: string;
}

/** Relative IRIs must not depend on where a file is kept, or a model would hold that path. */
const DEFAULT_BASE = 'file:///';

/** The format that a file's ending names, looking through `.gz`. */
export function formatOfName(file: string): FactFormat | undefined {
  return ENDINGS.get(/\.(\w+?)(\.gz)?$/.exec(basename(file).toLowerCase())?.[1] ?? '');
}

/** Streams one file into a sink. `fileNumber` keeps its blank nodes apart from those of other files. */
export async function readFacts(
  file: string,
  fileNumber: number,
  options: ReadOptions,
  sink: FactSink,
): Promise<FactFormat> {
  const [start, text] = await peek(readText(file, options));
  const named = formatOfName(file);
  const sniffed =
    named === undefined || named === 'TSV' || named === 'RDF/XML' ? formatOfText(file, start ?? '') : undefined;
  const format = sniffed ?? named ?? 'TSV';
  if (format === 'TSV' || format === 'CSV') {
    await readTable(file, text, format === 'TSV' ? 'tab' : 'comma', options, sink);
    return format;
  }
  if (format === 'evidence') {
    await readEvidence(file, text, sink);
    return format;
  }
  const base = options.baseIri ?? DEFAULT_BASE;
  const quads = new QuadReader(fileNumber, sink);
  const { readRdfLines, readTurtle } = await import('./rdf/rdf-reader.js');
  if (format === 'N-Triples' || format === 'N-Quads') await readRdfLines(file, text, format, quads, sink);
  else if (format === 'Turtle' || format === 'TriG') await readTurtle(file, text, format, base, quads, sink);
  else {
    const { readJsonLd, readRdfXml } = await import('./rdf/rdf-documents.js');
    await (format === 'JSON-LD' ? readJsonLd : readRdfXml)(file, text, base, quads, sink);
  }
  if (quads.quotedTriples > 0) sink.note(`${counted(quads.quotedTriples, 'statement')} about statements left out`);
  return format;
}

/** RDF saved under a name that does not say so. */
function formatOfText(file: string, start: string): FactFormat | undefined {
  const opening = start.slice(0, 65_536).trimStart();
  if (/^<(\?xml|!--|!DOCTYPE|[\w:]+\s+xmlns)/.test(opening)) {
    if (opening.includes(NAMESPACES.rdf) && !/<Ontology\s/.test(opening)) return 'RDF/XML';
    throw new InputError('this is XML, but not RDF/XML', 'Export the graph as RDF, or its edges as CSV.', { file });
  }
  if (/^(\[\s*)?\{\s*"[^"\n]*"\s*:/.test(opening)) {
    if (/"@(context|id|graph)"/.test(opening)) return 'JSON-LD';
    throw new InputError('this is JSON, but not JSON-LD', 'Export the graph as RDF, or its edges as CSV.', { file });
  }
  const first = /^[^#\s].*/m.exec(start.slice(0, 65_536))?.[0] ?? '';
  if (/^@?(prefix +[\w-]*: *|base +)</i.test(first)) return 'TriG';
  return /^(<\w+:\S+>|_:\S+) <\w+:\S+> .*\.\s*$/.test(first) ? 'N-Quads' : undefined;
}

export function isRdfFormat(format: string): boolean {
  return ['N-Triples', 'N-Quads', 'Turtle', 'TriG', 'RDF/XML', 'JSON-LD'].includes(format);
}
