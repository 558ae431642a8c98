// What a graph says of its nodes in the vocabularies of RDF, OWL and SHACL, by name.
import type { DatasetContent } from './dataset.js';
import { SHACL, standardName } from './standard-names.js';

export class Statements {
  private readonly said = new Map<string, Map<string, string[]>>();

  /** Of `rdf:type`, only the standard classes are kept. SHACL's terms go without a prefix. */
  constructor({
    names: { entities, relations },
    train,
    attributes,
  }: Pick<DatasetContent, 'names' | 'train' | 'attributes'>) {
    const keyOf = (name: string): string | undefined =>
      name.startsWith(SHACL) ? name.slice(SHACL.length) : standardName(name);
    const [keys, properties] = [Array.from(relations, keyOf), Array.from(attributes.properties, keyOf)];
    const note = (subject: string, key: string, value: string): void => {
      const own = this.said.get(subject) ?? new Map<string, string[]>();
      const values = own.get(key) ?? [];
      values.push(value);
      this.said.set(subject, own.set(key, values));
    };
    train.forEach((head, relation, tail) => {
      const key = keys[relation];
      const value = key === 'rdf:type' ? standardName(entities.name(tail)) : key && entities.name(tail);
      if (key && value) note(entities.name(head), key, value);
    });
    attributes.rows.forEach((subject, property, _kind, i) => {
      const key = properties[property];
      if (key && key !== 'rdfs:label' && key !== 'rdfs:comment')
        note(attributes.subjects.name(subject), key, attributes.texts[i]);
    });
  }

  nodes(): Iterable<string> {
    return this.said.keys();
  }

  keys(node: string): string[] {
    return [...(this.said.get(node)?.keys() ?? [])];
  }

  readonly all = (node: string, key: string): string[] => this.said.get(node)?.get(key) ?? [];

  /** The items of the list that starts at a node. */
  readonly listOf = (first: string): string[] => {
    const cells = new Set([first]);
    for (const cell of cells) for (const next of this.all(cell, 'rdf:rest')) cells.add(next);
    return [...cells].flatMap((cell) => this.all(cell, 'rdf:first'));
  };
}
