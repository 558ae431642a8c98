// Runs the shell blocks of each tutorial, as a reader would in a checkout.
import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { COMMAND, folderOf, inProject } from '../helpers/environment.js';

function follow(page) {
  const [text, cwd] = [readFileSync(inProject(`docs/${page}`), 'utf8'), folderOf()];
  symlinkSync(inProject('datasets'), join(cwd, 'datasets'));
  const blocks = Array.from(text.matchAll(/^```sh\n([^]*?)^```/gm), ([, block]) => block);
  const script = ['lacuna() { "$NODE" "$LACUNA" "$@"; }', ...blocks].join('\n');
  const env = { ...process.env, NODE: process.execPath, LACUNA: COMMAND };
  const { status, stdout, stderr } = spawnSync('sh', ['-ec', script], { cwd, env, encoding: 'utf8' });
  const unannounced = stderr.match(/(?<=^warning: ).*/gm)?.filter((warning) => !text.includes(warning)) ?? [];
  expect([status, unannounced], stderr).toEqual([0, []]);
  return { text, stdout, read: (name) => readFileSync(join(cwd, 'out', name), 'utf8') };
}

it("makes a researcher's table, whose interval includes 0", () => {
  const { read } = follow('benchmarking.md');
  expect(read('table.tex')).toMatch(/path-length=1 & .* -0\.\d+ to \+0\.\d+ & 0\.\d+/);
  const [ranks, scores] = ['ranks.tsv', 'scores.tsv'].map((name) => read(name).trimEnd().split('\n').length - 1);
  expect(ranks).toBe(2 * scores);
});

it('shows a tuner of rules the table that the page prints', () => {
  const { text, stdout, read } = follow('tuning.md');
  expect(stdout).toContain(/^```text\n([^]*?)^```/m.exec(text)[1]);
  expect(read('inferred.tsv')).toMatch(/\tfather\t/);
});

it("corrects an owner's tables, and takes that back", () => {
  const { read } = follow('tutorial.md');
  const original = readFileSync(inProject('datasets/shop/tables/customers.csv'), 'utf8');
  expect(read('shop/filled.csv')).toContain('all 14 other customers with postcode 10140 have town Rosulros');
  expect([original, read('shop/corrected/customers.csv')].map((text) => text.includes('Deenfintor'))).toEqual([
    true,
    false,
  ]);
  expect(read('shop/as-before/customers.csv')).toBe(original);
});
