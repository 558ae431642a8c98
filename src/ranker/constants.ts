// The tuning constants of the ranker. What a user may set is in options.ts.

// Features

/** Cases. A confidence is hits / (cases + this), so that a rule seen twice is not certain. */
export const UNSEEN_CASES = 5;

/** A join gives up after this many groundings, so that a hub cannot stall a query. */
export const MOST_GROUNDINGS = 20_000;

/** What one query may read, so that a hub cannot stall it: edges of each relation of its entity, peers of one body, answers of one peer, and firings in all. */
export const PEER_LIMITS = { edges: 24, peers: 2000, answers: 200, entries: 6000 };

/** A peer rule of less confidence does not fire. Such rules are most of all, and hardly move a score. */
export const LEAST_PEER_CONFIDENCE = 0.005;

/** Peers that must have an answer before it is a candidate. One is enough, since small graphs have few. */
export const LEAST_PEER_HITS = 1;

/** Integers (16 MB) that the counted peer rules may hold on one thread before they are forgotten. */
export const PEER_CACHE_SIZE = 2 ** 22;

/** What one query may read, so that a hub cannot stall it: edges of one relation of an answer, edges of all its answers, and firings in all. */
export const SIBLING_LIMITS = { edgesOfGroup: 50, edges: 10_000, entries: 6000 };

/** A sibling rule of less confidence does not fire, since it would reach 500 entities for each that it gets right. */
export const LEAST_SIBLING_CONFIDENCE = 0.002;

/** Neighbours, by one relation of the query's entity, that count as linked. It bounds the work at a hub. */
export const MOST_LINKED = 5000;

/** Multiplies the logarithm of a degree, to keep it near 1 like the other features. */
export const DEGREE_SCALE = 0.5;

/** More answers than this are searched for where they lie, since marking them would cost more than the query. */
export const MOST_MARKED_ANSWERS = 30_000;

// Training

/** Paths that are tried for each one kept, since a proposal is only a guess at merit. */
export const PATH_POOL = 3;

/** Queries on which every proposed path is timed first, to weed out the costly ones before the trial. */
export const SCREENING_QUERIES = 8;

/** The share of a relation's queries on which confidences are counted, and its bounds. More would cost a second pass over the paths. */
export const TRIAL_QUERIES = { share: 0.2, least: 100, most: 300 };

/** A rule of this confidence settles the answers that it finds. A relation's queries and path work are scaled by a power of the share that is left. */
export const SOLVED = { confidence: 0.8, leastShare: 0.05, power: 0.6 };

/**
 * A mined path is dropped if it reaches so many entities at a time, which would all have to be scored, and has less than this
 * confidence even with `doubt` more hits.
 */
export const VAGUE = { reach: 500, confidence: 5e-4, doubt: 5 };

/** The merit that a mined path must have for each unit of its work. Where nothing can be learned, the budget would otherwise be filled with chance. */
export const LEAST_MERIT_PER_WORK = 1e-5;

/** The part of the most queries that even a relation which is seldom asked about may have. */
export const LEAST_QUERY_SHARE = 0.3;

/** Queries that each directed relation gives at least for the weights that all relations share. */
export const LEAST_SHARED_SAMPLE = 4;

/** Wrong candidates are chosen by the shared weights for this share of the queries, and then by a first fit. */
export const FIRST_ROUND = 0.25;

/** Queries in one gradient step. Few, so that a small relation still takes many steps. */
export const BATCH_QUERIES = 4;

/** A weight outside the rules that is smaller than this is dropped, to keep the model small. */
export const LEAST_WEIGHT = 0.005;

/** A hit among n wrong candidates is worth 1 / n to this power. Below 1, since a vague rule still helps a sharp one. */
export const MERIT_POWER = 0.3;

/** The wrong candidates of one example, by kind. The hardest carry most of the gradient, and each drawn one stands for many. */
export const NEGATIVES = { hardest: 40, reached: 16, likeliestUnreached: 4, unreached: 6 };

/** A hub may have nearly every entity for an answer, so the hunt for unreached ones gives up after about this many. */
export const MOST_NEGATIVE_DRAWS = 2000;

/** The loss is (1 - p^t) / t, which is -log p as t nears 0, but gives up on answers that nothing could have found. */
export const TEMPER = 0.1;

/** Facts that are looked at to see how many are linked, the fewest validation facts worth looking at, and the ratio of odds below which the gap matters. */
export const LINK_SAMPLE = { most: 5000, least: 200, gap: 0.25 };

/** Beyond so many facts a query gets less work in proportion, down to this share. Completion asks more queries there, and each misses the processor's cache. */
export const LARGE_GRAPH = { facts: 500_000, leastShare: 0.3 };

/**
 * On a small graph the default effort goes only a part of the way from `quick`. The many weak rules that this drops never make a
 * fact probable, but they lift the MRR of a sparse graph a little. So a graph that comes with validation facts, to be ranked, is
 * small only if it has few entities to tell apart.
 */
export const SMALL_GRAPH = { facts: 60_000, entities: 2000, leastWay: 0.3 };

/** About what a query costs beside its paths, in the units of `pathWork`. */
export const QUERY_BASE_WORK = 3000;

/** Multiplies the shared weights. Their sample's rules were chosen on the same facts, so they come out too bold. */
export const SHARED_SHRINKAGE = 0.8;

/** How the shared weights are fitted. They are few and every example bears on them, so the steps are long and the prior is weak. */
export const SHARED_DESCENT = {
  optimizer: 'adagrad',
  learningRate: 0.3,
  epochs: 6,
  batchSize: 8,
  precision: 0.1,
  averagedEpochs: 3,
} as const;

/** Facts that training never sees: the most that are used, the fewest validation facts that will do, and otherwise the share taken from training, and of that the share that the second stage learns from. */
export const HELD_OUT = { most: 2000, fewestValid: 200, share: 0.1, labelledShare: 0.6 };

/** MRR. A smaller gain is noise, and not worth a costlier or stranger setting. */
export const LEAST_TUNING_GAIN = 5e-4;

// Scoring

/** What a hard rule adds to a score: more than everything else together. */
export const HARD_RULE_SCORE = 100;

/** A task scores at most this many pairs, so that one large relation spreads over threads. */
export const BATCH_PAIRS = 5000;

/** A query with more answers than this keeps their summed prior, which costs more to add up than the query does. */
export const HUB_ANSWERS = 1000;

/** Prior scores (about 80 MB on each side) kept for recent relations, since explanations often change relation. */
export const KEPT_SCORES = 4e6;

/** As many as a sibling rule may have cases, which is more than a peer rule counts. */
export const MOST_PRECEDENTS = 6001;

// The second stage

/**
 * Candidates that the second stage looks at: the first stage's best, with more for each known answer up to a bound, and a
 * few from each of nearness and the peers. Also how many known answers a candidate is compared with.
 */
export const SHORTLIST = { length: 36, perAnswer: 0.3, most: 240, others: 10, centreAnswers: 40 };

/** The chance that a walk goes back to its start, the mass for each edge below which an entity passes none on, and the edges of a hub that are followed. */
export const PAGE_RANK = { restart: 0.2, tolerance: 2e-4, hubEdges: 4000 };

/**
 * The peers of one entity, whose regression costs the cube of their count, and its weak and strong penalty. Then what
 * bounds the work at a hub: the traits of one entity, and the edges read to find peers. Last, the
 * entities up to which each candidate's peers are found too.
 */
export const PEERS = { count: 40, penalties: [10, 60], traits: 500, edges: 6000, mostEntities: 60_000 };

/** Trees under a strong penalty, since they learn from a few thousand answers and serve every relation. */
export const BOOSTING = {
  trees: 100,
  rate: 0.2,
  l2: 20,
  featureShare: 0.5,
  temper: 0.15,
  smallGradient: 0.1,
  patience: 10,
};

/** Forests that are averaged, each judged on another of the parts of the queries. Few queries get more, to steady the result. */
export const FOLDS = { parts: 6, ofFew: 3, ofMany: 2, manyQueries: 3000 };

/** The part of the trees for a graph with few queries. They cannot feed more, and every later query pays for each tree. */
export const LEAST_TREE_SHARE = 0.75;

/** Standard errors by which the trees must lower the loss on queries that they never saw. Otherwise there are none. */
export const LEAST_STAGE_GAIN = 2;

/** With fewer held-out queries no gain could be told from luck, so no tree is grown. */
export const FEWEST_SHORTLISTS = 100;

/** Queries in one task, so that one large relation spreads over threads. */
export const BATCH_SHORTLISTS = 500;

/**
 * The wrong candidates that the trees learn from: the first few, and others by their share times `perShare`, or at the least
 * rate. Up to `wholeLists` queries keep them all, since sampling would blur the judgement of whether the trees help.
 */
export const WRONG_ROWS = { first: 3, perShare: 25, least: 0.15, wholeLists: 1500 };

/** What multiplies the confidence of a rule when a reason is chosen. A short, general rule convinces more. */
export const APPEAL = { eachStep: 0.85, namingAnEntity: 0.75 };

/** With few queries, shorter steps do better, and there is time for them. */
export const CAREFUL_BOOSTING = { ...BOOSTING, trees: 200, rate: 0.1, patience: 20 };

/** Absent candidates that do not count as rivals, for each answer that a query has and at most. Graphs lack a tenth to a quarter. */
export const SPARED = { perAnswer: 0.33, most: 60 };

/** A query with at most so many answers, whose best candidate has this share, is settled without the second stage. */
export const SETTLED = { answers: 3, share: 0.98 };

/** Entities that no rule reached are looked at down to this place by prior. A hub has most of the likely ones as answers already. */
export const MOST_PRIOR_LOOKS = 3000;

/** Entities from which a rule's cases are counted, and the edges that may be followed for each. More are scaled up from these. */
export const RULE_COUNTING = { sources: 3000, workPerSource: 100 };

/** Rules whose counts are remembered. Those that name an entity are without number. */
export const KEPT_COUNTS = 100_000;
