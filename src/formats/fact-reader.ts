import { basename } from 'node:path';
import { counted } from '../support/wording.js';
import { peek } from './byte-source.js';
import type { FactSink } from './fact-sink.js';
import { QuadReader } from './rdf-quads.js';
import { readTable, type TableOptions } from './table-reader.js';
import { readText, type TextOptions } from './text-source.js';

export type FactFormat = 'TSV' | 'CSV' | 'Turtle' | 'TriG' | 'N-Triples' | 'N-Quads';

const ENDINGS = new Map<string, FactFormat>([
  ['tsv', 'TSV'],
  ['tab', 'TSV'],
  ['txt', 'TSV'],
  ['csv', 'CSV'],
  ['ttl', 'Turtle'],
  ['trig', 'TriG'],
  ['nt', 'N-Triples'],
  ['nq', 'N-Quads'],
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
  const format = named === undefined || named === 'TSV' ? (formatOfText(start ?? '') ?? 'TSV') : named;
  if (format === 'TSV' || format === 'CSV') {
    await readTable(file, text, format === 'TSV' ? 'tab' : 'comma', options, sink);
    return format;
  }
  const quads = new QuadReader(fileNumber, sink);
  const { readRdfLines, readTurtle } = await import('./rdf-reader.js');
  if (format === 'N-Triples' || format === 'N-Quads') await readRdfLines(file, text, format, quads, sink);
  else await readTurtle(file, text, format, options.baseIri ?? DEFAULT_BASE, quads, sink);
  if (quads.quotedTriples > 0) sink.note(`${counted(quads.quotedTriples, 'statement')} about statements left out`);
  return format;
}

/** RDF saved under a name that does not say so. */
function formatOfText(start: string): FactFormat | undefined {
  const first = /^[^#\s].*/m.exec(start.slice(0, 65_536))?.[0] ?? '';
  if (/^@?(prefix +[\w-]*: *|base +)</i.test(first)) return 'TriG';
  return /^(<\w+:\S+>|_:\S+) <\w+:\S+> .*\.\s*$/.test(first) ? 'N-Quads' : undefined;
}
