// The protocols that rank an answer against only some of the entities.
import { type Dataset, PARTS } from '../graph/dataset.js';
import { backward, type Directed, factOfEdge, forward, isBackward, relationOf } from '../graph/direction.js';
import { FactMap } from '../graph/fact-map.js';
import type { Graph } from '../graph/graph.js';
import { typeRelationOf } from '../graph/type-relation.js';
import { type Fact, requireName, type Vocabulary } from '../graph/vocabulary.js';
import { InputError } from '../support/errors.js';
import type { Options } from '../support/options.js';
import { Random } from '../support/random.js';
import { counted } from '../support/wording.js';
import type { LIMITING } from './options.js';
import type { Queries } from './ranks.js';

/** The wrong answers that one end of a held-out fact is ranked against, as OGB gives them. */
export interface QueryNegatives extends Fact {
  ask: 'head' | 'tail';
  negatives: readonly string[];
}

export type Limits = Options<typeof LIMITING> & {
  /** The only entities to rank each answer against. */
  candidates?: readonly string[];
  /** For every query, its own candidates. They are not filtered. */
  queryNegatives?: Iterable<QueryNegatives>;
};

type RivalsOf = (source: number, directed: Directed, answer: number) => Int32Array;

const FILTERED = 'filtered by train, valid and test';

export function isLimited({ typed, sampledNegatives, candidates, queryNegatives }: Limits): boolean {
  return (typed ?? sampledNegatives ?? candidates ?? queryNegatives) !== undefined;
}

/** Gives each query its `rivals`, and returns what they are in words. */
export function limit(queries: Queries[], dataset: Dataset, names: Vocabulary, limits: Limits, seed: number): string {
  const { typed, sampledNegatives, candidates, queryNegatives } = limits;
  const everyone = `all ${counted(names.entities.size, 'entity', 'entities')}`;
  if (!isLimited(limits)) return `${everyone} as candidates, ${FILTERED}`;
  if (queryNegatives && isLimited({ ...limits, queryNegatives: undefined }))
    throw new InputError(
      '--query-negatives names all the candidates',
      'Leave out --typed, --candidates and --sampled-negatives.',
    );
  const pool = queryNegatives ? givenRivals(queryNegatives, names) : poolsOf(dataset, names, limits);
  const rivalsOf = sampledNegatives ? sampled(pool, sampledNegatives, dataset.graph(names, ...PARTS), seed) : pool;
  for (const batch of queries) {
    batch.rivals = Array.from(batch.sources, (source, i) => rivalsOf(source, batch.directed, batch.answers[i]));
    batch.asGiven = !!queryNegatives;
  }
  if (queryNegatives) return 'the given negatives of each query as candidates, not filtered';
  const listed = candidates
    ? `the ${counted(new Set(candidates).size, 'listed entity', 'listed entities')}`
    : typed
      ? 'the entities'
      : everyone;
  const kind = {
    relation: ' that training has at that end of the relation',
    class: " in one of the answer's classes",
    none: '',
  }[typed ?? 'none'];
  return `${sampledNegatives ? `${counted(sampledNegatives, 'negative')} drawn from ` : ''}${listed}${kind} as candidates, ${FILTERED}`;
}

function givenRivals(given: Iterable<QueryNegatives>, names: Vocabulary): RivalsOf {
  const lists = new FactMap<Int32Array>();
  const entity = (name: string): number => requireName(names, 'entity', name);
  for (const { head, relation, tail, ask, negatives } of given) {
    const directed = (ask === 'head' ? backward : forward)(requireName(names, 'relation', relation));
    const [source, answer] = (ask === 'head' ? [tail, head] : [head, tail]).map(entity);
    lists.set(source, directed, answer, Int32Array.from(negatives, entity));
  }
  return (source, directed, answer) => {
    const own = lists.get(source, directed, answer);
    if (own) return own;
    const fact = Object.values(names.fact(...factOfEdge(source, directed, answer))).join(' ');
    throw new InputError(
      `no negatives are given for the ${isBackward(directed) ? 'head' : 'tail'} of "${fact}"`,
      'Give both ends of every held-out fact a row.',
    );
  };
}

/** Queries of one kind share one list. */
function poolsOf(dataset: Dataset, names: Vocabulary, { typed, candidates }: Limits): RivalsOf {
  const training = dataset.graph(names, 'train');
  const types = typed === 'class' ? typeRelationOf(training, names) : -1;
  if (typed === 'class' && types < 0)
    throw new InputError('the training facts give no classes', 'Add facts of rdf:type, or use --typed relation.');
  const listed = candidates && new Set(candidates.map((name) => requireName(names, 'entity', name)));
  const all = Int32Array.from(listed ?? new Int32Array(names.entities.size).keys());
  const pools = new Map<string, Int32Array>();
  return (_source, directed, answer) => {
    const classes = types < 0 ? [] : [...training.neighbours(answer, forward(types))];
    // An answer without a class could be anything.
    if (typed !== 'relation' && classes.length === 0) return all;
    const key = typed === 'relation' ? String(directed) : classes.join();
    const back = (isBackward(directed) ? forward : backward)(relationOf(directed));
    const fits = (entity: number): boolean =>
      typed === 'relation'
        ? training.group(entity, back) >= 0
        : classes.some((own) => training.has(entity, types, own));
    if (!pools.has(key)) pools.set(key, all.filter(fits));
    return pools.get(key) ?? all;
  };
}

/** Different candidates, none of them a known answer. Each query has its own stream, so the others do not bear on it. */
function sampled(poolOf: RivalsOf, count: number, known: Graph, seed: number): RivalsOf {
  return (source, directed, answer) => {
    const [pool, random] = [poolOf(source, directed, answer), new Random(seed, source, directed, answer)];
    const isWrong = (entity: number): boolean => !known.hasEdge(source, directed, entity);
    if (pool.length <= 2 * (count + known.fanOut(source, directed)))
      return random.shuffle(pool.filter(isWrong)).slice(0, count);
    const drawn = new Set<number>();
    while (drawn.size < count) {
      const entity = random.pick(pool);
      if (isWrong(entity)) drawn.add(entity);
    }
    return Int32Array.from(drawn);
  };
}
