// Facts as RDF. N3.js spells each statement, and every name has been made a valid IRI before it does.
import { createRequire } from 'node:module';
import type * as N3 from 'n3';
import { NAMESPACES } from '../../graph/standard-names.js';
import { InputError } from '../../support/errors.js';
import { type Literal, literalOf, type LiteralStatement, parseLiteral } from '../fact-sink.js';
import type { WrittenFact } from '../written-fact.js';
import { iriOf, isValidIri } from './iris.js';

export const RDF_ENDINGS = ['nt', 'ttl', 'nq', 'trig', 'ru'];

/** Where a file has named graphs and none is given, new facts still stay apart from recorded ones. */
export const INFERRED_GRAPH = 'urn:lacuna:inferred';

export interface RdfOptions {
  prefixes?: ReadonlyMap<string, string>;
  /** Also writes each fact as an `rdf:Statement` with its probability. */
  reify?: boolean;
  /** Whether quoted names are RDF literals. */
  literals?: boolean;
  values?: Iterable<LiteralStatement>;
  /** The named graph that takes everything. */
  intoGraph?: string;
  /** In SPARQL Update, the facts are to be removed. */
  deletes?: boolean;
}

const { rdf: RDF, xsd: XSD } = NAMESPACES;
const TERMS = 'urn:lacuna:';
/** Statements in one operation. Stores limit the size of one: Virtuoso's compiler refuses a few thousand. */
const BATCH = 500;

type Triple = [subject: N3.Quad_Subject, predicate: N3.NamedNode, object: N3.Quad_Object, comment?: string];

/** Loaded on first use, and at once, since the lines of a file are made without waiting. */
function n3(): typeof N3 {
  return createRequire(import.meta.url)('n3') as typeof N3;
}

export function* rdfLines(format: string, facts: Iterable<WrittenFact>, options: RdfOptions): Iterable<string> {
  const { Writer, DataFactory } = n3();
  const own = options.reify ? Object.entries({ rdf: RDF, xsd: XSD, lacuna: TERMS }) : [];
  const all = format === 'ttl' || format === 'trig' ? [...new Map([...own, ...(options.prefixes ?? [])])] : [];
  const prefixes = new Map(
    all.filter(([prefix, namespace]) => /^([a-z]([\w.-]*[\w-])?)?$/i.test(prefix) && isValidIri(namespace)),
  );
  const plain = new Writer({ format: 'N-Quads' });
  const short = all.length > 0 ? new Writer({ prefixes: Object.fromEntries(prefixes) }) : plain;
  const graph = options.intoGraph === undefined ? undefined : DataFactory.namedNode(options.intoGraph);
  const lineOf = ([subject, predicate, object, comment]: Triple): string => {
    // N3.js would take the IRI `tag:x` for a prefixed name, where `tag` is declared.
    const clashes = [subject, predicate, object].some(
      ({ termType, value }) => termType === 'NamedNode' && prefixes.has(value.slice(0, value.indexOf(':'))),
    );
    const line = (clashes ? plain : short).quadToString(
      subject,
      predicate,
      object,
      format === 'nq' ? graph : undefined,
    );
    return comment ? `${line.trimEnd()} # ${comment.replace(/[\s\p{Cc}]/gu, ' ')}\n` : line;
  };
  const triples = triplesOf(facts, options);
  if (format === 'ru') {
    yield* updateLines(triples, (triple) => lineOf([triple[0], triple[1], triple[2]]), options);
    return;
  }
  for (const [prefix, namespace] of prefixes) yield `@prefix ${prefix}: <${namespace}> .\n`;
  if (prefixes.size > 0) yield '\n';
  const isBlock = format === 'trig' && graph !== undefined;
  if (isBlock) yield `<${graph.value}> {\n`;
  for (const triple of triples) yield (isBlock ? '  ' : '') + lineOf(triple);
  if (isBlock) yield '}\n';
}

/** A blank node's label holds within one operation, so all that have one go into the last. */
function* updateLines(
  triples: Iterable<Triple>,
  lineOf: (triple: Triple) => string,
  { intoGraph, deletes }: RdfOptions,
): Iterable<string> {
  const [batch, blank] = [[] as string[], [] as string[]];
  const operation = (lines: string[]): string => {
    const body = lines.map((line) => `    ${line}`).join('');
    return `${deletes ? 'DELETE' : 'INSERT'} DATA {\n${intoGraph === undefined ? body : `  GRAPH <${intoGraph}> {\n${body}  }\n`}}`;
  };
  for (const triple of triples) {
    if (batch.length === BATCH) yield `${operation(batch.splice(0))} ;\n`;
    const hasBlank = triple[0].termType === 'BlankNode' || triple[2].termType === 'BlankNode';
    if (hasBlank && deletes)
      throw new InputError('SPARQL cannot delete a fact about a blank node by its name', 'Remove it in your store.');
    (hasBlank ? blank : batch).push(lineOf(triple));
  }
  yield `${operation(batch.concat(blank))}\n`;
}

function* triplesOf(facts: Iterable<WrittenFact>, { reify, literals, values = [] }: RdfOptions): Iterable<Triple> {
  const { DataFactory: make } = n3();
  const named = (name: string): N3.NamedNode => make.namedNode(iriOf(name));
  const node = (name: string): N3.Quad_Subject => (/^_:\w+$/.test(name) ? make.blankNode(name.slice(2)) : named(name));
  const literal = ({ value, language, datatype }: Literal): N3.Literal =>
    make.literal(
      Buffer.from(value).toString(),
      /^[a-z]{2,8}(-[a-z\d]{1,8})*$/i.test(language) ? language : datatype && !language ? named(datatype) : undefined,
    );
  const literalIn = (name: string): Literal | undefined =>
    literals && name.startsWith('"') ? parseLiteral(name) : undefined;
  let serial = 0;
  for (const { head, relation, tail, probability = 1, reason } of facts) {
    if (literalIn(head)) continue;
    const value = literalIn(tail);
    const terms = [node(head), named(relation), value ? literal(value) : node(tail)] as const;
    yield [...terms, reify ? undefined : reason];
    if (!reify) continue;
    const statement = make.blankNode(`statement${++serial}`);
    yield [statement, named(`${RDF}type`), named(`${RDF}Statement`)];
    for (const [i, role] of ['subject', 'predicate', 'object'].entries())
      yield [statement, named(RDF + role), terms[i]];
    yield [statement, named(`${TERMS}probability`), literal(literalOf(probability.toFixed(4), '', `${XSD}decimal`))];
    if (reason) yield [statement, named(`${TERMS}reason`), literal(literalOf(reason))];
  }
  for (const [subject, property, value] of values) yield [node(subject), named(property), literal(value)];
}
