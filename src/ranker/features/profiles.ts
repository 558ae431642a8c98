import type { Directed } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import { IntList } from '../../support/lists.js';
import { TupleSet } from '../../support/tuple-set.js';

/** Entities in classes: each one's class, and each class's size and one entity that stands for it. */
export interface Classes {
  classOf: Int32Array;
  sizes: Int32Array;
  examples: Int32Array;
}

const known = new WeakMap<Graph, Classes>();

/** Entities that no prior can tell apart: they have the same roles and degree, and as many edges of `directed`. */
export function alikeEntities(graph: Graph, directed: Directed): Classes {
  const profiles = known.get(graph) ?? profilesOf(graph);
  known.set(graph, profiles);
  const classOf = profiles.classOf.slice();
  const [sizes, examples] = [IntList.of(profiles.sizes), IntList.of(profiles.examples)];
  const finer = new TupleSet(2);
  for (const group of graph.groupsOf(directed)) {
    const entity = graph.sourceOf(group);
    sizes.items[(finer.key[0] = classOf[entity])]--;
    finer.key[1] = graph.groupSize(group);
    const own = (classOf[entity] = profiles.sizes.length + finer.add());
    if (own === sizes.size) {
      sizes.push(0);
      examples.push(entity);
    }
    sizes.items[own]++;
  }
  return { classOf, sizes: sizes.view(), examples: examples.view() };
}

/** By roles and degree. */
function profilesOf(graph: Graph): Classes {
  /** Lists of roles, each as a shorter list and one more. */
  const lists = new TupleSet(2);
  const profiles = new TupleSet(2);
  const [classOf, sizes, examples] = [new Int32Array(graph.candidateCount), new IntList(), new IntList()];
  for (let entity = 0; entity < graph.candidateCount; entity++) {
    let list = -1;
    for (let group = graph.firstGroup(entity); group < graph.firstGroup(entity + 1); group++) {
      lists.key[0] = list;
      lists.key[1] = graph.directedOf(group);
      list = lists.add();
    }
    profiles.key[0] = list;
    profiles.key[1] = graph.degree(entity);
    if ((classOf[entity] = profiles.add()) === sizes.size) {
      sizes.push(0);
      examples.push(entity);
    }
    sizes.items[classOf[entity]]++;
  }
  return { classOf, sizes: sizes.view(), examples: examples.view() };
}
