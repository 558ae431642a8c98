import type { Directed } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import { Marks } from '../../support/marks.js';
import { MOST_MARKED_ANSWERS } from '../constants.js';

/** The recorded answers of one query, for quick tests. */
export class KnownAnswers {
  size = 0;
  private group = -1;
  private readonly marks: Marks;

  constructor(private readonly graph: Graph) {
    this.marks = new Marks(graph.entityCount);
  }

  take(source: number, directed: Directed): void {
    const { graph, marks } = this;
    const group = graph.group(source, directed);
    if (group === this.group) return;
    this.group = group;
    this.size = group < 0 ? 0 : graph.groupSize(group);
    marks.clear();
    if (this.size > MOST_MARKED_ANSWERS) return;
    for (let i = 0; i < this.size; i++) marks.add(graph.targets[graph.firstEdge(group) + i]);
  }

  has(entity: number): boolean {
    return this.size > MOST_MARKED_ANSWERS ? this.graph.groupHas(this.group, entity) : this.marks.has(entity);
  }
}
