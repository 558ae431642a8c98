import { backward, forward } from './direction.js';
import type { Graph } from './graph.js';
import { standardName } from './standard-names.js';
import { parseValueRelation } from './value-relations.js';
import type { Vocabulary } from './vocabulary.js';

const NEARLY_AS_MANY = 0.98;

/** `rdf:type` where the graph has it. Otherwise a relation that sorts most entities into a few classes, or -1. */
export function typeRelationOf(graph: Graph, names: Vocabulary): number {
  const ids = Array.from(names.relations, (_, id) => id);
  const declared = ids.find((id) => standardName(names.relations.name(id)) === 'rdf:type');
  if (declared !== undefined) return declared;
  const heads = (id: number): number => graph.sourceCount(forward(id));
  const classes = (id: number): number => graph.sourceCount(backward(id));
  const sorting = ids.filter(
    (id) =>
      !parseValueRelation(names.relations.name(id)) &&
      heads(id) > 0.8 * graph.candidateCount &&
      10 * classes(id) < heads(id),
  );
  const most = Math.max(...sorting.map(heads));
  // Nearly everyone may have an employer as well as a type, and then only the number of classes tells the two apart.
  return sorting.filter((id) => heads(id) >= NEARLY_AS_MANY * most).sort((a, b) => classes(a) - classes(b))[0] ?? -1;
}
