import { type Fact, isIri } from '../graph/vocabulary.js';
import { excerpt, InputError } from '../support/errors.js';
import type { OutputFile } from './output.js';
import { NAME_SPACE } from './rdf-quads.js';
import { guardFormula, isQuoted, quote } from './table-cells.js';

export interface WrittenFact extends Fact {
  probability?: number;
  /** Written in a column of its own, or as a comment. */
  reason?: string;
  /** A fact of a relation that rules use with one argument. Its head and tail are the same. */
  unary?: boolean;
}

export interface FactFileOptions {
  /** Which columns a table has. `bare` is three columns and no header, as benchmarks have. */
  table?: 'bare' | 'probabilities' | 'reasons';
  prefixes?: ReadonlyMap<string, string>;
}

const ENDINGS = ['tsv', 'txt', 'csv', 'nt', 'ttl', 'db'];

/** The ending that decides how a file of facts is written. Refuses one that is not known. */
export function writtenFormat(path: string): string {
  const ending = /\.(\w+?)(?:\.gz)?$/.exec(path.toLowerCase())?.[1] ?? (path.startsWith('/dev/') ? 'tsv' : '');
  if (ENDINGS.includes(ending)) return ending;
  throw new InputError('cannot tell the format from this ending', `End the name in .${ENDINGS.join(', .')}.`, {
    file: path,
  });
}

export function factFile(path: string, facts: Iterable<WrittenFact>, options: FactFileOptions = {}): OutputFile {
  const format = writtenFormat(path);
  if (format === 'db') return { path, content: evidenceLines(facts) };
  if (format === 'nt' || format === 'ttl') return { path, content: rdfLines(facts, format === 'ttl', options) };
  return { path, content: tableLines(path, facts, format === 'csv', options.table ?? 'probabilities') };
}

function formatProbability(probability = 1): string {
  return String(Number(probability.toFixed(4)));
}

function* tableLines(path: string, facts: Iterable<WrittenFact>, isCsv: boolean, table: string): Iterable<string> {
  const cell = (name: string): string => {
    const text = guardFormula(name);
    if (isCsv) return /[",;\n\r]/.test(text) ? quote(text) : text;
    if (/[\t\n\r]/.test(text)) {
      throw new InputError(`the name ${excerpt(name)} holds a tab or a line break`, 'Write a .csv file.', {
        file: path,
      });
    }
    return isQuoted(text) ? quote(text) : text;
  };
  const width = table === 'bare' ? 3 : table === 'reasons' ? 5 : 4;
  const line = (cells: string[]): string =>
    `${cells
      .slice(0, width)
      .map(cell)
      .join(isCsv ? ',' : '\t')}\n`;
  if (table !== 'bare') yield line(['head', 'relation', 'tail', 'probability', 'reason']);
  for (const { head, relation, tail, probability, reason = '' } of facts) {
    yield line([head, relation, tail, formatProbability(probability), reason.replace(/\s/g, ' ')]);
  }
}

function* evidenceLines(facts: Iterable<WrittenFact>): Iterable<string> {
  const term = (name: string): string => (/^[\w-]+$/.test(name) ? name : JSON.stringify(name));
  for (const { head, relation, tail, probability, unary } of facts) {
    yield `${term(relation)}(${(unary ? [head] : [head, tail]).map(term).join(', ')}) ${formatProbability(probability)}\n`;
  }
}

function* rdfLines(facts: Iterable<WrittenFact>, isTurtle: boolean, options: FactFileOptions): Iterable<string> {
  const prefixes = isTurtle ? [...(options.prefixes ?? [])] : [];
  const term = (name: string): string => {
    if (/^_:\w+$/.test(name)) return name;
    const iri = isIri(name) && !/[{}|^`\\]/.test(name) ? name : NAME_SPACE + encodeURIComponent(name);
    const fits = prefixes.find(
      ([, space]) => iri.startsWith(space) && /^\w([\w.-]*[\w-])?$/.test(iri.slice(space.length)),
    );
    return fits ? `${fits[0]}:${iri.slice(fits[1].length)}` : `<${iri}>`;
  };
  for (const [prefix, namespace] of prefixes) yield `@prefix ${prefix}: <${namespace}> .\n`;
  if (prefixes.length > 0) yield '\n';
  for (const { head, relation, tail } of facts) yield `${term(head)} ${term(relation)} ${term(tail)} .\n`;
}
