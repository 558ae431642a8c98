// The facts that are never offered, however probable: those that the data could not hold, or says already.
import { type Dataset, PARTS } from '../graph/dataset.js';
import { forward } from '../graph/direction.js';
import type { FactIds } from '../graph/fact-list.js';
import { isOwnName, standardName } from '../graph/standard-names.js';
import { TableIndex } from '../graph/table-schema.js';
import type { Vocabulary } from '../graph/vocabulary.js';

export function admission(dataset: Dataset, names: Vocabulary): (fact: FactIds) => boolean {
  const { entities, relations } = names;
  // The rows of a wide table are not told from other things, and one name may have several.
  const tables = dataset.content.tables.filter(({ prefix }) => prefix !== '');
  const index = new TableIndex(tables);
  const ends = new Map(
    tables.flatMap(({ name, isJoin, columns }): [string, (string | undefined)[]][] =>
      isJoin
        ? [[name, columns.map(({ to }) => to)]]
        : columns.flatMap(({ relation, to }) => (to ? [[relation, [name, to]]] : [])),
    ),
  );
  const ancestors = new Map<number, Set<number>>();
  const isBelow = (own: number, relation: number, other: number): boolean => {
    const found = ancestors.get(own) ?? new Set([own]);
    const graph = dataset.graph(names, ...PARTS);
    if (!ancestors.has(own))
      for (const one of found) for (const next of graph.neighbours(one, forward(relation))) found.add(next);
    return ancestors.set(own, found).get(own)?.has(other) === true;
  };
  return ([head, relation, tail]) => {
    const [from, name, to] = [entities.name(head), relations.name(relation), entities.name(tail)];
    if (!isOwnName(from) || !isOwnName(to)) return false;
    const term = standardName(name);
    if (term === 'rdfs:subClassOf') return !isBelow(head, relation, tail) && !isBelow(tail, relation, head);
    if (term === 'rdf:type') return !index.rowOf(from);
    const wanted = ends.get(name);
    if (!wanted) return true;
    const isFilled = index.columnOf(name) && dataset.graph(names, ...PARTS).group(head, forward(relation)) >= 0;
    return !isFilled && [from, to].every((end, side) => index.rowOf(end)?.table === wanted[side]);
  };
}
