// The tuning constants of rule mining.

/** AMIE's default for how often one relation may stand in a rule. */
export const MOST_RELATION_USES = 3;

/** Partial paths that are grown from each end of a fact. It bounds the work at a hub. */
export const TREE_NODES = 3000;

/** Whole paths that are taken from one fact, so that no fact outvotes the others. */
export const MEETINGS_PER_FACT = 2000;

/** Each further step multiplies a path's promise by this, since long paths meet by chance more often. */
export const LENGTH_DISCOUNT = 0.8;

/** A fact adds the chance of walking a path to this power. Below 1, so that meeting many facts counts more than meeting one surely. */
export const PROMISE_POWER = 0.3;

/** The number of different paths that may leave an entity, which sets the usual length. */
export const PATHS_FROM_AN_ENTITY = 3000;

/** Steps. Longer paths are mined only on request, since they seldom hold and nobody can read them. */
export const LONGEST_USUAL_PATH = 6;
