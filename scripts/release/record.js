// Records what a release promises: node scripts/release/record.js BUILT_CHECKOUT. The tests hold every later commit to it.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { apiLines } from './api-types.js';
import { flagLines, outputLines } from './command-line.js';

const root = resolve(process.argv[2] ?? '.');
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const folder = new URL(`../../test/fixtures/releases/${version}/`, import.meta.url);
const records = { 'api.txt': apiLines(root), 'flags.txt': await flagLines(root), 'outputs.txt': outputLines(root) };

mkdirSync(folder, { recursive: true });
// A record is written once. To change one would be to take a promise back.
for (const [name, lines] of Object.entries(records))
  writeFileSync(new URL(name, folder), `${lines.join('\n')}\n`, { flag: 'wx' });
