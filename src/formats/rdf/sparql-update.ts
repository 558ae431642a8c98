// SPARQL Update. Stores limit the size of one operation: Virtuoso's compiler refuses a few thousand statements.
import { NAMESPACES } from '../../graph/standard-names.js';
import { batchesOf, groupBy } from '../../support/lists.js';

/** A statement's three terms, as N-Triples writes them. */
export type Terms = [subject: string, predicate: string, object: string];

const BATCH = 500;
const { rdfs, owl } = NAMESPACES;

const isBlank = (term: string): boolean => term.startsWith('_:');
const within = (graph: string | undefined, body: string): string =>
  graph === undefined ? body : `GRAPH ${graph} { ${body} }`;

/** A blank node's label holds within one operation, so the statements that share one stay together. */
export function* insertions(statements: Iterable<Terms>, graph: string | undefined): Iterable<string> {
  const operation = (batch: Terms[], hasBlanks: boolean): string => {
    const lines = batch.map((terms) => `    ${terms.join(' ')} .\n`).join('');
    const body = graph === undefined ? lines : `  GRAPH ${graph} {\n${lines}  }\n`;
    // Virtuoso takes no blank node in INSERT DATA.
    return hasBlanks ? `INSERT {\n${body}} WHERE { BIND (1 AS ?once) }` : `INSERT DATA {\n${body}}`;
  };
  const [plain, blank, parents] = [[] as Terms[], [] as Terms[], new Map<string, string>()];
  const rootOf = (node: string): string => {
    let root = node;
    while (parents.has(root)) root = parents.get(root) as string;
    if (root !== node) parents.set(node, root);
    return root;
  };
  for (const terms of statements) {
    const [first, second] = terms.filter(isBlank).map(rootOf);
    if (second && first !== second) parents.set(first, second);
    (first ? blank : plain).push(terms);
    if (plain.length === BATCH) yield operation(plain.splice(0), false);
  }
  if (plain.length > 0) yield operation(plain.splice(0), false);
  let batch: Terms[] = [];
  for (const group of groupBy(blank, (terms) => rootOf(terms.find(isBlank) ?? '')).values()) {
    if (batch.length > 0 && batch.length + group.length > BATCH) yield operation(batch.splice(0), true);
    batch = batch.concat(group);
  }
  if (batch.length > 0) yield operation(batch, true);
}

/** Where to look for a statement: a graph's IRI in brackets, `?graph` for any named one, or nothing for the default graph. */
export type Places = (string | undefined)[];

/** A blank node cannot be named from outside, so a statement about one is only mentioned in a comment. */
export function* deletions(statements: Terms[], places: Places): Iterable<string> {
  const skipped = statements
    .filter((terms) => terms.some(isBlank))
    .map((terms) => `# Not deleted, since a blank node has no name: ${terms.join(' ')}\n`);
  for (const batch of batchesOf(
    statements.filter((terms) => !terms.some(isBlank)),
    BATCH / 5,
  )) {
    const lines = batch.map((terms) => `    ${terms.join(' ')} .\n`).join('');
    for (const graph of places) {
      if (graph === '?graph')
        // Virtuoso deletes nothing by the short form, DELETE WHERE.
        for (const own of batch.map((terms) => within(graph, terms.join(' '))))
          yield `${skipped.splice(0).join('')}DELETE { ${own} } WHERE { ${own} }`;
      else
        yield `${skipped.splice(0).join('')}DELETE DATA {\n${graph === undefined ? lines : `  GRAPH ${graph} {\n${lines}  }\n`}}`;
    }
  }
  if (skipped.length > 0) yield skipped.join('').trimEnd();
}

export function* restrictionDeletions([subject, property, filler]: Terms, places: Places): Iterable<string> {
  const stated = `${subject} <${rdfs}subClassOf> ?node . ?node ?p ?o`;
  for (const own of places)
    yield `DELETE { ${within(own, stated)} } WHERE { ${within(own, `${stated} ; <${owl}onProperty> ${property} ; <${owl}someValuesFrom> ${filler}`)} }`;
}

/** It takes effect only where the old statement still stands. */
export function* replacements(old: Terms, terms: Terms, places: Places): Iterable<string> {
  for (const own of places) {
    const [before, after] = [old, terms].map((one) => within(own, one.join(' ')));
    yield `DELETE { ${before} } INSERT { ${after} } WHERE { ${before} }`;
  }
}

/** It takes effect only where the subject still has no value. */
export function filling(terms: Terms, graph: string | undefined, places: Places): string {
  const values = places.map((own) => `{ ${within(own, `${terms[0]} ${terms[1]} ?any`)} }`).join(' UNION ');
  // Virtuoso passes over a FILTER NOT EXISTS that stands alone.
  return `INSERT { ${within(graph, terms.join(' '))} } WHERE { { SELECT (COUNT(?any) AS ?count) WHERE { ${values} } } FILTER (?count = 0) }`;
}

export function* updateLines(operations: Iterable<string>): Iterable<string> {
  let last: string | undefined;
  for (const operation of operations) {
    if (last !== undefined) yield `${last}${last.startsWith('#') && !last.endsWith('}') ? '' : ' ;'}\n`;
    last = operation;
  }
  yield `${last ?? 'INSERT DATA {\n}'}\n`;
}
