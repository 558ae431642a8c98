// Facts as RDF. N3.js spells each statement, and every name has been made a valid IRI before it does.
import { createRequire } from 'node:module';
import type * as N3 from 'n3';
import type { ClassLinks } from '../../graph/class-links.js';
import type { Dataset } from '../../graph/dataset.js';
import { isOwnName, NAMESPACES } from '../../graph/standard-names.js';
import type { FactEdit, Statement } from '../changes/fact-edit.js';
import { type Literal, literalOf, type LiteralStatement, parseLiteral } from '../fact-sink.js';
import type { WrittenFact } from '../written-fact.js';
import { iriOf, isValidIri } from './iris.js';
import {
  deletions,
  filling,
  insertions,
  replacements,
  restrictionDeletions,
  type Terms,
  updateLines,
} from './sparql-update.js';

export const RDF_ENDINGS = ['nt', 'ttl', 'nq', 'trig', 'ru'];

/** Where a file has named graphs and none is given, new facts still stay apart from recorded ones. */
export const INFERRED_GRAPH = 'urn:lacuna:inferred';

export interface RdfOptions {
  prefixes?: ReadonlyMap<string, string>;
  /** The facts that are written as restrictions. */
  classLinks?: Pick<ClassLinks, 'has'>;
  /** The graphs that the data was read from, as `Dataset` has them. */
  graphs?: ReadonlySet<string>;
  /** Where names are short for IRIs. */
  expand?: (name: string) => string;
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

const { rdf: RDF, rdfs: RDFS, owl: OWL, xsd: XSD } = NAMESPACES;
const TERMS = 'urn:lacuna:';

type Triple = [subject: N3.Quad_Subject, predicate: N3.NamedNode, object: N3.Quad_Object, comment?: string];
type Written = WrittenFact & Statement & { isRestriction?: boolean };

/** Loaded on first use, and at once, since the lines of a file are made without waiting. */
function n3(): typeof N3 {
  return createRequire(import.meta.url)('n3') as typeof N3;
}

/** How facts about this data are to be written. @internal */
export function rdfOptionsOf({ content: { names, classLinks, graphs, iriOf: expand } }: Dataset): RdfOptions {
  return { prefixes: names.prefixes, classLinks, graphs, expand };
}

function usablePrefixes(all: Iterable<[string, string]>): Map<string, string> {
  return new Map(
    [...all].filter(([prefix, namespace]) => /^([a-z]([\w.-]*[\w-])?)?$/i.test(prefix) && isValidIri(namespace)),
  );
}

function lineWriter(format: string, prefixes: Map<string, string>): (triple: Triple, graph?: string) => string {
  const { Writer, DataFactory } = n3();
  const plain = new Writer({ format: 'N-Quads' });
  const short = prefixes.size > 0 ? new Writer({ prefixes: Object.fromEntries(prefixes) }) : plain;
  return ([subject, predicate, object, comment], graph) => {
    // N3.js would take the IRI `tag:x` for a prefixed name, where `tag` is declared.
    const clashes = [subject, predicate, object].some(
      ({ termType, value }) => termType === 'NamedNode' && prefixes.has(value.slice(0, value.indexOf(':'))),
    );
    const named = format === 'nq' && graph !== undefined ? DataFactory.namedNode(graph) : undefined;
    const line = (clashes ? plain : short).quadToString(subject, predicate, object, named);
    return comment ? `${line.trimEnd()} # ${comment.replace(/[\s\p{Cc}]/gu, ' ')}\n` : line;
  };
}

export function* rdfLines(format: string, facts: Iterable<WrittenFact>, options: RdfOptions): Iterable<string> {
  const { intoGraph: graph, reify, deletes } = options;
  if (format === 'ru') {
    const edits = deletes ? Array.from(facts, (gone) => ({ gone })) : undefined;
    yield* edits
      ? updateOf(edits, options)
      : updateLines(insertions(termsOf(triplesOf(facts, options)), graph && `<${graph}>`));
    return;
  }
  const own = reify ? Object.entries({ rdf: RDF, xsd: XSD, lacuna: TERMS }) : [];
  const prefixes = usablePrefixes(
    format === 'ttl' || format === 'trig' ? new Map([...own, ...(options.prefixes ?? [])]) : [],
  );
  const lineOf = lineWriter(format, prefixes);
  for (const [prefix, namespace] of prefixes) yield `@prefix ${prefix}: <${namespace}> .\n`;
  if (prefixes.size > 0) yield '\n';
  const isBlock = format === 'trig' && graph !== undefined;
  if (isBlock) yield `<${graph}> {\n`;
  for (const triple of triplesOf(facts, options)) yield (isBlock ? '  ' : '') + lineOf(triple, graph);
  if (isBlock) yield '}\n';
}

/** Lines to add to a file that has declared these prefixes. `blank` gives a label that it does not use. */
export function statementLines(
  format: string,
  statements: Written[],
  prefixes: Map<string, string>,
  blank: () => string,
): string[] {
  const lineOf = lineWriter(format, usablePrefixes(prefixes));
  return statements.flatMap((own) =>
    Array.from(triplesOf([own], {}, blank), (triple) => {
      const line = lineOf(triple, own.graph);
      return format === 'trig' && own.graph ? `<${own.graph}> { ${line.trimEnd()} }\n` : line;
    }),
  );
}

/** Changes as SPARQL Update. A value is replaced only where the old one stands, and filled in only where there is none. */
export function updateOf(edits: Omit<FactEdit, 'change'>[], options: RdfOptions): Iterable<string> {
  const { intoGraph, graphs } = options;
  const read = graphs && graphs.size > 0 ? [...graphs] : [''];
  const places = (intoGraph === undefined ? read : [intoGraph]).map((own) =>
    own === '?' ? '?graph' : own ? `<${own}>` : undefined,
  );
  const graph = places.length === 1 && places[0] !== '?graph' ? places[0] : undefined;
  const plain = (own: Statement): Terms =>
    [...termsOf(triplesOf([own], { ...options, classLinks: undefined, values: [] }))][0];
  const isLink = (own?: Statement): boolean => !!own && !own.isLiteral && !!options.classLinks?.has(own);
  const isSwap = ({ gone, added }: (typeof edits)[number]): boolean =>
    !!gone && !!added && !isLink(gone) && isOwnName(gone.head);
  const [swaps, others] = [edits.filter(isSwap), edits.filter((edit) => !isSwap(edit))];
  const [gone, added] = [others.flatMap((edit) => edit.gone ?? []), others.flatMap((edit) => edit.added ?? [])];
  return updateLines([
    ...swaps.flatMap((edit) => [
      ...replacements(plain(edit.gone as Statement), plain(edit.added as Statement), places),
    ]),
    ...gone.filter(isLink).flatMap((own) => [...restrictionDeletions(plain(own), places)]),
    ...deletions(gone.filter((own) => !isLink(own)).map(plain), places),
    ...added.filter(({ isFilling }) => isFilling).map((own) => filling(plain(own), graph, places)),
    ...insertions(
      termsOf(
        triplesOf(
          added.filter(({ isFilling }) => !isFilling),
          options,
        ),
      ),
      graph,
    ),
  ]);
}

function* termsOf(triples: Iterable<Triple>): Iterable<Terms> {
  const lineOf = lineWriter('nt', new Map());
  for (const [subject, predicate, object] of triples) {
    const [, ...terms] = /^(\S+) (\S+) (.*) \.\n$/s.exec(lineOf([subject, predicate, object])) ?? [];
    yield terms as Terms;
  }
}

function* triplesOf(
  facts: Iterable<Written>,
  { reify, literals, values = [], classLinks, expand }: RdfOptions,
  blank?: () => string,
): Iterable<Triple> {
  const { DataFactory: make } = n3();
  const named = (name: string): N3.NamedNode =>
    make.namedNode(iriOf(expand && isOwnName(name) && !name.startsWith(TERMS) ? expand(name) : name));
  const node = (name: string): N3.Quad_Subject => (/^_:\w+$/.test(name) ? make.blankNode(name.slice(2)) : named(name));
  const literal = ({ value, language, datatype }: Literal): N3.Literal =>
    make.literal(
      Buffer.from(value).toString(),
      /^[a-z]{1,8}(-[a-z\d]{1,8})*$/i.test(language)
        ? language
        : datatype && !language
          ? make.namedNode(iriOf(datatype))
          : undefined,
    );
  let serial = 0;
  for (const fact of facts) {
    const { head, relation, tail, probability = 1, reason, isLiteral = literals } = fact;
    if (literals && head.startsWith('"') && parseLiteral(head)) continue;
    const value = isLiteral && tail.startsWith('"') ? parseLiteral(tail) : undefined;
    const isRestriction = !value && (fact.isRestriction ?? classLinks?.has(fact));
    const restriction = isRestriction ? make.blankNode(blank?.() ?? `restriction${++serial}`) : undefined;
    const terms = [
      node(head),
      named(restriction ? `${RDFS}subClassOf` : relation),
      restriction ?? (value ? literal(value) : node(tail)),
    ] as const;
    yield [...terms, reify ? undefined : reason];
    if (restriction) {
      yield [restriction, named(`${RDF}type`), named(`${OWL}Restriction`)];
      yield [restriction, named(`${OWL}onProperty`), named(relation)];
      yield [restriction, named(`${OWL}someValuesFrom`), node(tail)];
    }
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
