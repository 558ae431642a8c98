// The tuning constants of general Markov logic. What a user may set is in options.ts.

// Language

/** Clauses of one formula. Clause form can grow exponentially, and this refuses such a formula early. */
export const MOST_CLAUSES = 4096;

/** `+` may make at most this many formulas. */
export const MOST_INSTANCES = 200_000;

/** Values of a function term or a comparison, which are all listed. */
export const MOST_TERM_VALUES = 5e6;

// Counting

/** The most steps worth spending on filling junction trees, and on one pass of a join graph. */
export const MOST_STEPS = { exact: 2e10, approximate: 2e8 };

/** A ground clause costs about this much memory, while it is built and then searched. */
export const BYTES_PER_GROUNDING = 160;

/** Dense tables pay off where at least this share of the atoms is true. */
export const DENSE_SHARE = 0.02;

/** Lifting enumerates an element's own unknown atoms, and then pairs of cells. These bound the atoms, and the steps for the pairs. */
export const CELL_LIMITS = { ownAtoms: 12, work: 3e7 };

export const LIFTING = {
  /** Unknown atoms over named constants alone, each of which doubles the work; and the forms of one predicate or clause. */
  propositions: 10,
  variants: 400,
  /** A term with signs is summed in long arithmetic, which takes this many times as long. */
  signedCost: 200,
  /** How much larger than their sum signed terms may be, before too few digits of the weights are left. */
  mostCancelling: 1e7,
  /** Terms up to which lifting is quicker than sampling, and so the default. */
  usualTerms: 5e6,
};

/** Terms of a lifted sum. They grow as the domain size to the power of the kinds of element. */
export const MOST_LIFTED_TERMS = 2e7;

/** Products of big integers that model counting may take before it refuses. */
export const MOST_POLYNOMIAL_STEPS = 3e7;

/** A sparse count refuses beyond these rows in one table, steps in all, and complemented literals (each doubles the work). */
export const SPARSE_COUNT_LIMITS = { rows: 8e6, steps: 1e8, complements: 12 };

/** Passes over a join graph: from nothing, and after flips, when the last messages are a good start. */
export const PROPAGATION_ROUNDS = { first: 10, later: 1 };

/** Messages are recomputed after this share of the entries has changed. */
export const STALE_SHARE = 0.1;

// Inference

/** A ground network of up to this many clauses is built at once, and is the quickest to search. */
export const FEW_GROUNDINGS = 200_000;

/** The sparse engine stores violated groundings, so it is preferred only where up to this many are expected. */
export const FEW_VIOLATIONS = 2e6;

/** Up to this many atoms are enumerated on request. */
export const LARGEST_ENUMERATION = 22;

/** Atoms of one predicate in a result. More would not fit in memory as objects. */
export const MOST_LISTED_ATOMS = 2e7;

/** Independent parts of up to this many atoms are enumerated, unless a method is named. */
export const SMALL_PART = 12;

/** From this weight a clause is as good as hard to Gibbs sampling. */
export const NEAR_HARD = 5;

/** Steps of sampling in one chain, which sets the sweeps if they are not given. */
export const CHAIN_WORK = 4e8;

/** Bounds on the sweeps of a chain: enough to judge agreement by, and no more than three digits need. */
export const SWEEPS = { least: 100, most: 20_000 };

/** Chains disagree on an atom whose potential scale reduction is above this, the customary bound. */
export const MOST_SCALE_REDUCTION = 1.2;

/** They also disagree where the standard error of their mean is above this, since it may then be 0.05 out. */
export const MOST_STANDARD_ERROR = 0.02;

export const TEMPERING = {
  /** Between the weights of two levels, and the most levels above the program's own. */
  ratio: 1.5,
  mostLevels: 16,
  /** At the hottest level no flip costs more than this. */
  hottestField: 0.7,
  /** A hard clause weighs this much more than any flip of soft ones. */
  hardWeight: 4,
  /** The work of a tempered chain, in that of a plain one; and the sweeps below which it is not tried. */
  work: 2,
  leastSweeps: 200,
  /** From this weight on one atom, tempering is used from the start. */
  strongPull: 12,
};

export const TIED = {
  /** Atoms of a block, and branchings in listing its solutions. */
  mostAtoms: 2000,
  steps: 600,
  /** Steps of sampling for each occurrence of a block's atom in a clause. */
  workPerOccurrence: 12,
  /** How often two elements move together, where one can move alone. It costs several times as much. */
  pairRate: 0.15,
  /** Where one cannot, as in a permutation: how often it is joined, and by how many. */
  stuckRate: 0.4,
  others: 3,
};

/** MAP search tries again from distant worlds where there are at most this many atoms, each try with this share of the budget. */
export const FAR_STARTS = { mostAtoms: 5000, tries: 8, effort: 0.1 };

/** Flips that enumeration may take in all, for independent parts that are not small. */
export const ENUMERATION_WORK = 2 ** 19;

/** Sweeps that are thrown away first, for each one that counts. */
export const BURN_IN = 0.1;

/** Atoms that Gibbs sampling resamples together. A block costs 2 to this power. */
export const LARGEST_GIBBS_BLOCK = 10;

/** Atoms that MC-SAT resamples together where a larger block has too many solutions to list. */
export const SMALL_BLOCK = 4;

/** A listing is given up after this many steps. That depends only on what is outside the block, so it biases nothing. */
export const LISTING_STEPS = { smallNetwork: 4096, largeNetwork: 128 };

/** Atoms. A network this small can afford the longer listings. */
export const SMALL_NETWORK = 64;

/** Draws of a grounding in search of a true one, for a clause of negative weight. */
export const TRUE_GROUNDING_DRAWS = 20;

/** Keeps the messages of a join graph above 0, so that a flip can still revive them. */
export const MESSAGE_SMOOTHING = 1e-6;

// Learning

/** A `+` formula has many weights, each with little data, so they are held closer to 0. */
export const PRIOR_VARIANCE = { usual: 100, perConstant: 1 };

/** Lifted learning is the default only where one step of it takes at most this many terms. */
export const FEW_TERMS = 2e5;

/** Steps of sampling in a whole run, which sets the iterations and samples that are not given. */
export const LEARNING_WORK = 2e8;

/** Bounds on the steps of a learner. First-order methods may take the most, since they need them. */
export const ITERATIONS = { least: 30, usual: 100, most: 1000, pseudo: 300 };

/** The first step of a weight, for the learners that scale their steps. The perceptron's gradient is coarse, so it moves less. */
export const SCALED_RATE = { cd: 0.1, vp: 0.03 };

export const CONVERGED = {
  /** A weight is off if its gradient passes all three: so many groundings, a Newton step of this length, and so many standard errors. */
  leastGradient: 0.15,
  step: 0.2,
  errors: 4,
  leastWorlds: 20,
  /** In nats: what the last step of pseudo-likelihood may still gain. */
  gain: 1e-3,
};

/** Bounds on the worlds drawn for one step: enough for a variance, and no more than a step is worth. */
export const SAMPLES = { least: 5, most: 400 };

/** A larger database is sampled down to this many atoms. */
export const MOST_EXAMPLE_ATOMS = 200_000;

/** Scoring samples less than `infer` does, since its errors average out over the atoms. */
export const FOLD_SCORING = { chains: 2, effort: 0.15 };

/** Expected counts match the data's to this, relative to the count or to 1 if that is more. */
export const COUNT_TOLERANCE = 1e-8;

/** Steps of Newton's method. It needs a few dozen, so this only ends a search that has stalled. */
export const MOST_NEWTON_STEPS = 500;

/** Inside the polytope Newton's steps shrink to nothing. Towards the boundary each keeps its length. */
export const BOUNDARY_STEP = 1e-3;
