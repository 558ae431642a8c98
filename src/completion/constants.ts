// The tuning constants of completion. What a user may set is in options.ts.

/** A task has about this many entities that have the relation. */
export const TASK_SOURCES = 100_000;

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

/** An atom with more consequences than this is refused, so that a transitive relation cannot stall the whole run. */
export const MOST_CONSEQUENCES = 100_000;

/** A relation with fewer facts says too little about what is usual. */
export const FEWEST_TO_AUDIT = 10;

/** With fewer held-out facts than this, the user is told that the probabilities are rough. */
export const FEWEST_TO_CALIBRATE = 30;
