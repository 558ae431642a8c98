import { spawnSync } from 'node:child_process';
import { appendFileSync, closeSync, cpSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { parseArguments } from '../../src/cli/arguments.js';
import { COMMANDS } from '../../src/cli/commands.js';
import { COMMAND, fileOf, fixture, folderOf, lacuna } from '../helpers/environment.js';

const REFERENCE = fixture('tables/reference.tsv');
const QUICK = ['--paths', '4', '--queries', '20', '--no-rerank', '--threads', '1'];
const shell = (script, ...words) =>
  spawnSync('sh', ['-c', script, 'sh', process.execPath, COMMAND, ...words], { encoding: 'utf8' });

it('says what it read, unless it is quiet', () => {
  const folder = folderOf({ 'facts.txt': 'a r b', 'test.txt': 'b r a', 'other.tsv': 'c r d' });
  expect(lacuna('stats', folder).stderr).toMatch(
    /Read 2 facts, 2 entities, 1 relation[^]*head "a", relation "r", tail "b"[^]*Left out: .*other.tsv/,
  );
  expect(lacuna('stats', folder, '--quiet').stderr).toBe('');
});

it('reads standard input beside a file, in any format', () => {
  const { stdout } = shell(
    'cat "$3" | "$1" "$2" stats - "$4" --json',
    fixture('tables/reference.xlsx'),
    fileOf('a.tsv', 'a\tr\tb\n'),
  );
  expect(JSON.parse(stdout).facts).toBe(201);
});

it("replaces its own output, and neither the user's file nor an edit", () => {
  const folder = folderOf({ 'facts.tsv': 'mine' });
  const run = (...more) => lacuna('run', REFERENCE, '--out', folder, ...QUICK, ...more);
  expect(run()).toMatchObject({ status: 2, stderr: expect.stringContaining('facts.tsv: Lacuna did not write') });
  expect(readFileSync(join(folder, 'facts.tsv'), 'utf8')).toBe('mine');
  expect([run('--force').status, run().status]).toEqual([0, 0]);
  appendFileSync(join(folder, 'model/rules.txt'), '# mine\n');
  for (const { status, stderr } of [run(), lacuna('learn', REFERENCE, '--out', join(folder, 'model'))])
    expect([status, stderr]).toEqual([2, expect.stringContaining('rules.txt: this file was edited')]);
  expect(readdirSync(folder).filter((name) => name.endsWith('.bak'))).toEqual([]);
});

it('keeps the files of release 0.1.0 as .bak', () => {
  const folder = folderOf();
  cpSync(fixture('models/v1-ranking'), folder, { recursive: true });
  expect(lacuna('learn', REFERENCE, '--out', folder, ...QUICK)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('rules.txt.bak'),
  });
  expect(readFileSync(join(folder, 'rules.txt.bak'))).toEqual(readFileSync(fixture('models/v1-ranking/rules.txt')));
});

it('appends to a log that standard output goes to', () => {
  const log = fileOf('log.txt', 'earlier\n');
  shell('"$1" "$2" convert "$3" --out /dev/stdout >> "$4"', REFERENCE, log);
  expect(readFileSync(log, 'utf8')).toBe(`earlier\nhead\trelation\ttail\n${readFileSync(REFERENCE, 'utf8')}`);
});

it('keeps earlier output when the disk is full, and goes on when standard error is', () => {
  const out = fileOf('graph.tsv', 'earlier');
  expect(shell('trap "" XFSZ; ulimit -f 1; "$1" "$2" convert "$3" --out "$4"', REFERENCE, out)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no room left'),
  });
  expect([readFileSync(out, 'utf8'), readdirSync(dirname(out))]).toEqual(['earlier', ['graph.tsv']]);
  const full = openSync('/dev/full', 'w');
  expect(
    spawnSync(process.execPath, [COMMAND, 'convert', REFERENCE, '--out', out], { stdio: ['ignore', 'ignore', full] })
      .status,
  ).toBe(0);
  closeSync(full);
});

it.each([
  [['complete', REFERENCE, '--out', '/proc/new.tsv'], /\/proc: /],
  [['complete', fixture('tables/line-break.csv'), '--out', join(folderOf(), 'new.tsv')], /line break.*\.csv/],
  [['run', fixture('tables/line-break.csv'), '--out', folderOf()], /line break/],
  [['complete', REFERENCE, '--out', 'new.ttl', '--into-graph', 'http://a/g'], /\.nq, \.trig or \.ru/],
  [['complete', REFERENCE, '--out', 'new.tsv', '--reasons=maybe'], /--reasons cannot be "maybe"/],
  [['stats', 'http://me:se/cret@127.0.0.1:9/sparql'], /^(?![^]*cret)/],
])('refuses before any learning: %j', (words, message) => {
  const { status, stderr } = lacuna(...words);
  expect([status, stderr.includes('Mining')]).toEqual([2, false]);
  expect(stderr).toMatch(message);
});

it('takes a joined value as it is written', async () => {
  const { options } = await parseArguments(
    ['predict', '--model=m', '--head="Tuvys"', "--tail='x'", '--reasons=yes', '--literals=0'],
    COMMANDS,
  );
  expect(options).toEqual({ model: 'm', head: '"Tuvys"', tail: "'x'", reasons: true, literals: false });
});

it('warns of a model without rules', () => {
  const folder = folderOf({
    'model.json': readFileSync(fixture('models/v1-ranking/model.json')),
    'rules.txt': '# nothing\n',
  });
  expect(
    lacuna('predict', fixture('models/facts.tsv'), '--model', folder, '--head', 'p2', '--relation', 'son').stderr,
  ).toContain('rules.txt holds no rules');
});

it("writes labels, and Neo4j's import format", () => {
  const firstLines = (name, ...flags) => {
    const out = join(folderOf(), name);
    lacuna('convert', fixture('tables/nodes-and-edges'), '--out', out, ...flags);
    return readFileSync(out, 'utf8').split('\n', 2);
  };
  expect(firstLines('a.csv', '--labels')).toEqual([
    'head,relation,tail,head label,tail label',
    'n0,partOf,n56,Ambrel,Ozmark',
  ]);
  expect(firstLines('a.neo4j.csv')).toEqual([':START_ID,:END_ID,:TYPE', '"n0","n56","partOf"']);
});
