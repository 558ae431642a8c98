// npm run bench -- [SUITE…] [--data FOLDER] [--graphs A,B] [--tenth N] [--split valid] [--anyburl JAR] [--amie JAR]
// [--splink PYTHON] [--pykeen PYTHON] [--release BUILT_CHECKOUT] [--rounds N] [--plot FILE.svg].
// docs/measurements.md says what the folder must hold.
import { existsSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { company, completion, exports, labelled, latency, planted } from './completion.js';
import { efforts } from './efforts.js';
import { evaluators } from './evaluators.js';
import { refuse } from './harness.js';
import { cora, uwcse, webkb } from './learners.js';
import { markov } from './markov.js';
import { manyMatches, matching } from './matching.js';
import { mining } from './mining.js';
import { anyburl } from './peers.js';
import { families, joinGraphs, lifting, tuffy } from './programs.js';
import { inductive, ranking, unthinned, valuesGain } from './ranking.js';
import { agreement, real } from './real.js';
import { cells, manyCells } from './records.js';
import { longQueue, review } from './review.js';
import { growth, hub, oewn, scale } from './scale.js';
import { millionRows, ontology } from './sources.js';
import { firstChange, loading, start, threads, wait } from './speed.js';

const SUITES = {
  ranking,
  unthinned,
  inductive,
  evaluators,
  efforts,
  anyburl,
  values: valuesGain,
  threads,
  wait,
  firstChange,
  start,
  loading,
  rows: millionRows,
  ontology,
  scale,
  growth,
  oewn,
  hub,
  real,
  cells,
  manyCells,
  matching,
  manyMatches,
  agreement,
  review,
  longQueue,
  completion,
  company,
  labelled,
  exports,
  planted,
  latency,
  markov,
  mining,
  tuffy,
  families,
  joinGraphs,
  lifting,
  uwcse,
  cora,
  webkb,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    data: { type: 'string', default: '../shared/data' },
    graphs: { type: 'string' },
    tenth: { type: 'string', default: '1' },
    split: { type: 'string', default: 'test' },
    anyburl: { type: 'string' },
    amie: { type: 'string' },
    pykeen: { type: 'string' },
    splink: { type: 'string' },
    release: { type: 'string' },
    rounds: { type: 'string', default: '3' },
    plot: { type: 'string' },
  },
});

function data(path) {
  const full = join(values.data, path);
  return existsSync(full) ? full : refuse(`${full} is missing. Name the folder of benchmark data with --data.`);
}

const unknown = positionals.find((name) => !Object.hasOwn(SUITES, name));
if (unknown) refuse(`There is no suite "${unknown}". The suites are ${Object.keys(SUITES).join(', ')}.`);
console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(SUITES)) await SUITES[name](data, values);
