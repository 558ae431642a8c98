import type { InputError } from '../../support/errors.js';
import { DENSE_SHARE, MOST_STEPS } from '../constants.js';
import { tooWide } from '../inference/planner.js';
import { groundingCount, type Mln, Truth, truthOf } from '../language/mln.js';
import { eliminate, expenseOf, largestCluster } from './elimination.js';
import { JoinGraph } from './join-graph.js';
import { JunctionTree } from './junction-tree.js';
import { LiteralTable } from './literal-table.js';
import { countFalse, TooWide } from './sparse-count.js';

export function countClause(
  mln: Mln,
  index: number,
  bound = Infinity,
  maxBytes = 2 ** 31,
): { falses: bigint; approximate: boolean } {
  const { predicates } = mln;
  const clause = mln.clauses[index];
  const elimination = eliminate(clause);
  const { width, bytes, steps } = expenseOf(elimination);
  const tables = (): Uint8Array[] => {
    const satisfies = (p: number, atom: number, positive: boolean): boolean =>
      (truthOf(predicates[p], atom) === Truth.True) === positive;
    return clause.literals.map(
      (literal, i) => new LiteralTable(clause, literal, elimination.scopes[i], predicates, satisfies).falses,
    );
  };
  const used = clause.literals.flatMap(({ predicate }) => predicates[predicate] ?? []);
  const refusal = (): InputError => tooWide(mln, index, `it has ${width} variables in one cluster`);
  if (width > bound) {
    const cluster = largestCluster(elimination, bound);
    if (cluster > MOST_STEPS.approximate || used.some(({ size }) => 24 * size > maxBytes)) throw refusal();
    return { falses: BigInt(Math.round(new JoinGraph(elimination, tables(), bound).count)), approximate: true };
  }
  const isDense = used.every(({ listed, size }) => listed.size >= DENSE_SHARE * size);
  if (isDense && bytes <= maxBytes && steps <= MOST_STEPS.exact && groundingCount(clause) <= Number.MAX_SAFE_INTEGER) {
    return { falses: BigInt(new JunctionTree(elimination, tables()).count), approximate: false };
  }
  try {
    if (isDense && steps > 100 * MOST_STEPS.exact) throw new TooWide();
    return { falses: countFalse(clause, predicates), approximate: false };
  } catch (error) {
    throw error instanceof TooWide ? refusal() : error;
  }
}
