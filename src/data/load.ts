import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { spelled } from '../completion/review/decisions.js';
import { dataPackageOf } from '../formats/database/data-package.js';
import { schemaOf } from '../formats/database/record-view.js';
import { DEFAULT_BASE, isRdfFormat } from '../formats/fact-reader.js';
import type { LiteralStatement } from '../formats/fact-sink.js';
import { renumbered } from '../graph/dataset-split.js';
import {
  addFact,
  closeTraining,
  Dataset,
  type DatasetContent,
  emptyContent,
  type FileSummary,
  PARTS,
} from '../graph/dataset.js';
import { FactList } from '../graph/fact-list.js';
import type { Fact } from '../graph/vocabulary.js';
import { excerpt, InputError } from '../support/errors.js';
import { warnOfIdle } from '../support/idle-options.js';
import { type Options, settle } from '../support/options.js';
import { silent } from '../support/progress.js';
import { listed } from '../support/wording.js';
import { FileSink, type Loading } from './loading/file-sink.js';
import { Gatherer, sizeOf } from './loading/gather.js';
import { importedFile } from './loading/imports.js';
import { withPlainAxioms } from './loading/plain-axioms.js';
import { type Planned, planReading } from './loading/plan.js';
import { loadSummary, warnOfLookalikes } from './loading/summary.js';
import { type Credentials, INPUT } from './options.js';

export type LoadOptions = Options<typeof INPUT> & {
  /** For a SPARQL endpoint or a database server. */
  credentials?: Credentials;
};

/** A file, a folder, an archive, the URL of a SPARQL endpoint or a database, or a list of those and of facts. */
export type DataSource = string | readonly (string | Fact)[];

/** Reads facts. A folder with `train`, `valid` and `test` files is a benchmark; anything else is all training data. */
export async function load(source: DataSource, options: LoadOptions = {}): Promise<Dataset> {
  return (await readData(source, options)).dataset;
}

export interface ReadData {
  dataset: Dataset;
  /** How each table or file was read. */
  planned: Planned[];
}

/** `literals` gains every literal value as it was read, but with `skipsCells` not those of a database. A command that `isForRecords` reads as if with `--records`. */
export async function readData(
  source: DataSource,
  { credentials, isForRecords, skipsCells, ...options }: LoadOptions & { isForRecords?: boolean; skipsCells?: boolean },
  literals?: LiteralStatement[],
): Promise<ReadData> {
  const settings = { ...settle(INPUT, { ...options, records: options.records || isForRecords }), credentials };
  const progress = options.progress ?? silent;
  const items = typeof source === 'string' ? [source] : source;
  const paths = [...items, settings.train].filter((item) => typeof item === 'string');
  const given = items.filter((item) => typeof item !== 'string');
  if (paths.length + given.length === 0)
    throw new InputError('no facts were given', 'Name a file or a folder, or use --train.');
  const content = emptyContent();
  const loading: Loading = { content, settings, progress, statements: new Set(), spellings: new Map(), literals };
  const named = (['valid', 'test'] as const).flatMap((part) =>
    settings[part] === undefined ? [] : [{ part, path: settings[part] }],
  );
  const step = progress.start(
    'Loading',
    [...paths, ...named.map(({ path }) => path)].reduce((sum, path) => sum + sizeOf(path), 0),
  );
  const read: Planned[] = [];
  try {
    const gathered = new Gatherer(settings, progress, step);
    await gathered.addAll([...new Set(paths)]);
    for (const { part, path } of named) {
      gathered.inputs.splice(0, Infinity, ...gathered.inputs.filter((input) => input.part !== part));
      await gathered.add(path, part);
    }
    const { planned, mapping } = await planReading(gathered, settings, (message) => progress.warn(message));
    Object.assign(content, {
      paths: gathered.paths,
      leftOut: gathered.leftOut,
      dataPackage: mapping && dataPackageOf(mapping),
    });
    for (const part of PARTS) {
      const own = planned.filter(({ input }) => input.part === part);
      const imports: [string, string][] = [];
      for (const one of own)
        imports.push(
          ...(await readInput(
            one,
            skipsCells && one.view ? { ...loading, literals: undefined } : loading,
            part !== 'train' || own.length + given.length > 1,
          )),
        );
      read.push(...own);
      if (part !== 'train') continue;
      await readImports(imports, loading, new Gatherer(settings, progress, step));
      for (const fact of given) addFact(content.names, content.train, fact);
      if (settings.false !== undefined) await addFalseFacts(settings.false, { ...options, credentials }, content);
      closeTraining(content);
    }
  } finally {
    step.finish();
  }
  content.idSpaces = [
    ...new Set(
      read
        .flatMap(({ edges }) => edges?.spaces ?? [])
        .flatMap((space) => (space && 'name' in space ? [space.name] : [])),
    ),
  ];
  content.tables = read.flatMap(({ view }) => (view ? [schemaOf(view)] : []));
  const dataset = checked(new Dataset(withPlainAxioms(withoutStatements(loading))));
  warnOfLookalikes(dataset, progress);
  warnOfIdleReading(options, dataset, read);
  progress.tell?.(loadSummary(dataset));
  return { dataset, planned: read };
}

/** Returns its imports, each with its own name. */
async function readInput(planned: Planned, loading: Loading, mayBeEmpty: boolean): Promise<[string, string][]> {
  const { input } = planned;
  const { files, leftOut } = loading.content;
  const sink = new FileSink(input, loading);
  for (const note of input.table?.notes ?? []) sink.note(note);
  for (const warning of input.table?.warnings ?? []) sink.warn(warning);
  if ((await planned.read(files.length, sink)) === false) leftOut.push(input.file);
  else files.push({ ...sink.close(mayBeEmpty), encoding: input.encoding.name });
  return sink.imports.map((iri) => [input.file, iri]);
}

/** Follows the imports of local files to local files. Those of each join the list. */
async function readImports(
  imports: [file: string, iri: string][],
  loading: Loading,
  gathered: Gatherer,
): Promise<void> {
  const { content, settings, progress } = loading;
  const unread = new Set<string>();
  for (const [importer, iri] of imports) {
    const file = existsSync(importer) ? importedFile(importer, iri, settings.baseIri ?? DEFAULT_BASE) : undefined;
    if (file === undefined) unread.add(iri);
    if (file === undefined || content.paths.some((own) => resolve(own) === resolve(file))) continue;
    content.paths.push(file);
    await gathered.add(file);
    for (const input of gathered.inputs.splice(0))
      if (input.statements) imports.push(...(await readInput({ input, read: input.statements }, loading, true)));
  }
  // An ontology that says something of itself has been read under some other name.
  const described = new Set<string>();
  if (unread.size > 0)
    content.train.forEach(
      (head) => unread.has(content.names.entities.name(head)) && described.add(content.names.entities.name(head)),
    );
  const missing = [...unread].filter((iri) => !described.has(iri));
  if (missing.length > 0)
    progress.warn(
      `These imports are no local files, and are not fetched: ${listed(missing)}. To use them, download them and name them too.`,
    );
}

/** A node may be described before it turns out to stand for a statement, so this waits until all is read. */
function withoutStatements({ content, statements, literals }: Loading): DatasetContent {
  if (statements.size === 0) return content;
  const ids = new Set(Array.from(statements, (name) => content.names.entities.find(name)));
  const [train, valid, test] = PARTS.map((part) =>
    content[part].filter((head, _relation, tail) => !ids.has(head) && !ids.has(tail)),
  );
  if (literals)
    for (const kept of literals.splice(0).filter(([subject]) => !statements.has(subject))) literals.push(kept);
  return renumbered({
    ...content,
    train,
    valid,
    test,
    attributes: content.attributes.without((name) => statements.has(name)),
  });
}

/** A false fact about a name that the data lacks would rule nothing out, and is most likely a slip. */
async function addFalseFacts(file: string, options: LoadOptions, content: DatasetContent): Promise<void> {
  const { names } = content;
  const unknown = new Set<string>();
  const facts = (await loadFalseFacts(file, options, content.files)).map((fact) => spelled(names, fact, unknown));
  for (const fact of facts) addFact(names, content.falseFacts, fact);
  content.paths.push(file);
  if (unknown.size > 0)
    options.progress?.warn(
      `${file}: the data has no ${listed([...unknown].map((name) => excerpt(name)))}. Check the spelling.`,
    );
}

/** Every fact of a file, whether or not it is marked with `!`; but where a column gives verdicts, only the rejected ones. Its summary is added to `summaries`. */
export async function loadFalseFacts(
  file: string,
  options: LoadOptions,
  summaries: FileSummary[] = [],
): Promise<Fact[]> {
  const { progress = silent } = options;
  const alone = {
    ...options,
    train: undefined,
    valid: undefined,
    test: undefined,
    false: undefined,
    records: undefined,
    tables: undefined,
    skipTables: undefined,
    graph: undefined,
    construct: undefined,
  };
  const { names, train, falseFacts, files } = (
    await load(file, {
      ...alone,
      minFactConfidence: 0,
      progress: { ...silent, warn: (message) => progress.warn(message) },
    })
  ).content;
  const facts: Fact[] = [];
  const hasVerdicts = files.some((summary) => summary.hasVerdicts);
  (hasVerdicts ? falseFacts : FactList.concat(train, falseFacts)).forEach((head, relation, tail) =>
    facts.push(names.fact(head, relation, tail)),
  );
  summaries.push(
    ...files.map((summary) => ({
      ...summary,
      facts: 0,
      falseFacts: (hasVerdicts ? 0 : summary.facts) + summary.falseFacts,
    })),
  );
  return facts;
}

function checked(dataset: Dataset): Dataset {
  const { train, falseFacts, names } = dataset.content;
  if (train.size + falseFacts.size === 0)
    throw new InputError('no facts in these files', 'Check that they are the right ones.');
  falseFacts.forEach((head, relation, tail) => {
    if (!dataset.graph(names, 'train').has(head, relation, tail)) return;
    const file = dataset.files.find((summary) => summary.falseFacts > 0)?.file;
    const fact = Object.values(names.fact(head, relation, tail)).join(' ');
    throw new InputError(`"${fact}" is given as both true and false`, 'Remove one of the two rows.', { file });
  });
  return dataset;
}

function warnOfIdleReading(given: LoadOptions, { files, content }: Dataset, read: Planned[]): void {
  const rdf = files.filter(({ format }) => isRdfFormat(format)).length;
  const tests = new Set(files.filter(({ part }) => part === 'test').map(({ file }) => dirname(file)));
  if (tests.size > 1)
    given.progress?.warn(
      `${listed([...tests])} are benchmarks of their own, and are merged into one here. "lacuna benchmark" measures each by itself.`,
    );
  if (content.confidences.size === 0 && !files.some(({ setAside }) => setAside) && given.minFactConfidence)
    warnOfIdle(given, ['minFactConfidence'], 'no fact has a confidence');
  if (rdf === 0) warnOfIdle(given, ['baseIri'], 'no file is RDF');
  if (rdf === 0 && given.literals && ![...content.names.entities].some((name) => name.startsWith('"')))
    warnOfIdle(given, ['literals'], 'the data has no literal values');
  if (rdf === files.length)
    warnOfIdle(given, ['columns', 'separator', 'header', 'wide', 'records'], 'no file is a table');
  if (!files.some(({ notes }) => notes.some((note) => note.startsWith('every row is of'))))
    warnOfIdle(given, ['relationName'], 'no table lacks a column of relations');
  if (!read.some(({ input }) => input.table?.isExact))
    warnOfIdle(given, ['tables', 'skipTables'], 'DATA is no database');
  if (!files.some(({ format }) => format === 'SPARQL'))
    warnOfIdle(given, ['graph', 'construct'], 'DATA is no SPARQL endpoint');
}
