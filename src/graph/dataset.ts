import { createHash } from 'node:crypto';
import { InputError } from '../support/errors.js';
import { Attributes } from './attributes.js';
import { Confidences } from './confidences.js';
import { NameMap } from './dictionary.js';
import { FactList } from './fact-list.js';
import { withRelationCount } from './graph-index.js';
import { Graph } from './graph.js';
import type { ClassLinks } from './class-links.js';
import type { Split } from './split.js';
import { isSchemaRelation, SHACL, standardName } from './standard-names.js';
import type { TableSchema } from './table-schema.js';
import { type Fact, Vocabulary } from './vocabulary.js';

export type Part = 'train' | 'valid' | 'test';

/** What was read from one file, and how. */
export interface FileSummary {
  file: string;
  part: Part;
  format: string;
  encoding: string;
  facts: number;
  falseFacts: number;
  /** Facts whose confidence is too low for them to be evidence. */
  setAside?: number;
  /** RDF literals, which are evidence and never facts. */
  attributes: number;
  skippedLines: number;
  /** @internal Whether a column says of each row if it is true. */
  hasVerdicts?: boolean;
  notes: string[];
}

/** @internal */
export interface DatasetContent extends Split {
  names: Vocabulary;
  /** The names of the training facts have the lowest ids, so nothing held out can move them. */
  trainEntities: number;
  trainRelations: number;
  falseFacts: FactList;
  /** Of the training facts that have one below 1, and of the facts that were set aside for theirs. */
  confidences: Confidences;
  setAside: Confidences;
  /** What to call an entity or relation in an explanation, by its name. */
  labels: NameMap<string>;
  attributes: Attributes;
  files: FileSummary[];
  /** The files on disk that were read, and those beside them that were not. */
  paths: string[];
  leftOut: string[];
  /** For a database's tables, their mapping as a Frictionless Data Package. */
  dataPackage?: object;
  /** The tables of records that facts were read from. */
  tables: TableSchema[];
  /** The graphs that RDF was read from. Empty is the default graph, and `?` some named one. */
  graphs: Set<string>;
  classLinks?: ClassLinks;
  /** Those that the headings of a property graph named. */
  idSpaces?: string[];
  /** The kinds of axiom that a reader could not state, once for each. */
  passedOver: string[];
  /** Where names are short for IRIs, as in OBO. */
  iriOf?: (name: string) => string;
}

/** Facts that were loaded, in up to three parts. Plain files are all `train`. */
export class Dataset {
  /** @internal */
  readonly content: DatasetContent;
  /** The graphs of one key differ only in the relations that have no fact. */
  private readonly graphs = new Map<string, Graph[]>();

  /** @internal */
  constructor(content: DatasetContent) {
    this.content = content;
  }

  get files(): readonly FileSummary[] {
    return this.content.files;
  }

  /** @internal */
  get hasHeldOut(): boolean {
    return this.content.valid.size + this.content.test.size > 0;
  }

  /** @internal */
  withoutTest(): Dataset {
    const { valid, names, trainEntities, trainRelations } = this.content;
    let [entities, relations] = [trainEntities, trainRelations];
    valid.forEach((head, relation, tail) => {
      entities = Math.max(entities, head + 1, tail + 1);
      relations = Math.max(relations, relation + 1);
    });
    return new Dataset({ ...this.content, names: names.fork(entities, relations), test: new FactList() });
  }

  /** @internal The same facts, with the validation facts among the test facts. */
  heldOutAsTest(): Dataset {
    const { valid, test } = this.content;
    return new Dataset({ ...this.content, valid: new FactList(), test: FactList.concat(valid, test) });
  }

  /** @internal The same facts, all as training facts. */
  merged(): Dataset {
    if (!this.hasHeldOut) return this;
    const { names } = this.content;
    return new Dataset({
      ...this.content,
      train: FactList.concat(...PARTS.map((part) => this.content[part])),
      valid: new FactList(),
      test: new FactList(),
      trainEntities: names.entities.size,
      trainRelations: names.relations.size,
    });
  }

  /** The facts of one part, as they were read. */
  *facts(part: Part = 'train'): IterableIterator<Fact> {
    const facts = this.content[part];
    for (let i = 0; i < facts.size; i++) yield this.content.names.fact(facts.head(i), facts.relation(i), facts.tail(i));
  }

  /** @internal The names that learning may see. What is added to them leaves the dataset as it is. */
  trainingNames(): Vocabulary {
    const { names, trainEntities, trainRelations } = this.content;
    return names.fork(trainEntities, trainRelations);
  }

  /** @internal The graph of some parts, sized for a fork of the dataset's names. */
  graph(names: Vocabulary, ...parts: (Part | 'falseFacts')[]): Graph {
    const filled = parts.filter((part) => this.content[part].size > 0);
    const lists = filled.map((part) => this.content[part]);
    return this.indexed(names, filled.join(), () => (lists.length === 1 ? lists[0] : FactList.concat(...lists)));
  }

  /**
   * @internal The training facts without those of the schema. Every class is an `rdfs:Class`, so a path through such a fact
   * joins things that have nothing to do with each other.
   */
  instanceGraph(names: Vocabulary, ...others: Part[]): Graph {
    const parts = PARTS.filter((part) => part === 'train' || (others.includes(part) && this.content[part].size > 0));
    const isSchema = Array.from(names.relations, isSchemaRelation);
    const isType = Array.from(names.relations, (name) => standardName(name) === 'rdf:type');
    if (!isSchema.includes(true) && !isType.includes(true)) return this.graph(names, ...parts);
    return this.indexed(names, `instances ${parts.join()}`, () =>
      FactList.concat(...parts.map((part) => this.content[part])).filter(
        (_head, relation, tail) =>
          !isSchema[relation] &&
          !(
            isType[relation] &&
            (standardName(names.entities.name(tail)) || names.entities.name(tail).startsWith(SHACL))
          ),
      ),
    );
  }

  /** @internal Lets the indexes go. They are built again if they are asked for. */
  forgetGraphs(): void {
    this.graphs.clear();
  }

  /** @internal The checksum is of the facts as read, so a file's name, encoding and layout do not change it. */
  trainingSummary(): TrainingSummary {
    const names = this.trainingNames();
    const graph = this.graph(names, 'train');
    const hash = createHash('sha256');
    for (const dictionary of [names.entities, names.relations]) for (const name of dictionary) hash.update(`${name}\n`);
    hash.update(graph.facts().view());
    const { factCount: facts, entityCount: entities, relationCount: relations } = graph;
    return { facts, entities, relations, sha256: hash.digest('hex') };
  }

  private indexed({ entities, relations }: Vocabulary, label: string, facts: () => FactList): Graph {
    const key = `${entities.size} ${label}`;
    const made = this.graphs.get(key) ?? [];
    const known = made.find(({ relationCount }) => relationCount === relations.size);
    if (known) return known;
    const index = made.length > 0 ? withRelationCount(made[0].index, relations.size) : undefined;
    const graph = index ? new Graph(index) : Graph.of(facts(), entities.size, relations.size);
    this.graphs.set(key, [...made, graph]);
    return graph;
  }
}

export const PARTS = ['train', 'valid', 'test'] as const;

/** What identifies the facts that a model was learned from. */
export interface TrainingSummary {
  facts: number;
  entities: number;
  relations: number;
  sha256: string;
}

/** @internal */
export function emptyContent(): DatasetContent {
  const [train, valid, test, falseFacts] = [new FactList(), new FactList(), new FactList(), new FactList()];
  return {
    names: new Vocabulary(),
    train,
    valid,
    test,
    falseFacts,
    confidences: new Confidences(),
    setAside: new Confidences(),
    trainEntities: 0,
    trainRelations: 0,
    labels: new NameMap(),
    attributes: new Attributes(),
    files: [],
    paths: [],
    leftOut: [],
    tables: [],
    graphs: new Set(),
    passedOver: [],
  };
}

/** @internal */
export function closeTraining(content: DatasetContent): void {
  content.trainEntities = content.names.entities.size;
  content.trainRelations = content.names.relations.size;
}

/** @internal */
export function addFact(names: Vocabulary, list: FactList, fact: Fact): void {
  const { head, relation, tail } = fact;
  if (!(
    typeof head === 'string' &&
    typeof relation === 'string' &&
    typeof tail === 'string' &&
    head &&
    relation &&
    tail
  )) {
    throw new InputError(`${JSON.stringify(fact)} is not a fact`, 'Give head, relation and tail as strings.');
  }
  list.add(names.entities.intern(head), names.relations.intern(relation), names.entities.intern(tail));
}
