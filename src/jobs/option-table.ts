// Every option, declared once. Flags, validation, `--help` and docs/commands.md all come from here.

interface Described {
  help: string;
  /** What an option with no fixed default does when it is not given. */
  otherwise?: string;
}

export type OptionSpec = Described &
  (
    | { type: 'integer' | 'number'; default?: number; min: number; max?: number }
    | { type: 'choice'; choices: readonly string[]; default?: string }
    | { type: 'flag'; default?: boolean }
    | { type: 'text' | 'file' | 'list'; default?: undefined }
  );

type Group = Record<string, OptionSpec>;

export const COMMON = {
  seed: { type: 'integer', default: 1, min: 0, help: 'Seed of every random choice' },
  threads: {
    type: 'integer',
    min: 1,
    max: 256,
    otherwise: 'all cores',
    help: 'Threads to use; results are the same for any number',
  },
} as const satisfies Group;

export const SPREADING = {
  redis: { type: 'text', help: 'URL of a Redis server, through which tasks go to "lacuna worker" processes' },
  redisWait: { type: 'number', default: 60, min: 2, help: 'Seconds to wait for a worker, or for Redis to come back' },
  checkpoint: {
    type: 'file',
    otherwise: 'in or beside --out',
    help: 'File that holds the finished tasks until the work is done',
  },
  resume: { type: 'flag', default: false, help: 'Go on from the tasks that an interrupted command finished' },
} as const satisfies Group;

export const INPUT = {
  train: { type: 'file', help: 'Training facts, in place of DATA' },
  valid: { type: 'file', help: 'Validation facts' },
  test: { type: 'file', help: 'Test facts' },
  false: { type: 'file', help: 'Facts that are known to be false' },
  columns: {
    type: 'list',
    otherwise: 'from the header, else head,relation,tail',
    help: "Each column's role (relation,head,tail,skip), or the headings of the head, relation and tail columns",
  },
  separator: {
    type: 'choice',
    choices: ['tab', 'comma', 'semicolon', 'pipe', 'space'],
    otherwise: 'detected',
    help: 'What parts the cells of a table',
  },
  header: { type: 'choice', choices: ['auto', 'yes', 'no'], default: 'auto', help: 'Whether a table has a header' },
  encoding: { type: 'text', otherwise: 'detected', help: 'Text encoding, such as windows-1250 or shift_jis' },
  baseIri: { type: 'text', otherwise: 'file:///', help: 'What relative IRIs are resolved against' },
  literals: { type: 'flag', default: false, help: 'Treat RDF literals as entities' },
  skipBadLines: { type: 'flag', default: false, help: 'Leave out lines that cannot be read, with a warning' },
} as const satisfies Group;

const HELD_OUT_SHARE = { type: 'number', min: 0, max: 0.45, otherwise: '0.1, but at most 20,000 facts' } as const;

export const SPLITTING = {
  validShare: { ...HELD_OUT_SHARE, help: 'Share of the facts held out for validation' },
  testShare: { ...HELD_OUT_SHARE, help: 'Share of the facts held out for testing' },
} as const satisfies Group;

export const MINING = {
  maxAtoms: { type: 'integer', default: 3, min: 2, max: 4, help: 'Most atoms in a closed rule, the head included' },
  minHeadCoverage: {
    type: 'number',
    default: 0.01,
    min: 0,
    max: 1,
    help: "Least share of the head relation's facts that a rule must yield",
  },
  minSupport: { type: 'integer', default: 1, min: 1, help: 'Least number of facts that a rule must yield' },
  minPcaConfidence: { type: 'number', default: 0.1, min: 0, max: 1, help: 'Least PCA confidence' },
  minConfidence: { type: 'number', default: 0, min: 0, max: 1, help: 'Least standard confidence' },
  minRelationSize: { type: 'integer', default: 100, min: 1, help: 'Least number of facts in a head relation' },
  constants: { type: 'flag', default: false, help: 'Also mine closed rules that name entities' },
  skyline: { type: 'flag', default: false, help: 'Drop a rule that is no more confident than a shorter one within it' },
} as const satisfies Group;

export const DESCENT = {
  optimizer: {
    type: 'choice',
    choices: ['adagrad', 'adam'],
    default: 'adagrad',
    help: 'How gradient steps are scaled',
  },
  learningRate: { type: 'number', min: 1e-9, max: 100, otherwise: '0.1; 0.005 for Adam', help: 'Step size' },
  epochs: {
    type: 'integer',
    min: 1,
    max: 100_000,
    otherwise: 'by model and method',
    help: 'Passes over the training examples',
  },
  priorVariance: {
    type: 'number',
    min: 1e-9,
    otherwise: '0.03; for Markov logic 100, or 1 for a + formula',
    help: 'Variance of the Gaussian prior on each weight',
  },
} as const satisfies Group;

export const PROBABILITY = {
  completeness: {
    type: 'number',
    min: 0.01,
    max: 1,
    otherwise: 'estimated; 0.9 for --method pu',
    help: 'Share of the true facts that the data records',
  },
} as const satisfies Group;

export const LEARNING = {
  preset: {
    type: 'choice',
    choices: ['ranking', 'mln4kb'],
    otherwise: 'ranking, unless a rule or flag needs mln4kb',
    help: 'Which model to learn',
  },
  method: {
    type: 'choice',
    choices: ['pll', 'pu', 'vp', 'cd', 'dn', 'scg', 'pscg', 'lifted'],
    otherwise: 'pll for rules on a graph; for a program, chosen and explained',
    help: 'How to learn Markov logic weights (docs/learners.md)',
  },
  ...DESCENT,
  negativeSamples: {
    type: 'integer',
    default: 4,
    min: 1,
    max: 1000,
    help: 'Absent atoms drawn for each fact (mln4kb)',
  },
  ...PROBABILITY,
} as const satisfies Group;

export const RANKING = {
  pathLength: {
    type: 'integer',
    min: 1,
    max: 8,
    otherwise: '2 to 6, by how fast paths multiply',
    help: 'Most steps in a mined path',
  },
  paths: { type: 'integer', default: 250, min: 1, max: 20_000, help: 'Most paths for each direction of a relation' },
  pathWork: { type: 'integer', default: 10_000, min: 100, help: "Edges that a query's paths may visit, on average" },
  queries: {
    type: 'integer',
    default: 2000,
    min: 1,
    max: 100_000,
    help: 'Most training queries for each direction of a relation',
  },
  linkedRate: {
    type: 'number',
    min: 0,
    max: 1,
    otherwise: 'from the validation facts, else 1',
    help: 'Rate at which to train on facts whose ends another fact joins too',
  },
  constantRules: { type: 'flag', default: true, help: 'Count rules that name an entity, as each query needs them' },
} as const satisfies Group;

export const SEARCH = {
  query: {
    type: 'list',
    otherwise: 'all',
    help: 'The predicates to infer or learn; for infer, also atoms or a file of them',
  },
  closed: { type: 'list', help: 'Relations whose unlisted atoms are false' },
  info: { type: 'file', help: 'An MLN4KB info.txt that marks relations open or closed' },
  flips: { type: 'integer', min: 0, otherwise: 'from the size of the problem', help: 'Most flips in each try' },
  noise: { type: 'number', default: 0.1, min: 0, max: 1, help: 'Chance of a random flip in place of the greedy one' },
  restarts: { type: 'integer', default: 0, min: 0, max: 1_000_000, help: 'Further tries from the start' },
  maxFactsPerRelation: {
    type: 'integer',
    min: 0,
    otherwise: 'no cap',
    help: 'Cap on the true facts of a relation, evidence included',
  },
  maxMemory: { type: 'number', default: 2048, min: 0.001, max: 16_384, help: 'Megabytes that the search may hold' },
  timeLimit: {
    type: 'number',
    min: 0,
    otherwise: 'none',
    help: 'Seconds of search; makes the result depend on the machine',
  },
} as const satisfies Group;

export const INFERENCE = {
  task: {
    type: 'choice',
    choices: ['map', 'marginal'],
    otherwise: 'map, unless the method samples',
    help: 'What to infer',
  },
  method: {
    type: 'choice',
    choices: ['walksat', 'gibbs', 'mcsat', 'exact', 'lifted'],
    otherwise: 'chosen and explained',
    help: 'How to infer it',
  },
} as const satisfies Group;

export const SAMPLING = {
  samples: {
    type: 'integer',
    min: 1,
    otherwise: 'from the size of the problem',
    help: 'Sweeps over all open atoms: in each chain, or in each step of learning',
  },
  chains: { type: 'integer', default: 4, min: 1, max: 256, help: 'Independent chains' },
} as const satisfies Group;

export const PLANNING = {
  engine: {
    type: 'choice',
    choices: ['sparse', 'junction-tree', 'ground'],
    otherwise: 'chosen and explained',
    help: 'How groundings are handled',
  },
  iBound: {
    type: 'integer',
    min: 1,
    max: 64,
    otherwise: 'exact counts',
    help: 'Count approximately where a cluster would have more variables than this',
  },
} as const satisfies Group;

export const PROGRAM_LEARNING = {
  perWeightRates: {
    type: 'flag',
    default: false,
    help: "For vp and cd: divide each weight's rate by its formula's true groundings",
  },
  unitClauses: {
    type: 'flag',
    default: false,
    help: 'Add a unit formula for each query predicate, to learn how common it is',
  },
  listedOnly: {
    type: 'flag',
    otherwise: 'only for a folder with facts and queries',
    help: 'Take only the query atoms that are listed, as true or false, for examples',
  },
} as const satisfies Group;

export const COUNTING = {
  partition: { type: 'flag', default: false, help: 'Also give log Z, over all worlds of the domain' },
  modelCounts: {
    type: 'flag',
    default: false,
    help: 'Also give the number of worlds for each vector of counts (small domains)',
  },
} as const satisfies Group;

export const EVALUATION = {
  split: { type: 'choice', choices: ['test', 'valid'], default: 'test', help: 'Which facts to rank' },
  ties: {
    type: 'choice',
    choices: ['mean', 'random', 'worst', 'best'],
    default: 'mean',
    help: 'The rank of an answer that ties',
  },
} as const satisfies Group;

export const RUNNING = {
  rules: { type: 'file', help: 'Rules to weigh, in place of mining' },
  constraints: { type: 'file', help: 'Hard and soft rules that new facts must respect' },
  skip: { type: 'choice', choices: ['complete'], help: 'A step to leave out' },
  rankings: { type: 'file', help: "Write each query's best 100 candidates here, in AnyBURL's format" },
} as const satisfies Group;

export const FILES = {
  model: { type: 'file', help: 'Model folder' },
  optionalModel: { type: 'file', otherwise: 'one is learned', help: 'Model folder' },
  settings: { type: 'file', help: 'A JSON file of options, as tune writes it; flags override it' },
} as const satisfies Group;

export const COMPLETING = {
  minProbability: { type: 'number', default: 0.5, min: 0, max: 1, help: 'Least probability of a new fact' },
  top: { type: 'integer', min: 1, otherwise: 'all', help: 'Keep only this many new facts, the most probable' },
  relation: { type: 'list', otherwise: 'all', help: 'The only relations to complete' },
  patience: {
    type: 'integer',
    default: 300,
    min: 1,
    help: 'Queries of one kind that may give nothing before the rest are passed over',
  },
  reasons: { type: 'flag', default: false, help: 'Give the main reason for each fact' },
  entailed: {
    type: 'flag',
    default: true,
    help: 'Include facts that hard constraints entail; --no-entailed leaves them out',
  },
} as const satisfies Group;

export const CONSTRAINING = {
  schema: {
    type: 'flag',
    default: true,
    help: "Take the data's RDFS and OWL statements as constraints; --no-schema does not",
  },
} as const satisfies Group;

export const PREDICTING = {
  top: { type: 'integer', default: 10, min: 1, help: 'How many answers to give' },
  reasons: COMPLETING.reasons,
} as const satisfies Group;

export const AUDITING = {
  top: { type: 'integer', default: 20, min: 1, help: 'How many facts to list' },
  relation: { type: 'list', otherwise: 'all with 10 facts or more', help: 'The only relations to check' },
} as const satisfies Group;

export const TUNING = {
  trials: { type: 'integer', default: 12, min: 1, max: 1000, help: 'Most models to learn' },
} as const satisfies Group;

export const GENERATING = {
  entities: {
    type: 'integer',
    min: 12,
    max: 2_000_000,
    otherwise: '1000',
    help: 'How many entities to make, for company and kinship',
  },
  facts: { type: 'integer', min: 1000, max: 1e9, otherwise: '100000', help: 'How many facts to make, for scale' },
  drop: {
    type: 'number',
    min: 0,
    max: 0.95,
    otherwise: '0 for kinship, 0.15 for company, 0.1 for scale',
    help: 'Share of the true facts to leave out',
  },
} as const satisfies Group;

export const DOWNLOADING = {
  cache: { type: 'file', otherwise: '~/.cache/lacuna', help: 'Folder for downloads' },
  mirror: { type: 'text', otherwise: 'GitHub', help: 'URL of a server with files at REPOSITORY/COMMIT/PATH' },
} as const satisfies Group;
