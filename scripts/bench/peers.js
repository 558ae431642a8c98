// Times another tool on the same files as Lacuna. A peer is its jar, or a shell command with {train}, {valid}, {test} and {out}.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { scratch } from './harness.js';

/** AnyBURL learns for as long as it is told to. */
const LEARNING_SECONDS = 100;

/** Peers read no gzip, so each part is unpacked first, outside the time. */
function plainFiles(folder) {
  const out = scratch('peer');
  mkdirSync(out, { recursive: true });
  const entries = ['train', 'valid', 'test'].map((part) => {
    const name = readdirSync(folder).find((own) => own.startsWith(`${part}.`));
    const bytes = readFileSync(join(folder, name));
    writeFileSync(join(out, `${part}.tsv`), name.endsWith('.gz') ? gunzipSync(bytes) : bytes);
    return [part, join(out, `${part}.tsv`)];
  });
  return { ...Object.fromEntries(entries), out };
}

function timed(peer, folder, commandsOfJar) {
  const files = plainFiles(folder);
  const filled = peer.replace(/\{(train|valid|test|out)\}/g, (_, name) => JSON.stringify(files[name]));
  const commands = /^\S+\.jar$/.test(peer) ? commandsOfJar(files) : [['sh', '-c', filled]];
  const started = performance.now();
  for (const [program, ...words] of commands) {
    const { status, stderr, error } = spawnSync(program, words, {
      encoding: 'utf8',
      stdio: ['ignore', 'ignore', 'pipe'],
      maxBuffer: 2 ** 28,
    });
    if (status !== 0) throw new Error(`${program} ${words.join(' ')} failed:\n${error ?? stderr}`);
  }
  return (performance.now() - started) / 1000;
}

/** Learning, then ranking the test facts. */
export function anyburl(peer, folder) {
  return timed(peer, folder, ({ train, valid, test, out }) => {
    const step = (main, settings) => {
      const all = { PATH_TRAINING: train, WORKER_THREADS: availableParallelism(), ...settings };
      const file = join(out, `${main}.properties`);
      writeFileSync(
        file,
        Object.entries(all)
          .map(([key, value]) => `${key} = ${value}\n`)
          .join(''),
      );
      return ['java', '-XX:MaxRAMPercentage=50', '-cp', peer, `de.unima.ki.anyburl.${main}`, file];
    };
    const rules = join(out, 'rules');
    return [
      step('Learn', { PATH_OUTPUT: rules, SNAPSHOTS_AT: LEARNING_SECONDS }),
      step('Apply', {
        PATH_VALID: valid,
        PATH_TEST: test,
        PATH_RULES: `${rules}-${LEARNING_SECONDS}`,
        PATH_OUTPUT: join(out, 'ranks'),
        TOP_K_OUTPUT: 100,
      }),
    ];
  });
}

export function amie(peer, folder) {
  return timed(peer, folder, ({ train }) => [['java', '-jar', peer, train]]);
}
