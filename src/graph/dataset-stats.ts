import { type Dataset, type FileSummary, type Part, PARTS } from './dataset.js';
import { backward, forward } from './direction.js';
import type { TableSchema } from './table-schema.js';

export interface RelationStats {
  relation: string;
  facts: number;
  heads: number;
  tails: number;
}

/** Counts are of distinct things, over all the files. */
export interface Stats {
  facts: number;
  entities: number;
  relations: number;
  falseFacts: number;
  attributes: number;
  /** Rows that repeat an earlier fact, in the same part or another. */
  duplicates: number;
  parts: Record<Part, number>;
  files: readonly FileSummary[];
  /** For tables of records, the key and the links of each, and whether they were guessed. */
  tables: readonly TableSchema[];
  /** Largest first. */
  byRelation: RelationStats[];
}

export function statsOf(dataset: Dataset): Stats {
  const { names, files, train, valid, test } = dataset.content;
  const graph = dataset.graph(names, ...PARTS);
  const size = (part: Part | 'falseFacts'): number => dataset.graph(names, part).factCount;
  const byRelation = [...names.relations].map((relation, id) => ({
    relation,
    facts: graph.relationSize(id),
    heads: graph.sourceCount(forward(id)),
    tails: graph.sourceCount(backward(id)),
  }));
  return {
    facts: graph.factCount,
    entities: graph.entityCount,
    relations: graph.relationCount,
    falseFacts: size('falseFacts'),
    attributes: files.reduce((sum, file) => sum + file.attributes, 0),
    duplicates: train.size + valid.size + test.size - graph.factCount,
    parts: { train: size('train'), valid: size('valid'), test: size('test') },
    files,
    tables: dataset.content.tables,
    byRelation: byRelation.sort((a, b) => b.facts - a.facts),
  };
}
