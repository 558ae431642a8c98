// The result of a CONSTRUCT query can be neither counted nor paged, and that of its pattern can. So the two halves are parted.
import { Parser } from 'n3';
import type { RdfQuad } from '../../formats/rdf/rdf-quads.js';
import { causeOf } from '../../formats/rdf/rdf-reader.js';
import { InputError } from '../../support/errors.js';

export interface Selection {
  /** The declarations of prefixes, and the FROM clauses. */
  prologue: string;
  from: string;
  pattern: string;
  template: RdfQuad[];
}

/** A string, an IRI, an escape in a name, a comment, a brace or the `$` of a variable. */
const TOKEN = /"""[^]*?"""|'''[^]*?'''|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|<[^<>"{}\s]*>|\\.|#.*|[{}$]/g;

export const EVERYTHING = 'CONSTRUCT WHERE { ?s ?p ?o }';

export function selectionOf(query: string): Selection {
  const text = query.replace(TOKEN, (token) => (token.startsWith('#') ? '' : token));
  const groups: [number, number][] = [];
  let [depth, start] = [0, 0];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token === '{' && depth++ === 0) start = index;
    if (token === '}' && --depth === 0) groups.push([start, index + 1]);
  }
  const [, prologue, between] =
    /^((?:\s*(?:PREFIX\s*[^\s:]*:|BASE)\s*<[^>]*>)*)\s*CONSTRUCT\b([^]*)$/i.exec(text.slice(0, groups[0]?.[0])) ?? [];
  const isShort = between?.trim() !== '';
  const body = groups.at(isShort ? 0 : 1);
  if (prologue === undefined || !body || depth !== 0)
    throw new InputError(
      '--construct is not a whole CONSTRUCT query, nor a file with one',
      'Write CONSTRUCT { ?s ?p ?o } WHERE { … }.',
    );
  const from = (isShort ? between : text.slice(groups[0][1], body[0])).replace(/WHERE\s*$/i, '').trim();
  const pattern =
    text.slice(body[1]).trim() === '' ? text.slice(...body) : `{ { SELECT * WHERE ${text.slice(body[0])} } }`;
  const triples = text
    .slice(groups[0][0] + 1, groups[0][1] - 1)
    .replace(/\.?\s*$/, ' .')
    .replace(TOKEN, (token) => (token === '$' ? '?' : token));
  try {
    return { prologue, from, pattern, template: new Parser({ format: 'N3' }).parse(`${prologue}\n${triples}`) };
  } catch (error) {
    throw new InputError(
      `cannot read the template of --construct: ${causeOf(error as Error)}`,
      'Correct it, and declare every prefix in the query.',
    );
  }
}
