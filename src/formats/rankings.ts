import type { QueryRank, RankedEntity, Ranking } from '../evaluation/protocol.js';
import { figureLines } from './tables/table-writer.js';

/** AnyBURL's format. Scores are written in full, so that another evaluator sees the same ties. */
export function* rankingLines(rankings: Iterable<Ranking>): Iterable<string> {
  const list = (entities: RankedEntity[]): string =>
    entities.map(({ entity, score }) => `${entity}\t${score}\t`).join('');
  for (const { head, relation, tail, heads, tails } of rankings) {
    yield `${head} ${relation} ${tail}\nHeads: ${list(heads)}\nTails: ${list(tails)}\n`;
  }
}

/** A table with a row for each query. */
export function rankLines(path: string, ranks: QueryRank[]): Iterable<string> {
  return figureLines(path, ranks, ['head', 'relation', 'tail', 'ask', 'rank', 'higher', 'tied', 'score']);
}
