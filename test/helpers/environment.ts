import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, it } from 'vitest';

export const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const fixture = (path) => inProject(`test/fixtures/${path}`);
export const publicData = (path = '') => inProject(`../shared/data/${path}`);
export const COMMAND = inProject('dist/cli/main.js');

/** For each release, its version and the lines of one of its records. */
export function releases(record) {
  const linesOf = (version) =>
    readFileSync(fixture(`releases/${version}/${record}`), 'utf8')
      .trimEnd()
      .split('\n');
  return readdirSync(fixture('releases')).map((version) => [version, linesOf(version)]);
}

/** Declares tests that need something from outside the project. Without it they are skipped, or in CI they fail. */
export function itNeeding(what, isPresent) {
  return (name, test) => {
    if (isPresent) it(name, test);
    else if (!process.env.CI) it.skip(`${name} (needs ${what})`, test);
    else it(name, () => Promise.reject(new Error(`CI must provide ${what}`)));
  };
}

export const itWithData = itNeeding('../shared/data', existsSync(publicData()));

const root = mkdtempSync(join(tmpdir(), 'lacuna-test-'));
let serial = 0;
afterAll(() => rmSync(root, { recursive: true, force: true }));

/** A new folder that holds the given files. */
export function folderOf(files = {}) {
  const folder = join(root, String(serial++));
  mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function fileOf(name, content) {
  return join(folderOf({ [name]: content }), name);
}

export function lacuna(...words) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...words], { encoding: 'utf8' });
  return { status, stdout, stderr };
}

export function lacunaJson(...words) {
  const { status, stdout, stderr } = lacuna(...words, '--json');
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** A `Progress` that keeps the warnings. */
export function listener() {
  const warnings = [];
  return { warnings, start: () => ({ advance() {}, finish() {} }), warn: (message) => warnings.push(message) };
}

/** Facts from text such as `a likes b, b likes c`. */
export function factsOf(text) {
  return text
    .split(/\s*[,\n]\s*/)
    .filter(Boolean)
    .map((fact) => {
      const [head, relation, tail] = fact.trim().split(' ');
      return { head, relation, tail };
    });
}

export const lineOf = ({ head, relation, tail }) => `${head}\t${relation}\t${tail}`;
export const tableOf = (facts) => [...facts].map((fact) => `${lineOf(fact)}\n`).join('');
