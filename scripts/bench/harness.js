import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { table } from '../../dist/cli/text.js';

export const built = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const peak = new URL('peak.js', import.meta.url).href;
const folder = mkdtempSync(join(tmpdir(), 'lacuna-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));

export const scratch = (...parts) => join(folder, ...parts);

/** The work's result, and its seconds. */
export function timed(work) {
  const started = performance.now();
  return [work(), (performance.now() - started) / 1000];
}

/** Runs the jobs in turn, so that a slow spell falls on all alike, and returns each one's run of median time. */
export function medians(count, ...jobs) {
  const rounds = Array.from({ length: Number(count) }, () => jobs.map((job) => job()));
  return jobs.map((_, i) => rounds.map((round) => round[i]).sort((a, b) => a.wall - b.wall)[rounds.length >> 1]);
}

export const lacuna = (...words) => runCommand(built, words);

/** `release` is the built checkout that `--release` names. */
export const runRelease = (release, words) => runCommand(join(release, 'dist/cli/main.js'), words);
export const timesAsFast = (own, earlier) => (earlier ? (earlier.wall / own.wall).toFixed(2) : '');

/** Runs a build's command in a process of its own. Returns its JSON result, with the whole process's time and peak memory. */
function runCommand(command, words) {
  const [child, wall] = timed(() =>
    spawnSync(process.execPath, ['--import', peak, command, ...words.map(String), '--json', '--quiet'], {
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
    }),
  );
  if (child.status !== 0) throw new Error(`lacuna ${words.join(' ')} failed:\n${child.stderr}`);
  const [kilobytes, busy, waiting] = JSON.parse(child.output[3]);
  const megabytes = Math.round(kilobytes / 1024);
  // While the main thread waits, every other is at work.
  const serial = busy / (busy + availableParallelism() * waiting);
  return { ...JSON.parse(child.stdout), wall, megabytes, serial, usage: [wall.toFixed(1), megabytes] };
}

export const USAGE = ['seconds', 'MB'];

/** The cells of each line of a tab-separated file. */
export function rows(file) {
  const lines = readFileSync(file, 'utf8').split(/\r?\n/);
  return lines.filter(Boolean).map((line) => line.split('\t'));
}

export function print(title, header, body) {
  console.log(`\n${title}\n\n${table([header, ...body].map((row) => row.map(String)))}`);
}

/** Whether nothing has got worse than a floor, which leaves room for noise. Otherwise the whole benchmark exits with 1. */
export function met(condition) {
  if (!condition) process.exitCode = 1;
  return condition ? 'yes' : 'NO';
}

export function refuse(message) {
  console.error(message);
  process.exit(2);
}
