// The tuning constants of matching.

export const TEXTS = {
  /** Characters in an average value, beyond which a field is prose. Only its words are compared. */
  longestShort: 110,
  /** Characters in a piece of a text. */
  piece: 4,
  /** Records beyond which neighbours are sought by words alone, and by fewer of them. */
  manyRecords: 50_000,
  /** Characters up to which two texts are also compared by their edit distance. */
  longestEdited: 40,
  /** Records that have a word, from which it is no misspelling. */
  commonWord: 4,
  /** Records whose tokens a thread keeps at hand. */
  keptRecords: 12_000,
  /** Among many, a record seldom comes up again, and it is cheaper to let them go while they are young. */
  keptOfMany: 300,
  /** The fields that are compared one by one: those that tell records apart best. */
  mostFields: 16,
};

export const NEIGHBOURS = {
  /** For each record, among few records and among many. */
  count: [10, 3],
  /** Entries of the index that are read for it, from its rarest tokens on. */
  work: [1500, 120],
  /** A neighbour's least share of the record's own weight in those tokens. */
  leastShare: [0.03, 0.3],
  /** Records in one task, and the most tasks. */
  taskRecords: 1500,
  mostTasks: 8,
};

export const PAIRING = {
  /** Rows that are read to tell which fields of two sources hold the same. */
  sample: 3000,
  /** The least cosine between their words, and what a common name adds to it. */
  leastCosine: 0.1,
  sameName: 0.3,
};

export const LEARNING = {
  /** Rounds in which the sure pairs become the next seeds. */
  rounds: 3,
  /** Examples of each kind, and how many seeds one verdict counts as. */
  examples: 3000,
  verdictWeight: 3,
  /** The seeds are easy pairs, and any weights would tell those. So the weights stay near their first values. */
  ridge: 1,
  /** How far verdicts may move a weight: the precision of its prior. */
  verdictPrecision: 0.3,
};

export const LINKING = {
  /** A seed's least cosine, and its lead over either record's next best. */
  seedCosine: 0.4,
  seedLead: 0.15,
  /** Rivals that a seed is told from. */
  rivals: 5,
  /** The weights are fitted to pairs that they chose themselves, and so are too sure. This is the share of a score that counts. */
  temper: 0.75,
  /** The highest log odds that a record has a partner, before it is looked at. */
  highestPrior: 1,
  /** Rounds of belief propagation. */
  steps: 15,
  /** The share of the records with a close partner that have a second one, from which a source is taken to repeat its records. */
  repeating: 0.35,
  closeCosine: 0.6,
  /** The pairs of one group, beyond which each record is paired with the other source's first alone. */
  mostPairs: 2500,
};

export const GROUPING = {
  /** The weighted share in which a seed's records agree, and below which two neighbours are taken to be different things. */
  seedAgreement: 0.8,
  strangerAgreement: 0.35,
  /** The share from which two records look alike. */
  alikeAgreement: 0.6,
  /** With the first weights, two records that agree by about a half are even odds. */
  intercept: -6,
  /** Log odds: from which a pair is a seed of the next round, and the most of a pair that differs as different things do. */
  sureOdds: 2,
  doubtedOdds: -1.5,
  /** What a seed's records share must be this many times what singles out one record. */
  seedInformation: 1.5,
  /** Look-alikes are like things, and not one, where fewer are free of clashes than this share of what independent slips would leave. */
  leastClean: 0.2,
  /** A field that clashes in this share of the look-alikes tells entries apart, and perhaps not things. */
  alwaysDiffers: 0.9,
  /** So many such fields may say when or under which number a thing was entered. */
  mostStamps: 2,
  /** The share of the records that have a look-alike, beyond which even one such field makes them events. */
  mostRepeated: 0.3,
  /** Cohen's kappa, below which records agree in a field by chance. */
  leastKappa: 0.2,
  /** Pairs that are compared to tell whether two groups are one. */
  linkagePairs: 12,
};
