// The commands that look at data, or make it.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { convert, CONVERT_OPTIONS } from '../commands/convert.js';
import { benchmarkFolder, getBenchmark } from '../commands/datasets.js';
import { generate, GENERATE_OPTIONS } from '../commands/generate.js';
import { split, SPLIT_OPTIONS } from '../commands/split.js';
import { stats } from '../commands/stats.js';
import { catalogue, findBenchmark } from '../data/catalogue.js';
import { DOWNLOADING, INPUT } from '../data/options.js';
import { saveSplit } from '../data/saved-files.js';
import { DATA_PACKAGE } from '../formats/database/data-package.js';
import { WRITING, WRITTEN } from '../formats/fact-writer.js';
import { FORCING } from '../formats/output-folder.js';
import { COMMON } from '../parallel/options.js';
import { InputError, suggestion } from '../support/errors.js';
import { pick } from '../support/options.js';
import { counted, listed, whole } from '../support/wording.js';
import { command } from './command.js';
import { cacheOf, loadData, readingOf, useProxy } from './inputs.js';
import { statsText, table } from './text.js';

export const statsCommand = command({
  name: 'stats',
  isDeterministic: true,
  operands: 'DATA',
  summary: 'Show what was read, and how',
  example: 'lacuna stats graph.ttl',
  options: { ...INPUT, ...COMMON },
  required: [],
  async run(operands, options, progress) {
    const json = stats(await loadData(operands, options, progress));
    return { json, text: statsText(json) };
  },
});

export const convertCommand = command({
  name: 'convert',
  isDeterministic: true,
  operands: 'DATA',
  summary: 'Write what was read, in any output format',
  example: 'lacuna convert tables --out graph.ttl',
  options: {
    out: {
      type: 'file',
      help: `File to write: ${WRITTEN}; or datapackage.json for the keys and links of a database's tables`,
    },
    ...CONVERT_OPTIONS,
    ...COMMON,
  },
  required: ['out'],
  async run(operands, options, progress) {
    const { out } = options;
    const { facts, entities, relations } = stats(
      await convert(operands, out, { ...pick(WRITING, options), ...(await readingOf(operands, options, progress)) }),
    );
    return {
      json: { facts, entities, relations },
      text: `Wrote ${basename(out) === DATA_PACKAGE ? 'the mapping' : counted(facts, 'fact')} to ${out}.`,
    };
  },
});

export const splitCommand = command({
  name: 'split',
  operands: 'DATA',
  summary: 'Split facts into train, valid and test, with every entity left in train',
  example: 'lacuna split graph.tsv --out benchmark',
  options: { out: { type: 'file', help: 'Folder to write to' }, ...SPLIT_OPTIONS, ...FORCING, ...INPUT },
  required: ['out'],
  async run(operands, options, progress) {
    const dataset = split(await loadData(operands, options, progress), { ...pick(SPLIT_OPTIONS, options), progress });
    await saveSplit(dataset, options.out, { force: options.force, progress });
    const { train, valid, test } = stats(dataset).parts;
    const text = `Wrote ${whole(train)} training, ${whole(valid)} validation and ${whole(test)} test facts to ${options.out}.`;
    return { json: { train, valid, test }, text };
  },
});

export const generateCommand = command({
  name: 'generate',
  operands: 'KIND',
  summary: 'Write synthetic data with a known truth; KIND is company, kinship, shop or scale',
  example: 'lacuna generate kinship --entities 5000 --out kinship',
  options: { out: { type: 'file', help: 'Folder to write to' }, ...GENERATE_OPTIONS },
  required: ['out'],
  async run(operands, { out, ...options }, progress) {
    if (operands.length !== 1) throw new InputError('generate takes one KIND', `For example: ${this.example}`);
    const json = await generate(operands[0], out, { ...options, progress });
    return { json, text: `Generated ${counted(json.facts, 'fact')}: ${listed(json.files)}.` };
  },
});

export const datasetsCommand = command({
  name: 'datasets',
  isDeterministic: true,
  operands: '[get NAME]',
  summary: 'List the public benchmarks, or download one and print its folder',
  example: 'lacuna run "$(lacuna datasets get wn18rr)" --out out',
  options: { ...DOWNLOADING, ...COMMON },
  required: [],
  async run([action = 'list', ...names], options, progress) {
    const cache = cacheOf(options);
    if (action === 'get' && names.length === 1) {
      await useProxy();
      const json = await getBenchmark(findBenchmark(names[0]), { cache, mirror: options.mirror, progress });
      return { json, text: json.folder };
    }
    if (action !== 'list' || names.length > 0) {
      const hint = action === 'get' ? '' : suggestion(action, ['get']);
      throw new InputError(
        `cannot do "datasets ${[action, ...names].join(' ')}"`,
        `${hint}Write "lacuna datasets" or "lacuna datasets get NAME".`,
      );
    }
    const datasets = catalogue().map((benchmark) => {
      const { name, description, repository, files } = benchmark;
      const folder = benchmarkFolder(benchmark, cache);
      return {
        name,
        description,
        repository,
        folder,
        cached: Object.keys(files).every((file) => existsSync(join(folder, file))),
      };
    });
    const rows = datasets.map(({ name, description, cached }) => [name, cached ? 'yes' : 'no', description]);
    return { json: { datasets }, text: table([['name', 'cached', 'what'], ...rows]) };
  },
});
