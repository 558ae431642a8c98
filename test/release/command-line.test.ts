import { expect, it } from 'vitest';
import { flagBreaks, flagLines, outputLines } from '../../scripts/release/command-line.js';
import { inProject, releases } from '../helpers/environment.js';

it.each(releases('flags.txt'))('keeps every command and flag of release %s', async (_version, released) => {
  expect(released).toContain('run --out file');
  expect(flagBreaks(released, await flagLines(inProject('')))).toEqual([]);
});

it('keeps every JSON key, column and file of every release', () => {
  const released = releases('outputs.txt').flatMap(([, lines]) => lines);
  const current = new Set(outputLines(inProject('')));
  expect(released).toContain('run .metrics.both.mrr: number');
  expect(released.filter((line) => !current.has(line))).toEqual([]);
});

it('finds a removed flag, a narrower range and a new demand, and lets anything be added', () => {
  const released = ['run', 'run --paths integer', 'run --paths from 1', 'run --paths to 100'];
  expect(flagBreaks(released, ['run'])).toHaveLength(3);
  expect(flagBreaks(released, released.with(3, 'run --paths to 50'))).toEqual(['no longer run --paths to 100']);
  expect(flagBreaks(released, [...released, 'run requires paths'])).toEqual(['run requires paths']);
  expect(flagBreaks(released, [...released.with(2, 'run --paths from 0'), 'gaps', 'gaps requires out'])).toEqual([]);
});
