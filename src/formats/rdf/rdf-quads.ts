import { unescape } from 'node:querystring';
import { Dictionary } from '../../graph/dictionary.js';
import { NAMESPACES } from '../../graph/standard-names.js';
import { isIri } from '../../graph/vocabulary.js';
import type { FactSink } from '../fact-sink.js';

/** The part of an RDF/JS term that is read. */
export interface RdfTerm {
  termType: string;
  value: string;
  language?: string;
  datatype?: { value: string };
}

export interface RdfQuad {
  subject: RdfTerm;
  predicate: RdfTerm;
  object: RdfTerm;
}

/** Names that are not IRIs are written under this namespace, and read back without it. */
const NAME_SPACE = 'urn:lacuna:name:';

const STRING = 'http://www.w3.org/2001/XMLSchema#string';

const REIFYING = new Set(['subject', 'predicate', 'object'].map((role) => NAMESPACES.rdf + role));
const STATEMENT = `${NAMESPACES.rdf}Statement`;

function isReifying(predicate: RdfTerm, object: RdfTerm): boolean {
  return REIFYING.has(predicate.value) || object.value === STATEMENT;
}

/** Passes one file's quads to a sink. Named graphs are merged, and blank nodes get names that no other file has. */
export class QuadReader {
  /** Statements about statements (reified, or quoted as in RDF 1.2), which are left out. */
  quotedTriples = 0;
  private readonly blankNodes = new Dictionary();

  constructor(
    private readonly fileNumber: number,
    private readonly sink: FactSink,
  ) {}

  read({ subject, predicate, object }: RdfQuad): void {
    if (subject.termType === 'Quad' || object.termType === 'Quad' || isReifying(predicate, object))
      this.quotedTriples++;
    else if (object.termType !== 'Literal')
      this.sink.fact(this.name(subject), this.name(predicate), this.name(object), true);
    else {
      const { value, language = '', datatype } = object;
      const suffix = language ? `@${language}` : !datatype || datatype.value === STRING ? '' : `^^<${datatype.value}>`;
      this.sink.attribute(this.name(subject), this.name(predicate), {
        value,
        language,
        datatype: datatype?.value ?? '',
        term: JSON.stringify(value) + suffix,
      });
    }
  }

  private name(term: RdfTerm): string {
    if (term.termType !== 'BlankNode')
      return term.value.startsWith(NAME_SPACE) ? unescape(term.value.slice(NAME_SPACE.length)) : term.value;
    return `_:f${this.fileNumber}b${this.blankNodes.intern(term.value)}`;
  }
}

export function iriOf(name: string): string {
  return isIri(name) && !/[{}|^`\\]/.test(name) ? name : NAME_SPACE + encodeURIComponent(name);
}
