import { backward, forward } from './direction.js';
import type { Graph } from './graph.js';
import { standardName } from './standard-names.js';
import { parseValueRelation } from './value-relations.js';
import type { Vocabulary } from './vocabulary.js';

/** `rdf:type` where the graph has it. Otherwise a relation that sorts most entities into a few classes, or -1. */
export function typeRelationOf(graph: Graph, names: Vocabulary): number {
  const ids = Array.from(names.relations, (_, id) => id);
  const declared = ids.find((id) => standardName(names.relations.name(id)) === 'rdf:type');
  if (declared !== undefined) return declared;
  const heads = (id: number): number => graph.sourceCount(forward(id));
  const sorting = ids.filter(
    (id) =>
      !parseValueRelation(names.relations.name(id)) &&
      heads(id) > 0.8 * graph.candidateCount &&
      10 * graph.sourceCount(backward(id)) < heads(id),
  );
  return sorting.sort((a, b) => heads(b) - heads(a))[0] ?? -1;
}
