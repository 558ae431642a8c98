import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, watch } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { commandReference } from '../../scripts/reference.js';
import { COMMANDS } from '../../src/cli/commands.js';
import { COMMAND, fileOf, fixture, folderOf, inProject, lacuna, lacunaJson } from '../helpers/environment.js';

const SAMPLE = inProject('datasets/kinship/facts.tsv');
const CLEAN = fixture('graphs/clean.tsv');

it.each(COMMANDS.map(({ name }) => name))('%s --help has an example and the common flags', (name) => {
  expect(lacuna(name, '--help').stdout).toMatch(/Example: lacuna[^]*--seed[^]*--threads[^]*--json[^]*--quiet/);
});

it('has a reference page that matches the option table', () => {
  expect(readFileSync(inProject('docs/commands.md'), 'utf8')).toBe(commandReference());
});

it.each([
  [['stat', CLEAN], /Did you mean "stats"/],
  [['stats', CLEAN, '--sed', '1'], /Did you mean "--seed"/],
  [['stats', CLEAN, '--seed', '1O'], /--seed cannot be "1O"/],
  [['stats', CLEAN, '--threads', '-1'], /--threads cannot be -1/],
  [['stats', fixture('graphs/claen.tsv')], /Did you mean "clean.tsv"/],
  [['stats', fixture('graphs/short-row.tsv')], /short-row.tsv, line 2: .*--skip-bad-lines/],
  [['mine', CLEAN], /needs --out/],
])('exits with 2 and no stack trace on %j', (words, message) => {
  const { status, stdout, stderr } = lacuna(...words);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});

it('refuses to write over an input', () => {
  const file = fileOf('graph.tsv', 'a\tb\tc\n');
  expect(lacuna('mine', file, '--out', file)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('one of the inputs'),
  });
  expect(readFileSync(file, 'utf8')).toBe('a\tb\tc\n');
});

it('spells out control characters in a name', () => {
  expect(lacuna('stats', fileOf('a.tsv', 'a\t\x1b[2Jb\tc\n')).stdout).toContain('\\u001b[2Jb');
});

it.each([
  ['--preset', 'mln4kb', '--flips', '20000'],
  ['--preset', 'ranking', '--effort', 'quick'],
])('run %s %s writes the same files on one thread and two, and evaluate agrees', (...flags) => {
  const [one, two] = ['1', '2'].map((threads) => {
    const out = folderOf();
    const { metrics } = lacunaJson(
      'run',
      SAMPLE,
      ...flags,
      '--threads',
      threads,
      '--out',
      out,
      '--rankings',
      join(out, 'rankings.txt'),
    );
    const files = readdirSync(out, { recursive: true }).filter((name) => name.includes('.'));
    return {
      out,
      metrics,
      files: Object.fromEntries(files.map((name) => [name, readFileSync(join(out, name), 'utf8')])),
    };
  });
  expect(two.files).toEqual(one.files);
  expect(one.metrics.both.mrr).toBeGreaterThan(0.5);
  expect(JSON.parse(one.files['metrics.json']).metrics).toEqual(one.metrics);
  expect(lacunaJson('evaluate', SAMPLE, '--model', join(one.out, 'model')).metrics).toEqual(one.metrics);
});

it('chains split, mine, learn and infer through their files', () => {
  const folder = folderOf();
  const [data, mined, weighted, out] = ['data', 'mined.txt', 'weighted.mln', 'out.tsv'].map((name) =>
    join(folder, name),
  );
  const { train, valid, test } = lacunaJson('split', SAMPLE, '--out', data);
  expect(train + valid + test).toBe(lacunaJson('stats', SAMPLE).facts);
  lacunaJson('mine', data, '--format', 'amie', '--min-pca-confidence', '0.9', '--out', mined);
  lacunaJson('learn', data, '--rules', mined, '--out', weighted);
  const { atoms: facts, hardViolations } = lacunaJson('infer', data, '--rules', weighted, '--out', out);
  expect(facts).toBeGreaterThan(test / 4);
  expect([hardViolations, lacunaJson('stats', out).facts]).toEqual([0, facts]);
});

it('leaves no file behind when interrupted while writing', async () => {
  const out = folderOf();
  const child = spawn(process.execPath, [COMMAND, 'generate', 'kinship', '--entities', '200000', '--out', out]);
  const watcher = watch(out, (_event, name) => {
    // The first file only tests that the folder can be written to.
    if (name.startsWith('.lacuna-')) return;
    watcher.close();
    child.kill('SIGINT');
  });
  expect(await once(child, 'exit')).toEqual([130, null]);
  expect(readdirSync(out)).toEqual([]);
});

it('looks beside --out for the tasks that audit --resume goes on from', () => {
  const out = join(folderOf(), 'suspects.tsv');
  expect(lacuna('audit', fixture('models/facts.tsv'), '--paths', '5', '--out', out, '--resume')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(`${out}.checkpoint: no finished tasks`),
  });
});

it('prints a command for the review that reads the graph as the run did', () => {
  const file = fileOf('my facts.tsv', `${readFileSync(SAMPLE, 'utf8')}torn\n`);
  const out = folderOf();
  const { stdout } = lacuna('run', file, '--skip-bad-lines', '--header', 'no', '--effort', 'quick', '--out', out);
  expect(stdout).toContain(`lacuna serve '${file}' --skip-bad-lines --header no --model ${join(out, 'model')}\n`);
});

it('groups the commands by their users, and puts the everyday flags first', () => {
  expect(lacuna('--help').stdout).toMatch(/your data:\n {2}complete [^]*benchmark:\n {2}benchmark /);
  expect(lacuna('complete', '--help').stdout).toMatch(
    /Everyday options:[^]*--out [^]*More options:[^]*--epochs [^]*is read:[^]*--encoding/,
  );
});
