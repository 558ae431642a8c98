// The OBO flat file format. Terms and relations keep their ids as names.
import { excerpt, InputError } from '../../support/errors.js';
import { type FactSink, literalOf } from '../fact-sink.js';
import type { Source } from '../sources/source.js';
import { readLines, type TextOptions } from '../sources/text.js';
import { Axioms } from './axioms.js';
import { iriOfId } from './obo-names.js';
import { type Clause, type Stanza, stanzasOf, unescaped, wordsOf } from './obo-stanzas.js';

/** The tags whose value is one other id, by the kind of stanza. */
const STATEMENTS = new Map(
  Object.entries({
    'Term is_a': 'rdfs:subClassOf',
    'Term disjoint_from': 'owl:disjointWith',
    'Term equivalent_to': 'owl:equivalentClass',
    'Typedef is_a': 'rdfs:subPropertyOf',
    'Typedef inverse_of': 'owl:inverseOf',
    'Typedef domain': 'rdfs:domain',
    'Typedef range': 'rdfs:range',
    'Typedef disjoint_from': 'owl:propertyDisjointWith',
    'Typedef equivalent_to': 'owl:equivalentProperty',
    'Instance instance_of': 'rdf:type',
  }),
);
const KINDS = new Map(
  Object.entries({
    transitive: 'Transitive',
    symmetric: 'Symmetric',
    asymmetric: 'Asymmetric',
    functional: 'Functional',
    inverse_functional: 'InverseFunctional',
    reflexive: 'Reflexive',
  }).map(([tag, kind]) => [`is_${tag}`, `${kind}Property`]),
);
const PASSED_OVER =
  /^(intersection_of|union_of|equivalent_to_chain|disjoint_over|is_anti_symmetric|owl-axioms|treat-xrefs-as-.*)$/;
const TEXTS = /^(def|synonym|comment|namespace|subset)$/;

export async function readObo(source: Source, options: TextOptions, fileNumber: number, sink: FactSink): Promise<void> {
  const { file } = source;
  const stanzas = stanzasOf(file, await readLines(source, options), (error) => sink.badLine(error));
  const axioms = new Axioms(fileNumber, sink);
  const read = ({ kind, id }: Stanza, clause: Clause): void => {
    const { tag, value, modifiers, line } = clause;
    const idsOf = (count: number, use: (...ids: string[]) => void): void => {
      const words = wordsOf(clause);
      if (words.length === count) return use(...words);
      const remedy = 'Correct it, or pass --skip-bad-lines to leave it out. If the file was cut short, copy it again.';
      sink.badLine(
        new InputError(`${tag} needs ${count === 1 ? 'one id' : 'two ids'}, and has ${excerpt(value)}`, remedy, {
          file,
          line,
        }),
      );
    };
    const term = STATEMENTS.get(`${kind} ${tag}`);
    // Such a line does not hold of every member of the class, or says that there is no such link.
    if (/\bgci_|\ball_only\s*=\s*"?true|\b(max)?cardinality\s*=\s*"?0/i.test(modifiers))
      sink.passOver(`${tag} with a condition`);
    else if (term) idsOf(1, (other) => axioms.state(id, term, other));
    else if (tag === 'relationship' && kind === 'Term') idsOf(2, (relation, other) => axioms.some(id, relation, other));
    else if (tag === 'relationship') idsOf(2, (relation, other) => sink.fact(id, relation, other, true));
    else if (tag === 'holds_over_chain') idsOf(2, (...steps) => axioms.chain(id, steps));
    else if (tag === 'transitive_over') idsOf(1, (step) => axioms.chain(id, [id, step]));
    else if (tag === 'import') axioms.state(`_:f${fileNumber}`, 'owl:imports', value);
    else if (tag === 'name' && id) axioms.label(id, unescaped(value));
    else if (tag === 'is_obsolete' && value === 'true') axioms.deprecate(id);
    else if (KINDS.has(tag) && value === 'true') axioms.declare(id, KINDS.get(tag) ?? '');
    else if (PASSED_OVER.test(tag)) sink.passOver(tag);
    else if (TEXTS.test(tag) && kind === 'Term')
      sink.attribute(id, tag, literalOf(unescaped(/^"((?:[^"\\]|\\.)*)"/.exec(value)?.[1] ?? value)));
  };
  for (const stanza of stanzas) {
    if (stanza.kind === 'Term') axioms.declare(stanza.id, 'Class');
    for (const clause of stanza.clauses) read(stanza, clause);
  }
  sink.iris(irisOf(stanzas));
}

/** A relation with a short name stands for the id that its first cross-reference gives. */
function irisOf([header, ...stanzas]: Stanza[]): (name: string) => string {
  const spaces = new Map<string, string>();
  for (const clause of header.clauses) {
    const [first = '', second = ''] = wordsOf(clause);
    if (clause.tag === 'idspace') spaces.set(first, second);
    if (clause.tag === 'ontology') spaces.set('', first);
  }
  const longIds = new Map(
    stanzas
      .filter(({ kind, id }) => kind === 'Typedef' && !id.includes(':'))
      .map(({ id, clauses }) => [
        id,
        clauses
          .filter(({ tag }) => tag === 'xref')
          .flatMap(wordsOf)
          .at(0),
      ]),
  );
  return (name) => iriOfId(longIds.get(name) ?? name, spaces);
}
