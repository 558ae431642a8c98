// The tuning constants of the MLN4KB pipeline. What a user may set is in options.ts.

/** Facts that become examples, which bounds the memory on a large graph. Every relation is sampled at the same rate. */
export const MOST_EXAMPLE_FACTS = 200_000;

/** Atoms in one gradient step. Few, so that a rare rule still takes several steps in an epoch. */
export const BATCH_ATOMS = 16;

/** Without `query`, the perceptron has no labels to hide but a share of every relation. */
export const HIDDEN_SHARE = 0.2;

/** The share of a full search's budget that one step of the perceptron gets, since it searches in every epoch. */
export const PERCEPTRON_EFFORT = 0.05;

/** Draws of an absent atom before giving up, in a relation that is nearly full. */
export const NEGATIVE_DRAWS = 10;

/** For one relation: the rows of joins spent on finding false conclusions, and how many each clause gets at least. */
export const CONCLUSIONS = { work: 2_000_000, fewest: 8 };
