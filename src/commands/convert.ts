import { basename } from 'node:path';
import { type DataSource, type LoadOptions, readData } from '../data/load.js';
import { INPUT } from '../data/options.js';
import { falseRows } from '../data/saved-files.js';
import { DATA_PACKAGE } from '../formats/database/data-package.js';
import type { LiteralStatement } from '../formats/fact-sink.js';
import { checkNamesFit, checkWriting, factFile, WRITING, writingOf, writtenFormat } from '../formats/fact-writer.js';
import { checkOutputs, jsonFile, writeFiles } from '../formats/output.js';
import { RDF_ENDINGS } from '../formats/rdf/rdf-writer.js';
import type { WrittenFact } from '../formats/written-fact.js';
import { type Dataset, PARTS } from '../graph/dataset.js';
import { FactMap } from '../graph/fact-map.js';
import { Display } from '../rules/display.js';
import { InputError } from '../support/errors.js';
import type { Options } from '../support/options.js';
import { counted } from '../support/wording.js';

export const CONVERT_OPTIONS = { ...WRITING, ...INPUT };
export type ConvertOptions = Options<typeof WRITING> & LoadOptions;

/** Writes what `load` reads, in the format that the file's ending names. RDF holds the literal values too. */
export async function convert(
  source: DataSource,
  file: string,
  { intoGraph, labels, ...options }: ConvertOptions = {},
): Promise<Dataset> {
  const isMapping = basename(file) === DATA_PACKAGE;
  if (!isMapping) checkWriting(file, { intoGraph, labels });
  checkOutputs([file], []);
  const format = isMapping ? '' : writtenFormat(file);
  const values: LiteralStatement[] | undefined = RDF_ENDINGS.includes(format) ? [] : undefined;
  const { dataset } = await readData(source, options, values);
  const { paths, dataPackage, falseFacts, attributes } = dataset.content;
  checkOutputs([file], paths);
  checkNamesFit(file, dataset.content.names);
  const warn = (message: string): void => options.progress?.warn(`${file} ${message}`);
  if (isMapping) {
    if (!dataPackage)
      throw new InputError(
        "the data is not a database's tables, so it has no mapping",
        'Name a folder of tables that have keys.',
      );
    await writeFiles(jsonFile(file, dataPackage));
    return dataset;
  }
  const holdsFalse = !values && format !== 'neo4j.csv';
  if (dataset.hasHeldOut) warn('holds the training, validation and test facts together.');
  const { confidences, setAside } = dataset.content;
  if (confidences.size + setAside.size > 0)
    warn(
      `has no place for confidences${setAside.size > 0 ? `, and lacks the ${counted(setAside.size, 'fact')} set aside for theirs` : ''}.`,
    );
  if (!holdsFalse && falseFacts.size > 0) warn(`has no place for ${counted(falseFacts.size, 'false fact')}.`);
  if (!values && attributes.texts.length > 0)
    warn(`has no place for ${counted(attributes.texts.length, 'literal value')}. An RDF file has.`);
  function* facts(): Iterable<WrittenFact> {
    const seen = new FactMap<true>();
    const { names } = dataset.content;
    for (const part of PARTS)
      for (let [own, i] = [dataset.content[part], 0]; i < own.size; i++) {
        const ids = [own.head(i), own.relation(i), own.tail(i)] as const;
        if (seen.get(...ids)) continue;
        seen.set(...ids, true);
        yield names.fact(...ids);
      }
    if (holdsFalse)
      for (const fact of falseRows(dataset))
        yield format === 'db' ? { ...fact, relation: fact.relation.slice(1), probability: 0 } : fact;
  }
  const labelOf = labels ? new Display(dataset).label : undefined;
  await writeFiles(
    factFile(file, facts(), {
      table: 'facts',
      ...writingOf(dataset),
      literals: options.literals,
      values,
      intoGraph,
      labelOf,
    }),
  );
  return dataset;
}
