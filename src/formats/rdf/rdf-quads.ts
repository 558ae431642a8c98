import { Dictionary } from '../../graph/dictionary.js';
import { NAMESPACES } from '../../graph/standard-names.js';
import { InputError } from '../../support/errors.js';
import { counted } from '../../support/wording.js';
import { type FactSink, literalOf } from '../fact-sink.js';
import { checkValueLength, LIMITS } from '../limits.js';
import type { Source } from '../sources/source.js';
import { nameOfIri } from './iris.js';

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
  graph?: RdfTerm;
}

/** The subject of one of these stands for a statement. */
const NAMES_STATEMENT = new Set([
  `${NAMESPACES.rdf}reifies`,
  `${NAMESPACES.rdf}predicate`,
  `${NAMESPACES.owl}annotatedProperty`,
]);
const REIFYING = new Set([...NAMES_STATEMENT, `${NAMESPACES.rdf}subject`, `${NAMESPACES.rdf}object`]);
const LONG_IRI = 1000;
const STATEMENT = `${NAMESPACES.rdf}Statement`;

function isReifying(predicate: RdfTerm, object: RdfTerm): boolean {
  return REIFYING.has(predicate.value) || object.value === STATEMENT;
}

/** Passes one file's quads to a sink. Named graphs are merged, and blank nodes get names that no other file has. */
export class QuadReader {
  /** Statements about statements (reified, or quoted as in RDF 1.2), which are left out. */
  private aboutStatements = 0;
  /** Characters in the IRIs that are longer than any ordinary one. */
  private longNames = 0;
  private readonly blankNodes = new Dictionary();

  constructor(
    private readonly file: string,
    private readonly fileNumber: number,
    private readonly sink: FactSink,
    private readonly source?: Source,
  ) {}

  read({ subject, predicate, object, graph }: RdfQuad): void {
    const { sink } = this;
    if (graph) sink.graph(graph.value && '?');
    if (subject.termType === 'Quad' || object.termType === 'Quad' || isReifying(predicate, object)) {
      this.aboutStatements++;
      if (NAMES_STATEMENT.has(predicate.value) && subject.termType !== 'Quad') sink.statement(this.name(subject));
    } else if (object.termType !== 'Literal')
      sink.fact(this.name(subject), this.name(predicate), this.name(object), true);
    else {
      checkValueLength(object.value.length, { file: this.file });
      sink.attribute(
        this.name(subject),
        this.name(predicate),
        literalOf(object.value, object.language, object.datatype?.value),
      );
    }
  }

  close(): void {
    if (this.aboutStatements > 0)
      this.sink.note(`${counted(this.aboutStatements, 'statement')} about statements left out`);
  }

  private name(term: RdfTerm): string {
    const { source } = this;
    // A prefix is written once and may be used any number of times.
    if (
      source &&
      term.value.length > LONG_IRI &&
      (this.longNames += term.value.length) >
        2 * LIMITS.line + 4 * (source.charged || source.size || source.allowance.stored)
    )
      throw new InputError(
        'its prefixes expand to far more than its size',
        'Shorten them, or write the names out in full.',
        { file: this.file },
      );
    return term.termType === 'BlankNode'
      ? `_:f${this.fileNumber}b${this.blankNodes.intern(term.value)}`
      : nameOfIri(term.value);
  }
}
