import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { apiReference } from '../../scripts/api-reference.js';
import { apiBreaks, apiLines } from '../../scripts/release/api-types.js';
import { folderOf, inProject, releases } from '../helpers/environment.js';

it.each(releases('api.txt'))('keeps every function and type of release %s', (_version, released) => {
  expect(released.length).toBeGreaterThan(1000);
  expect(apiBreaks(released, apiLines(inProject('')))).toEqual([]);
});

const BEFORE = `export interface Options { ties?: 'mean' | 'best'; name: string }
  export interface Result { mrr: number }
  export declare function rank(options: Options): Result;`;

function breaksOf(from, to) {
  const [before, after] = [BEFORE, BEFORE.replace(from, to)].map((text) =>
    apiLines(folderOf({ 'dist/index.d.ts': text })),
  );
  expect(after).not.toEqual(before);
  return apiBreaks(before, after);
}

it.each([
  ['a removed function', 'function rank', 'function order'],
  ['a removed choice', " | 'best'", ''],
  ['an option that becomes required', 'ties?', 'ties'],
  ['a new required option', 'name: string', 'name: string; seed: number'],
  ['a new required argument', 'options: Options', 'options: Options, seed: number'],
  ['a result that may now be missing', 'mrr:', 'mrr?:'],
  ['a result of a further type', 'mrr: number', 'mrr: number | string'],
])('finds %s to be a break', (_name, from, to) => {
  expect(breaksOf(from, to)).not.toEqual([]);
});

it.each([
  ['a choice', "'best'", "'best' | 'worst'"],
  ['an option', 'name: string', 'name: string; seed?: number'],
  ['an optional argument', 'options: Options', 'options: Options, seed?: number'],
  ['a result', 'mrr: number', 'mrr: number; hits: number'],
])('lets %s be added', (_name, from, to) => {
  expect(breaksOf(from, to)).toEqual([]);
});

it('ships declarations that compile once the internal ones are stripped', () => {
  const options = { module: ts.ModuleKind.NodeNext, strict: true, noEmit: true, types: ['node'] };
  const program = ts.createProgram([inProject('dist/index.d.ts')], options);
  const own = program.getSourceFiles().filter(({ fileName }) => !fileName.includes('node_modules'));
  const problems = own.flatMap((file) => program.getSemanticDiagnostics(file));
  expect(own.length).toBeGreaterThan(10);
  expect(problems.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);
});

it('has a library reference that matches the comments', () => {
  expect(readFileSync(inProject('docs/api.md'), 'utf8')).toBe(apiReference());
});
