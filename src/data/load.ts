import { isRdfFormat, readFacts } from '../formats/fact-reader.js';
import type { FactSink, Literal } from '../formats/fact-sink.js';
import {
  addFact,
  closeTraining,
  Dataset,
  type DatasetContent,
  emptyContent,
  type FileSummary,
  type Part,
  PARTS,
} from '../graph/dataset.js';
import { FactList } from '../graph/fact-list.js';
import type { Fact } from '../graph/vocabulary.js';
import { describePosition, InputError } from '../support/errors.js';
import { type GivenOptions, warnOfIdle } from '../support/idle-options.js';
import { type Options, type Settings, settle } from '../support/options.js';
import { type Progress, silent } from '../support/progress.js';
import { counted } from '../support/wording.js';
import { dataFiles, statOf } from './data-files.js';
import { INPUT } from './options.js';

export type LoadOptions = Options<typeof INPUT>;

/** A file, a folder, or a list of files, folders and facts. */
export type DataSource = string | readonly (string | Fact)[];

const LABELS = [
  'http://www.w3.org/2000/01/rdf-schema#label',
  'http://www.w3.org/2004/02/skos/core#prefLabel',
  'http://xmlns.com/foaf/0.1/name',
  'http://schema.org/name',
  'https://schema.org/name',
];
const BAD_LINES_SHOWN = 3;

/** Reads facts. A folder with `train`, `valid` and `test` files is a benchmark; anything else is all training data. */
export async function load(source: DataSource, options: LoadOptions = {}): Promise<Dataset> {
  const settings = settle(INPUT, options);
  const progress = options.progress ?? silent;
  const items = typeof source === 'string' ? [source] : source;
  const files = dataFiles(
    items.filter((item) => typeof item === 'string'),
    settings,
  );
  const given = items.filter((item) => typeof item !== 'string');
  if (files.train.length + given.length === 0) {
    throw new InputError('no facts were given', 'Name a file or a folder, or use --train.');
  }
  const content = emptyContent();
  const bytes = PARTS.flatMap((part) => files[part]).reduce((sum, file) => sum + statOf(file).size, 0);
  const step = progress.start('Loading', bytes);
  try {
    for (const part of PARTS) {
      for (const file of files[part]) {
        const sink = new FileSink(file, part, content, settings, progress);
        const onEncoding = (encoding: string): void => void (sink.summary.encoding = encoding);
        const reading = { ...settings, progress: step, warn: (message: string) => progress.warn(message), onEncoding };
        sink.summary.format = await readFacts(file, content.files.length, reading, sink);
        content.files.push(sink.close(part !== 'train' || files.train.length + given.length > 1));
      }
      if (part !== 'train') continue;
      for (const fact of given) addFact(content.names, content.train, fact);
      if (settings.false !== undefined) {
        for (const fact of await loadFalseFacts(settings.false, options, content.files))
          addFact(content.names, content.falseFacts, fact);
      }
      closeTraining(content);
    }
  } finally {
    step.finish();
  }
  const dataset = checked(new Dataset(content));
  warnOfIdleReading(options, dataset);
  return dataset;
}

/** Every fact of a file, whether or not its rows are marked false. Its summary is added to `summaries`. */
export async function loadFalseFacts(
  file: string,
  options: LoadOptions,
  summaries: FileSummary[] = [],
): Promise<Fact[]> {
  const alone = { ...options, train: undefined, valid: undefined, test: undefined, false: undefined };
  const { names, train, falseFacts, files } = (await load(file, alone)).content;
  const facts: Fact[] = [];
  FactList.concat(train, falseFacts).forEach((head, relation, tail) => facts.push(names.fact(head, relation, tail)));
  summaries.push(...files.map((summary) => ({ ...summary, facts: 0, falseFacts: summary.facts + summary.falseFacts })));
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

class FileSink implements FactSink {
  readonly summary: FileSummary;

  constructor(
    file: string,
    private readonly part: Part,
    private readonly content: DatasetContent,
    private readonly settings: Settings<typeof INPUT>,
    private readonly progress: Progress,
  ) {
    this.summary = {
      file,
      part,
      format: '',
      encoding: 'utf-8',
      facts: 0,
      falseFacts: 0,
      attributes: 0,
      skippedLines: 0,
      notes: [],
    };
  }

  fact(head: string, relation: string, tail: string, isTrue: boolean): void {
    const { content, summary } = this;
    const { entities, relations } = content.names;
    if (isTrue) summary.facts++;
    else summary.falseFacts++;
    if (!isTrue && this.part !== 'train') return;
    const facts = isTrue ? content[this.part] : content.falseFacts;
    facts.add(entities.intern(head), relations.intern(relation), entities.intern(tail));
  }

  /** An English or untagged label replaces an earlier one. */
  attribute(subject: string, property: string, { value, language, datatype, term }: Literal): void {
    const { labels } = this.content;
    if (LABELS.includes(property) && (labels.get(subject) === undefined || /^(en\b|$)/i.test(language)))
      labels.set(subject, value);
    if (this.settings.literals) return this.fact(subject, property, term, true);
    this.summary.attributes++;
    if (this.part === 'train') this.content.attributes.add(subject, property, value, datatype);
  }

  prefix(prefix: string, namespace: string): void {
    const { prefixes } = this.content.names;
    if (!prefixes.has(prefix) && this.part === 'train') prefixes.set(prefix, namespace);
  }

  badLine(error: InputError): void {
    if (!this.settings.skipBadLines) throw error;
    if (++this.summary.skippedLines <= BAD_LINES_SHOWN)
      this.warn(`${describePosition(error)}skipped: ${error.problem}.`);
  }

  note(remark: string): void {
    this.summary.notes.push(remark);
  }

  warn(message: string): void {
    this.progress.warn(message);
  }

  /** A file without facts is an error, unless it is one of several. */
  close(mayBeEmpty: boolean): FileSummary {
    const { file, facts, falseFacts, attributes, skippedLines } = this.summary;
    if (skippedLines > BAD_LINES_SHOWN) this.warn(`${file}: skipped ${counted(skippedLines, 'line')} in all.`);
    if (falseFacts > 0 && this.part !== 'train')
      this.warn(`${file}: left out ${counted(falseFacts, 'false fact')}, since only true ones are ranked.`);
    if (facts + falseFacts > 0) return this.summary;
    const remedy =
      attributes > 0 ? 'It has only literal values; pass --literals to use them.' : 'Check that it is the right file.';
    if (!mayBeEmpty) throw new InputError('no facts in this file', remedy, { file });
    if (attributes === 0) this.warn(`${file}: no facts in this file.`);
    return this.summary;
  }
}

function warnOfIdleReading(given: GivenOptions, { files }: Dataset): void {
  const rdf = files.filter(({ format }) => isRdfFormat(format)).length;
  if (rdf === 0) warnOfIdle(given, ['baseIri', 'literals'], 'no file is RDF');
  if (rdf === files.length) warnOfIdle(given, ['columns', 'separator', 'header'], 'no file is a table');
}
