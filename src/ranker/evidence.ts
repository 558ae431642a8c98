import type { Dataset } from '../graph/dataset.js';
import { forward } from '../graph/direction.js';
import { type FactIds, FactList } from '../graph/fact-list.js';
import { Graph } from '../graph/graph.js';
import { type ValueEdges, valueEdgesOf } from '../graph/value-edges.js';
import type { Fact, Vocabulary } from '../graph/vocabulary.js';
import { nameClause } from '../rules/binding.js';
import type { Clause } from '../rules/clause.js';
import type { Rule } from '../rules/rule.js';
import { mix } from '../support/random.js';

/** What the ranker walks on: a dataset's training facts, and edges to the values that its entities share. */
export class RankerEvidence {
  /** The relations that stand for values. They are evidence, and never asked about. */
  readonly valueRelations = new Set<number>();
  private readonly values: ValueEdges | undefined;
  private readonly relationIds: number[];
  private built: Graph | undefined;

  /** `names` is a fork of the dataset's. It gains the relations of values, and the entities that have nothing but values. */
  constructor(
    private readonly dataset: Dataset,
    readonly names: Vocabulary,
    useValues: boolean,
    countsOn = true,
  ) {
    const { attributes, trainEntities } = dataset.content;
    this.values = useValues ? valueEdgesOf(attributes, names.entities, trainEntities, countsOn) : undefined;
    this.relationIds = this.values?.relations.map((name) => names.relations.intern(name)) ?? [];
    for (const id of this.relationIds) if (id >= dataset.content.trainRelations) this.valueRelations.add(id);
  }

  /** The names must be final by now, since the values are numbered after them. */
  get graph(): Graph {
    return (this.built ??= this.withValues(this.dataset.instanceGraph(this.names)));
  }

  withValues(facts: Graph): Graph {
    const { values, relationIds, valueRelations } = this;
    if (!values || values.edges.size === 0) return facts;
    const { entityCount, relationCount } = facts;
    const edges = new FactList();
    values.edges.forEach((entity, relation, value) => {
      if (valueRelations.has(relationIds[relation])) edges.add(entity, relationIds[relation], entityCount + value);
    });
    return facts.joined(Graph.of(edges, entityCount + values.labels.length, relationCount));
  }

  /** The same for the same facts and values, in whatever order they were read. */
  fingerprint(): string {
    const { graph, names } = this;
    const entities = Int32Array.from({ length: graph.entityCount }, (_, id) => hashOf(this.nameOf(id)));
    const sums = new Uint32Array(2);
    for (let relation = 0; relation < graph.relationCount; relation++) {
      const own = hashOf(names.relations.name(relation));
      for (const group of graph.groupsOf(forward(relation))) {
        const head = mix(entities[graph.sourceOf(group)] ^ own);
        for (let edge = graph.firstEdge(group); edge < graph.firstEdge(group + 1); edge++) {
          sums[0] += mix(head + entities[graph.targets[edge]]);
          sums[1] += mix(head ^ mix(entities[graph.targets[edge]]));
        }
      }
    }
    return [graph.factCount, ...sums].map((part) => part.toString(16).padStart(8, '0')).join('');
  }

  /** An entity's name, or a value in quotes. */
  nameOf(id: number): string {
    const { candidateCount } = this.graph;
    return id < candidateCount
      ? this.names.entities.name(id)
      : JSON.stringify(this.values?.labels[id - candidateCount]);
  }

  rule(clause: Clause): Rule {
    return nameClause(clause, this.names, (id) => this.nameOf(id).replace(/^"(.*)"$/, '$1'));
  }

  fact([head, relation, tail]: FactIds): Fact {
    return { head: this.nameOf(head), relation: this.names.relations.name(relation), tail: this.nameOf(tail) };
  }
}

function hashOf(name: string): number {
  let hash = name.length;
  for (let i = 0; i < name.length; i++) hash = mix(hash + name.charCodeAt(i) * 0x9e3779b1);
  return hash;
}
