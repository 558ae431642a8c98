// The statements by which OWL says in RDF what OBO says in a line, so that the two are read as one graph.
import { NAMESPACES } from '../../graph/standard-names.js';
import { type FactSink, literalOf } from '../fact-sink.js';

const { rdf, rdfs, owl } = NAMESPACES;
export const SUBCLASS = `${rdfs}subClassOf`;

export class Axioms {
  private blanks = 0;

  constructor(
    private readonly fileNumber: number,
    private readonly sink: FactSink,
  ) {}

  /** `term` is a prefixed name of RDFS or OWL. */
  state(subject: string, term: string, object: string): void {
    const [prefix, name] = term.split(':');
    this.sink.fact(subject, NAMESPACES[prefix as keyof typeof NAMESPACES] + name, object, true);
  }

  /** `kind` is a class of OWL, such as `TransitiveProperty`. */
  declare(subject: string, kind: string): void {
    this.state(subject, 'rdf:type', owl + kind);
  }

  label(subject: string, text: string): void {
    this.sink.attribute(subject, `${rdfs}label`, literalOf(text));
  }

  deprecate(subject: string): void {
    this.sink.attribute(subject, `${owl}deprecated`, literalOf('true'));
  }

  /** Every member of the class has this relation to some member of the other. */
  some(subject: string, relation: string, filler: string): void {
    const node = this.blank();
    this.state(subject, 'rdfs:subClassOf', node);
    this.state(node, 'owl:onProperty', relation);
    this.state(node, 'owl:someValuesFrom', filler);
  }

  chain(relation: string, steps: string[]): void {
    const list = steps.reduceRight((rest, step) => {
      const node = this.blank();
      this.state(node, 'rdf:first', step);
      this.state(node, 'rdf:rest', rest);
      return node;
    }, `${rdf}nil`);
    this.state(relation, 'owl:propertyChainAxiom', list);
  }

  private blank(): string {
    return `_:f${this.fileNumber}b${this.blanks++}`;
  }
}
