import type { Fact } from '../graph/vocabulary.js';

export interface RankedEntity {
  entity: string;
  score: number;
}

/** The best candidates for each end of a held-out fact, with the other known answers removed. */
export interface Ranking extends Fact {
  heads: RankedEntity[];
  tails: RankedEntity[];
}

/** How many candidates AnyBURL's ranking files list. */
export const RANKING_LENGTH = 100;

/** AnyBURL's format. Scores are written in full, so that another evaluator sees the same ties. */
export function* rankingLines(rankings: Iterable<Ranking>): Iterable<string> {
  const list = (entities: RankedEntity[]): string =>
    entities.map(({ entity, score }) => `${entity}\t${score}\t`).join('');
  for (const { head, relation, tail, heads, tails } of rankings) {
    yield `${head} ${relation} ${tail}\nHeads: ${list(heads)}\nTails: ${list(tails)}\n`;
  }
}
