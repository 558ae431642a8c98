import type { OptionGroup, Settings } from '../support/options.js';

export const INPUT = {
  train: { type: 'file', help: 'Training facts, in place of DATA' },
  valid: { type: 'file', help: 'Validation facts' },
  test: { type: 'file', help: 'Test facts' },
  false: { type: 'file', help: 'Facts that are known to be false' },
  columns: {
    type: 'list',
    otherwise: 'from the header, else head,relation,tail',
    help: "Each column's role (relation,head,tail,confidence,skip), or the headings of the head, relation and tail columns",
  },
  separator: {
    type: 'choice',
    choices: ['tab', 'comma', 'semicolon', 'pipe', 'space'],
    otherwise: 'detected',
    help: 'What parts the cells of a table',
  },
  header: { type: 'choice', choices: ['auto', 'yes', 'no'], default: 'auto', help: 'Whether a table has a header' },
  relationName: {
    type: 'text',
    otherwise: "the file's name",
    help: 'The relation of an edge list that has no column for it',
  },
  wide: {
    type: 'flag',
    default: false,
    help: 'Each row is an entity, named in the first column, and each other column a relation',
  },
  records: {
    type: 'flag',
    default: false,
    help: 'Each row of a table with a header is a record, even where its headings might be those of facts',
  },
  tables: {
    type: 'list',
    otherwise: 'all',
    help: "The only tables of a database to read, by name or by a pattern such as 'dcim_*'",
  },
  skipTables: { type: 'list', help: 'Tables of a database to leave out, by name or by a pattern' },
  graph: { type: 'list', otherwise: 'its default graph', help: 'The named graphs to read from a SPARQL endpoint' },
  construct: {
    type: 'text',
    help: 'A CONSTRUCT query, or a file with one, that selects what to read from a SPARQL endpoint',
  },
  encoding: { type: 'text', otherwise: 'detected', help: 'Text encoding, such as windows-1250 or shift_jis' },
  baseIri: { type: 'text', otherwise: 'file:///', help: 'What relative IRIs are resolved against' },
  literals: { type: 'flag', default: false, help: 'Treat RDF literals as entities' },
  minFactConfidence: {
    type: 'number',
    default: 0.5,
    min: 0,
    max: 1,
    alias: 'minConfidence',
    help: 'A fact with a lower confidence is no evidence, but a candidate',
  },
  skipBadLines: { type: 'flag', default: false, help: 'Leave out lines that cannot be read, with a warning' },
} as const satisfies OptionGroup;

export const GENERATING = {
  entities: {
    type: 'integer',
    min: 12,
    max: 2_000_000,
    otherwise: '1000',
    help: 'How many entities to make, for company and kinship, or customers for shop',
  },
  facts: { type: 'integer', min: 1000, max: 1e9, otherwise: '100000', help: 'How many facts to make, for scale' },
  drop: {
    type: 'number',
    min: 0,
    max: 0.95,
    otherwise: '0 for kinship, 0.15 for company, 0.04 for shop, 0.1 for scale',
    help: 'Share of the true facts to leave out',
  },
} as const satisfies OptionGroup;

export const DOWNLOADING = {
  cache: { type: 'file', otherwise: '~/.cache/lacuna', help: 'Folder for downloads' },
  mirror: { type: 'text', otherwise: 'GitHub', help: 'URL of a server with files at REPOSITORY/COMMIT/PATH' },
} as const satisfies OptionGroup;

/** A user and a password for basic authentication, or a bearer token. */
export interface Credentials {
  user?: string;
  password?: string;
  token?: string;
  /** For a database whose URL has none. */
  databasePassword?: string;
}

export type LoadSettings = Settings<typeof INPUT> & { credentials?: Credentials };
