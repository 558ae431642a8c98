// Changes an OBO file in place: a line in a term's stanza for each link.
import { standardName } from '../../graph/standard-names.js';
import { parseLiteral } from '../fact-sink.js';
import { type Clause, stanzasOf, unescaped, wordsOf } from '../ontology/obo-stanzas.js';
import type { GraphEdit, Triple } from './graph-edit.js';

const TAGS = new Map(
  Object.entries({
    'rdfs:subClassOf': 'is_a',
    'rdf:type': 'instance_of',
    'rdfs:label': 'name',
    'owl:equivalentClass': 'equivalent_to',
    'owl:disjointWith': 'disjoint_from',
  }),
);

function clauseOf({ relation, tail, isLiteral }: Triple): [tag: string, ...words: string[]] {
  const tag = TAGS.get(standardName(relation) ?? '');
  if (isLiteral) return [tag ?? relation, parseLiteral(tail)?.value ?? tail];
  return tag ? [tag, tail] : ['relationship', relation, tail];
}

/** Names are the file's own ids. */
export function editedObo(file: string, text: string, lineEnd: string, { gone, added }: GraphEdit): string {
  const lines = text.split(/(?<=\n|\r(?!\n))/);
  const stanzas = new Map(stanzasOf(file, lines, () => {}).map((stanza) => [stanza.id, stanza.clauses]));
  const [more, escaped] = [
    lines.map(() => ''),
    (word: string): string => word.replace(/[\\!{"\n]/g, (own) => `\\${own === '\n' ? 'n' : own}`),
  ];
  for (const triple of gone) {
    const [tag, ...words] = clauseOf(triple);
    const says = (clause: Clause): boolean =>
      (triple.isLiteral ? unescaped(clause.value) : wordsOf(clause).join(' ')) === words.join(' ');
    for (const clause of stanzas.get(triple.head) ?? [])
      if (clause.tag === tag && says(clause)) lines[clause.line - 1] = '';
  }
  for (const triple of added) {
    const [[tag, ...words], clauses = []] = [clauseOf(triple), stanzas.get(triple.head)];
    const name = stanzas.get(triple.tail)?.find((own) => own.tag === 'name')?.value;
    const line = `${tag}: ${words.map((word) => (triple.isLiteral ? escaped(word) : escaped(word).replaceAll(' ', '\\W'))).join(' ')}${name ? ` ! ${name}` : ''}${lineEnd}`;
    const above =
      clauses.findLast((own) => own.tag === tag) ?? clauses.findLast((own) => own.tag === 'is_a') ?? clauses.at(-1);
    more[(above?.line ?? lines.length) - 1] += above
      ? line
      : `${lineEnd}[Term]${lineEnd}id: ${escaped(triple.head)}${lineEnd}${line}`;
  }
  return lines.map((line, i) => line + more[i]).join('');
}
