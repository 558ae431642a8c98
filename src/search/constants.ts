// The tuning constants of local search. What a user may set is in options.ts.

/** Outweighs any sum of soft weights met in one flip, yet leaves their differences visible in a double. */
export const HARD_WEIGHT = 1e9;

/** While both kinds are violated, hard groundings are drawn this often: not always, since they may be beyond repair. */
export const HARD_SHARE = 0.9;

/** Without `--flips`: the flips for each grounding that is violated at the start, so that each can be visited several times. */
export const FLIPS_PER_VIOLATION = 10;

/** The flips that even a small problem gets, since they take only a moment. */
export const FEWEST_FLIPS = 100_000;

/** Without `--flips`: the rows that joins may try. One flip at a hub can cost as much as thousands elsewhere. */
export const FEWEST_ROWS = 25e6;

/** The same budget for each violated grounding, where that comes to more. */
export const ROWS_PER_VIOLATION = 60;

/** Counted groundings may be astronomically many, while a flip repairs very many at once. */
export const MOST_VIOLATIONS = 5e6;

/** Descent ends with the first round that gains less than this share of the cost. */
export const LEAST_DESCENT_GAIN = 0.01;

/** Flips. Luby's sequence multiplies it, so that most excursions are short and a few are long. */
export const SHORTEST_EXCURSION = 4;

/** Draws in a row that may give no flip before a state that cannot focus is taken to be stuck. */
export const MOST_IDLE = 50;

/** Listing the atoms of a grounding takes about as long as this many rows of a join. */
export const ROWS_PER_DRAW = 4;

/** One-way excursions: up to how many violated groundings they are made, how often, and the draws of the shortest. */
export const ONE_WAY = { mostViolations: 2000, every: 8, shortest: 64 };

/** An atom with more consequences than this is refused, so that a transitive relation cannot stall the whole run. */
export const MOST_CONSEQUENCES = 100_000;
