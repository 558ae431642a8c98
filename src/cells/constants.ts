// The tuning constants of look-ups and of the noisy channel.

/** Filled cells. A column with fewer is too small to learn from. */
export const FEWEST_FILLED = 10;

/** A column in which a smaller share of the cells repeat another's value has nothing to look up. */
export const LEAST_REPEATED = 0.2;

/** Words in an average value, from which a column that seldom repeats is called free text. */
export const PROSE_WORDS = 5;

export const KEYS = {
  /** Of one text. Later words say little more. */
  mostWords: 24,
  /** Numbers and dates are cut into this many ranges of equal size, coarse and fine. */
  ranges: [4, 16, 64],
  /** Characters at the start of a code. */
  prefixes: [2, 4],
  /** Different values that are looked at to tell what a column holds. */
  sample: 500,
  /** Different values of a column, beyond which its phrases are not counted, no text is searched for them, and their spelling is not checked. */
  mostValues: 100_000,
  /** Words of a value that another text may name. */
  longestName: 5,
  /** Values with one first word, beyond which that word names none of them. */
  namesakes: 4,
};

export const SCREENING = {
  /** Rows that are kept of a kind's groups, of one group, and that are read for one column. */
  rows: 20_000,
  groupRows: 150,
  readRows: 1500,
  /** Look-ups that a column's model may weigh, and that the model of its emptiness may. A gap that is explained by chance is lost. */
  value: { most: 12, strictness: 0.5 },
  emptiness: { most: 6, strictness: 2 },
  /** Beyond so many rows, fewer look-ups are weighed, by the square root; and none that gains less than this share of the best one's gain. */
  ampleRows: 100_000,
  leastOfBest: 0.01,
  /** Of those that read one column. */
  keptOfSource: 4,
  /** A look-up adds nothing once two kept ones tell its key for this share of the rows. */
  redundant: 0.95,
  /** The agreement from which a look-up nearly decides its column. */
  deciding: 0.85,
  /** Nats in all, below which a look-up's gain is chance. */
  leastGain: 1.5,
  /** The best look-ups by whole values, of which each two are also tried together. */
  paired: 3,
};

export const POOLING = {
  /** Rows that the overall shares count as under a key: hardly any, and several. */
  light: 0.1,
  heavy: 4,
  /** The commonest values of a key, and of the column, that are candidates, and the most candidates of a cell. */
  perKey: 4,
  candidates: 14,
  /** Rows that a column's weights are fitted on. */
  examples: 1500,
  lasso: 0.3,
  ridge: 0.3,
  /** A wide table could explain any gap away, so a look-up pays far more to speak of emptiness. */
  emptinessLasso: 3,
};

/** The odds of a value being left out, beyond which a column's gaps are taken to be meant. */
export const HIGHEST_MISSING_ODDS = 0.5;

export const CHANNEL = {
  /** Each round counts the cells as the one before believed them to be. */
  rounds: 3,
  /** Steps of EM for a column's rates, in each round. */
  steps: 12,
  /** Errors that each fault is given beforehand, and the share of the cells that it can have at most. */
  priorErrors: 0.3,
  highestRate: 0.2,
  /** How many times the floor that errors leave a value, from which the look-ups really speak for it. */
  aboveFloor: 20,
  /** The most that the rest of their rows can speak against the rows of one spelling. */
  contextNats: 25,
  /** A spelling that is less probably unreal is not weighed again, unless the table turns out to have that habit. */
  cleared: 1e-3,
  /** No further round follows one that changes the belief in a smaller share of a table's doubted cells. */
  settled: 0.02,
  /** Rows of a column that are weighed for their spelling alone. The rarest spellings come first. */
  spelledRows: 50_000,
  /** Sure misspellings of a table with one kind of edit, from which that kind is a habit there. */
  familiarEdits: 10,
  /** Doubts are no errors where this many cover this share of the rows under one value of another column. */
  systematic: { values: 4, share: 0.8 },
  /** Errors in a column are rare: their rate is drawn from Beta(1, this), and that of real variety from Beta(1, 1). */
  errorsPrior: 20,
  /** A dependency that is less believed than this gives no repairs. */
  leastTrust: 0.1,
  /** Comparisons between rows, below which a dependency may be chance. */
  fewestTrials: 12,
  /** The share of rightly written rare values that are a few letters from a common one, as Anne is from Anna. */
  variants: 0.5,
  /** Near spellings that are weighed for one value, and values that are listed under one trigram. */
  spellings: 8,
  listLength: 100,
};

export const SOURCES = {
  /** Reports of one thing, on average, and things that an average source reports. */
  fewestReports: 4,
  fewestThings: 8,
  /** Agreement between two reports beyond chance (Cohen's kappa). */
  leastAgreement: 0.3,
  /** The trust in a dependency, from which its exceptions are plain errors and no disagreement between sources. */
  mostTrust: 0.7,
  /** How many times more the sources' error rates vary than they would by chance. */
  leastSpread: 4,
  /** Sources whose errors are compared with each other's. */
  mostSources: 300,
  comparedThings: 2000,
  /** A source that agrees with another in this share, raised to this power, counts as its copy. */
  copySharpness: 4,
  /** Reports in one column that a source's record in all of them counts as. */
  priorReports: 20,
  steps: 10,
};
