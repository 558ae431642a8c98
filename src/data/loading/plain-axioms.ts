// What an ontology states through blank nodes, as plain facts.
import { ClassLinks } from '../../graph/class-links.js';
import { renumbered } from '../../graph/dataset-split.js';
import type { DatasetContent } from '../../graph/dataset.js';
import { FactList } from '../../graph/fact-list.js';
import { isBlank, standardName } from '../../graph/standard-names.js';
import { Statements } from '../../graph/statements.js';

/**
 * `Finger subClassOf (partOf some Hand)` becomes the fact `Finger partOf Hand`, and a negative assertion becomes a false fact.
 * The content is returned as it is if it has neither.
 */
export function withPlainAxioms(content: DatasetContent): DatasetContent {
  const { entities, relations } = content.names;
  const terms = Array.from(relations, standardName);
  if (!terms.includes('owl:someValuesFrom') && !terms.includes('owl:targetIndividual')) return content;
  const said = new Statements(content);
  const named = (node: string, key: string): string | undefined => {
    const [first, second] = said.all(node, key);
    return second === undefined && first !== undefined && !isBlank(first) ? first : undefined;
  };
  const [classLinks, falseFacts, links] = [new ClassLinks(), FactList.concat(content.falseFacts), new FactList()];
  // A restriction that something else refers to as well has to stay.
  const [folded, kept] = [new Set<number>(), new Set<number>()];
  content.train.forEach((head, relation, tail) => {
    const [subject, node] = [entities.name(head), entities.name(tail)];
    if (terms[relation] === 'owl:targetIndividual') {
      const [source, property] = ['owl:sourceIndividual', 'owl:assertionProperty'].map((key) => named(subject, key));
      if (!source || !property) return;
      falseFacts.add(entities.find(source), relations.intern(property), tail);
      folded.add(head);
    }
    if (!isBlank(node)) return;
    const [property, filler] = ['owl:onProperty', 'owl:someValuesFrom'].map((key) => named(node, key));
    if (terms[relation] !== 'rdfs:subClassOf' || isBlank(subject) || !property || !filler || standardName(filler))
      return void kept.add(tail);
    links.add(head, relations.intern(property), entities.find(filler));
    classLinks.relations.add(property);
    for (const own of [subject, filler]) classLinks.classes.intern(own);
    folded.add(tail);
  });
  for (const node of said.nodes())
    if (said.all(node, 'rdf:type').includes('owl:Class') || said.all(node, 'rdfs:subClassOf').length > 0)
      for (const own of [node, ...said.all(node, 'rdfs:subClassOf')]) classLinks.classes.intern(own);
  const rest = content.train.filter(
    (head, relation, tail) =>
      !(folded.has(head) && !kept.has(head)) &&
      !(folded.has(tail) && terms[relation] === 'rdfs:subClassOf' && !isBlank(entities.name(head))),
  );
  return renumbered({ ...content, train: FactList.concat(rest, links), falseFacts, classLinks });
}
