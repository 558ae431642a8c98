// The features of a candidate under the default model, and where each one's weight sits (docs/ranking.md).

/** The kinds of rule whose confidences are summarised. */
export const enum Family {
  /** The rules of `rules.txt`. */
  Listed,
  /** r(x, answer) <= b(x, e): entities that share an edge with the query's entity have this answer. */
  Peer,
  /** r(source, y) <= b(y, e): the known answers share an edge with this candidate. */
  Sibling,
}

const FAMILY_NAMES = ['listed', 'peer', 'sibling'] as const;
/** A family's summary of a candidate: its three highest confidences, then the root of their sum over all its rules. */
const SUMMARY_NAMES = ['first', 'second', 'third', 'sum'] as const;
/** An enum, since the compiler writes its numbers into the inner loops, where an imported constant is fetched each time. */
export const enum Summary {
  Sum = 3,
  PerFamily,
  PerCandidate = 3 * PerFamily,
}

/** Summary `i` has the features `2i` (plain) and `2i + 1` (on a log scale). The rest of the common features follow. */
export const enum Common {
  /** The candidate is the query's own entity, which then has no other prior. */
  Self = 2 * Summary.PerCandidate,
  /** Some fact already joins it to the query's entity. */
  Linked,
  HasOne,
  HasSeveral,
  LogUses,
  LogDegree,
  Count,
}

/** The features that every relation has, whose weights are learned around one shared value. */
export const COMMON_NAMES: readonly string[] = [
  ...FAMILY_NAMES.flatMap((family) => SUMMARY_NAMES.flatMap((name) => [`${family}.${name}`, `${family}.${name}.log`])),
  ...['self', 'linked', 'hasOne', 'hasSeveral', 'logUses', 'logDegree'],
];

/** After the common features come the roles: "the candidate has an edge of this directed relation". */
export function roleKey(directed: number): number {
  return Common.Count + directed;
}

/** The positions of the rules' weights, which come last. */
export class FeatureLayout {
  constructor(private readonly relationCount: number) {}

  /** The weight on a listed rule's firing. The next one is on the log of its count. */
  rule(index: number): number {
    return roleKey(2 * this.relationCount) + 2 * index;
  }
}

const LOG_FLOOR = 1e-3;
const DROPPED_BITS = 15;
const LOG_SCALE = ((): Float32Array => {
  const middles = new Int32Array(2 ** (31 - DROPPED_BITS)).map((_, i) => i && (2 * i + 1) << (DROPPED_BITS - 1));
  return new Float32Array(middles.buffer).map((value) => Math.log1p(value / LOG_FLOOR) / 4);
})();

/** log(1 + c / 0.001) / 4, from the bits of c as a 32-bit float, to 8 bits of its mantissa. */
export function logScale(bits: number): number {
  return LOG_SCALE[bits >> DROPPED_BITS];
}

const SMALL_LOGS = new Float32Array(4096).map((_, count) => Math.log(count));

export function logCount(count: number): number {
  return count < SMALL_LOGS.length ? SMALL_LOGS[count] : Math.log(count);
}
