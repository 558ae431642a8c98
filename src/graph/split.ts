import type { Random } from '../support/random.js';
import { FactList } from './fact-list.js';
import type { Graph } from './graph.js';

export interface Split {
  train: FactList;
  valid: FactList;
  test: FactList;
}

/**
 * Holds out random facts, passing over any whose removal would take an entity or a relation out of the training part.
 * So the held-out parts may be smaller than asked for; they shrink in proportion.
 */
export function splitGraph(graph: Graph, validShare: number, testShare: number, random: Random): Split {
  const facts = graph.facts();
  const degrees = new Int32Array(graph.entityCount).map((_, entity) => graph.degree(entity));
  const sizes = new Int32Array(graph.relationCount).map((_, relation) => graph.relationSize(relation));
  const wanted = Math.round(facts.size * (validShare + testShare));
  const heldOut = new Uint8Array(facts.size);
  const [valid, test] = [new FactList(), new FactList()];
  for (const i of random.permutation(facts.size)) {
    if (valid.size + test.size >= wanted) break;
    const [head, relation, tail] = [facts.head(i), facts.relation(i), facts.tail(i)];
    const edgesLost = head === tail ? 2 : 1;
    if (degrees[head] <= edgesLost || degrees[tail] <= edgesLost || sizes[relation] === 1) continue;
    degrees[head]--;
    degrees[tail]--;
    sizes[relation]--;
    heldOut[i] = 1;
    const testIsBehind = testShare > 0 && test.size * validShare <= valid.size * testShare;
    (testIsBehind ? test : valid).add(head, relation, tail);
  }
  return { train: facts.filter((_head, _relation, _tail, i) => heldOut[i] === 0), valid, test };
}
