import { NAMESPACES } from '../graph/standard-names.js';
import type { Fact } from '../graph/vocabulary.js';
import type { NamedAtom } from '../mln/language/formula.js';
import { InputError } from '../support/errors.js';
import type { OutputFile } from './output.js';
import { evidenceLine } from './programs/evidence.js';
import { iriOf } from './rdf/rdf-quads.js';
import { tableLines } from './tables/table-writer.js';

export interface WrittenFact extends Fact {
  probability?: number;
  /** Written in a column of its own, or as a comment. */
  reason?: string;
}

export interface FactFileOptions {
  /** Which columns a table has. `bare` is three columns and no header, as benchmarks have. */
  table?: 'bare' | 'probabilities' | 'reasons';
  /** The heading of the fourth column. */
  figure?: string;
  prefixes?: ReadonlyMap<string, string>;
  /** In RDF, also writes each fact as an `rdf:Statement` with its probability. */
  reify?: boolean;
  /** Whether quoted names are RDF literals. */
  literals?: boolean;
  /** Written as `rdfs:label`, by name. */
  labels?: ReadonlyMap<string, string>;
}

const { rdf: RDF, rdfs: RDFS, xsd: XSD } = NAMESPACES;
const TERMS = 'urn:lacuna:';

const ENDINGS = ['tsv', 'txt', 'csv', 'nt', 'ttl', 'db'];

/** The ending that decides how a file of facts is written. Refuses one that is not known, unless there is a `usual` one. */
export function writtenFormat(path: string, usual?: string): string {
  const ending = /\.(\w+?)(?:\.gz)?$/.exec(path.toLowerCase())?.[1] ?? (path.startsWith('/dev/') ? 'tsv' : '');
  if (usual && (path.startsWith('/dev/') || ending === 'txt' || !ENDINGS.includes(ending))) return usual;
  if (ENDINGS.includes(ending)) return ending;
  throw new InputError('cannot tell the format from this ending', `End the name in .${ENDINGS.join(', .')}.`, {
    file: path,
  });
}

export function factFile(path: string, facts: Iterable<WrittenFact>, options: FactFileOptions = {}): OutputFile {
  const format = writtenFormat(path);
  if (format === 'db') return { path, content: evidenceLines(facts) };
  if (format === 'nt' || format === 'ttl') return { path, content: rdfLines(facts, format === 'ttl', options) };
  return { path, content: tableLines(path, factRows(facts, options)) };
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

function* rdfLines(facts: Iterable<WrittenFact>, isTurtle: boolean, options: FactFileOptions): Iterable<string> {
  const own = options.reify ? Object.entries({ rdf: RDF, xsd: XSD, lacuna: TERMS }) : [];
  const prefixes = isTurtle ? [...new Map([...own, ...(options.prefixes ?? [])])] : [];
  const term = (name: string): string => {
    if (/^_:\w+$/.test(name)) return name;
    const iri = iriOf(name);
    const fits = prefixes.find(
      ([, space]) => iri.startsWith(space) && /^\w([\w.-]*[\w-])?$/.test(iri.slice(space.length)),
    );
    return fits ? `${fits[0]}:${iri.slice(fits[1].length)}` : `<${iri}>`;
  };
  for (const [prefix, namespace] of prefixes) yield `@prefix ${prefix}: <${namespace}> .\n`;
  if (prefixes.length > 0) yield '\n';
  const literal = (text: string): string => JSON.stringify(text);
  let serial = 0;
  for (const { head, relation, tail, probability, reason } of facts) {
    const isLiteral = (name: string): boolean => options.literals === true && /^".*"(@[\w-]+|\^\^<.*>)?$/.test(name);
    if (isLiteral(head)) continue;
    const terms = [term(head), term(relation), isLiteral(tail) ? tail : term(tail)];
    yield `${terms.join(' ')} .${reason && !options.reify ? ` # ${reason.replace(/[\s\p{Cc}]/gu, ' ')}` : ''}\n`;
    if (!options.reify) continue;
    const properties = [
      `${term(`${RDF}type`)} ${term(`${RDF}Statement`)}`,
      ...['subject', 'predicate', 'object'].map((role, i) => `${term(RDF + role)} ${terms[i]}`),
      `${term(`${TERMS}probability`)} "${(probability ?? 1).toFixed(4)}"^^${term(`${XSD}decimal`)}`,
      ...(reason ? [`${term(`${TERMS}reason`)} ${literal(reason)}`] : []),
    ];
    const node = `_:statement${++serial}`;
    yield isTurtle
      ? `[] ${properties.join(' ;\n   ')} .\n\n`
      : properties.map((property) => `${node} ${property} .\n`).join('');
  }
  for (const [name, label] of options.labels ?? []) yield `${term(name)} ${term(`${RDFS}label`)} ${literal(label)} .\n`;
}

function* factRows(
  facts: Iterable<WrittenFact>,
  { table, figure = 'probability' }: FactFileOptions,
): Iterable<string[]> {
  const width = table === 'bare' ? 3 : table === 'reasons' ? 5 : 4;
  if (table !== 'bare') yield ['head', 'relation', 'tail', figure, 'reason'].slice(0, width);
  for (const { head, relation, tail, probability, reason = '' } of facts) {
    yield width === 3
      ? [head, relation, tail]
      : [head, relation, tail, formatProbability(probability), reason.replace(/\s/g, ' ')].slice(0, width);
  }
}

/** For an output that can only be a table. `what` is in the plural. */
export function requireTable(path: string, what: string): void {
  if (!['tsv', 'txt', 'csv'].includes(writtenFormat(path)))
    throw new InputError(`${what} are written as a table`, 'End the name in .tsv or .csv.', { file: path });
}
