import type { Directed } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import { IntList } from '../../support/lists.js';
import { Marks } from '../../support/marks.js';

/** One entity's edges indexed by where they lead, to answer "which relations link it to that entity" in O(1). */
export class Neighbourhood {
  private centre = -1;
  private readonly linked: Marks;
  private readonly firsts: Int32Array;
  private readonly relations = new IntList();
  private readonly nexts = new IntList();

  constructor(private readonly graph: Graph) {
    this.linked = new Marks(graph.entityCount);
    this.firsts = new Int32Array(graph.entityCount);
  }

  centreOn(entity: number): void {
    if (entity === this.centre) return;
    const { graph, linked, firsts, relations, nexts } = this;
    this.centre = entity;
    linked.clear();
    relations.clear();
    nexts.clear();
    for (let group = graph.firstGroup(entity); group < graph.firstGroup(entity + 1); group++) {
      for (let edge = graph.firstEdge(group); edge < graph.firstEdge(group + 1); edge++) {
        const target = graph.targets[edge];
        nexts.push(linked.add(target) ? -1 : firsts[target]);
        firsts[target] = relations.size;
        relations.push(graph.directedOf(group));
      }
    }
  }

  /** The first link from the centre to `target`, or -1. */
  firstLink(target: number): number {
    return this.linked.has(target) ? this.firsts[target] : -1;
  }

  nextLink(link: number): number {
    return this.nexts.items[link];
  }

  directedOf(link: number): Directed {
    return this.relations.items[link];
  }
}
