// The tuning constants of completion. What a user may set is in options.ts.

/** A task has about this many entities that have the relation, or more where that would make over four tasks. */
export const TASK_SOURCES = 25_000;

/** Candidates of one query. A hub has more, and the queries of the other side find those. */
export const MOST_CANDIDATES = 1000;

/** Pairs in one round of the search, which bounds its memory. */
export const ROUND_PAIRS = 100_000;

/** The rules that are tried before a query is asked: few, to be cheap, and confident enough to lead to a probable fact. */
export const OPENING_RULES = { most: 8, leastConfidence: 0.15 };

/** A rule is cheap if it takes this much work in all, or this much for each entity: a small part of what a query takes. */
export const CHEAP_WORK = { total: 2e7, each: 200 };

/** Entities on which a rule's cost is judged. */
export const PROBES = 32;

/** Of what one rule reaches, this many are looked at. */
export const MOST_LOOKS = 64;

/** A relation with fewer facts says too little about what is usual. */
export const FEWEST_TO_AUDIT = 10;

export const TABLE = {
  /** Facts that are hidden, and as many slots that are asked: over the graph, and the bounds for one relation. */
  rows: { total: 4500, least: 12, most: 600 },
  /** Rows for facts that the ranker did not train on, as a share of the others. */
  heldOutShare: 0.15,
  /** The most answers of a slot that are hidden together. */
  wholeSlot: 6,
  /** Wrong candidates of a query that the chance is fitted on. */
  rivals: 8,
  /** An end that has no say in a fact's evidence is asked for one fact in so many. */
  idleEndEvery: 6,
};

/** With fewer facts the user is told that the probabilities are rough. */
export const FEWEST_FACTS = 100;

/** The share of the table's budgets for a run that completes nothing. */
export const BRIEF_EFFORT = 0.06;

/** For each slot that is asked: slots whose state is looked up, and those on which the opening rules are tried. */
export const LOOKS_PER_SLOT = { atState: 60, atRules: 10 };

/** All that is tuned between a score and its probability. Levels of evidence are in log-odds. */
export const TUNING = {
  /** The share of the rehearsed facts that are hidden with all of their slot, since facts go missing that way too. */
  wholeSlotShare: 0.25,
  /** A candidate with less of its query's probability gets no row. */
  leastShare: 0.05,
  /** What a wrong candidate counts for when it is seen without the right one. */
  noAnswerWeight: 0.25,
  /** The weights of the chance before any data, by `Column`, and the precision of that belief. It mostly follows the share. */
  chanceWeights: [-1, 0.5, 0.5, 0.5, 1.5, 1.5, 0],
  chancePrecision: 30,
  /** Of a fact's two slots, the weight of the one where fewer answers compete. Its counts say more. */
  ownRoom: 0.8,
  /** True exceptions for each recorded fact of a sure pattern, as they are expected in a complete relation. */
  exceptions: 0.0015,
  /** A relation with gaps lacks about this many facts for each that it has, give or take so much in the logarithm. */
  usualRate: 0.05,
  rateSpread: 1.5,
  /** For a first answer, false candidates equal the missing facts at level 0, give or take this: the level is its chance. */
  firstSpread: 0.4,
  /** For a further answer, they equal the recorded facts at about this level, give or take so much. */
  furtherShift: -1.5,
  furtherSpread: 1.5,
  /** They fall by a factor of e for each level, give or take this in the logarithm of that slope. */
  slopeSpread: 0.4,
  /** Above this level they die out faster. What is still absent there is a gap or a true exception. */
  decisive: 3.4,
  /** First answers are one bin from this level on, since real gaps score a little below rehearsed ones. */
  sureFirst: 1,
  /** The logarithm of the odds against any one way of having far fewer false candidates than usual, as a plain rule has. */
  plainRule: 1,
  /** The least share of a stratum's facts in its highest bin. Fewer would let a small bias in the levels decide. */
  topShare: 0.2,
  /** A bin may be off the line by this share however many rows it has. */
  misfit: 0.1,
  /** A bin's deviance counts in full up to about this, and then by its logarithm, so that one odd bin cannot move the floor. */
  tails: 3,
  /** The deviance by which counts may speak against a rate, and that still be luck. */
  slack: 2,
};

/** Times `--patience` that empty slots get, since the slot model already says that they lack something. */
export const EMPTY_PATIENCE = 20;

/** A relation with fewer facts lacks fewer too, so slots to which no rule offers anything start with a part of `--patience`. */
export const FULL_PATIENCE = 500;

/** Rivals down to this probability are looked for, so that they can take their share of a slot. */
export const LEAST_RIVAL = 0.15;

/** The share of a graph's hidden links that look-ups must find beyond the ranker's, to take its place. Less could be chance. */
export const LOOK_UP_LEAD = 0.05;

export const CONSTRAINTS = {
  /** How far a look-up must be trusted to be written as a dependency. */
  dependencyTrust: 0.8,
  /** The share of its cases in which a dependency holds, and the information in its keys' values, below which it is chance. */
  dependencyShare: 0.85,
  dependencyNats: 7,
  /** A constraint needs this many cases, and at most this share of them may break it. */
  fewestCases: 20,
  exceptionShare: 0.02,
  /** A limit is at most this many answers, and at least this share of the entities must have just that many. */
  mostAnswers: 4,
  limitShare: 0.25,
  /** A relation with more classes at one end takes nearly anything. */
  mostClasses: 8,
  /** Most pairs of relations never meet by mere chance, so an exclusion needs more cases, and only a relation's best few are kept. */
  exclusionCases: 100,
  mostExclusions: 3,
  /** The facts of a relation that are counted, which bounds the time on a large graph. */
  sample: 5000,
  /** Witnesses are sought for a relation's commonest answers, among so many of their holders. */
  witnessedAnswers: 12,
  witnessSample: 400,
};

/** A rule is shown as a pattern only if the graph records this many of its conclusions. */
export const FEWEST_PATTERN_CASES = 5;

/** The steps of a join that one evaluator of constraints may take: about two seconds' worth, and more on a larger graph. */
export const CONSTRAINT_WORK = { least: 1e7, perFact: 1000 };

/** The most that rivals can be sure that one of them is the answer. The rest is left for "none of these". */
export const SURELY_FILLED = 0.98;

/** Like entities that must have an answer before its lack is called a gap. */
export const GAP_WITNESSES = 3;

export const TEACHING = {
  /** Of the priors on the offsets, in squared log-odds. A pattern tends to hold or fail as a whole. */
  relationVariance: 5,
  patternVariance: 5,
  /** Log-odds. No model is surer than this of a pattern against a person who rejects its facts. */
  mostOdds: 2.5,
  passes: 25,
};

/** Of the usual least budget of WalkSAT. It starts from a greedy choice, and has only a few trades left to find. */
export const SEARCH_EFFORT = 0.2;

/** Of the facts that were set aside for their confidence: how many tell what support is usual, and the probability taken as usual before any does. */
export const SET_ASIDE = { sample: 400, neutral: 0.05 };
