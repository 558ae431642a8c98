// Times another tool on the same files as Lacuna. A peer is its jar, or a shell command with {train}, {valid}, {test} and {out}.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { refuse, scratch, timed } from './harness.js';

/** AnyBURL learns for as long as it is told to. */
const LEARNING_SECONDS = 100;

/** Peers read no gzip, so each part is unpacked first, outside the time. */
function plainFiles(folder) {
  const out = scratch('peer');
  rmSync(out, { recursive: true, force: true });
  mkdirSync(out, { recursive: true });
  const entries = ['train', 'valid', 'test'].map((part) => {
    const name = readdirSync(folder).find((own) => own.startsWith(`${part}.`));
    const bytes = readFileSync(join(folder, name));
    writeFileSync(join(out, `${part}.tsv`), name.endsWith('.gz') ? gunzipSync(bytes) : bytes);
    return [part, join(out, `${part}.tsv`)];
  });
  return { ...Object.fromEntries(entries), out };
}

/** A step has succeeded if it wrote the file `makes`, or, where it names none, if it exits with 0. */
function runStep({ command, makes }) {
  const { status, stdout, stderr, error } = spawnSync(command[0], command.slice(1), {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
    maxBuffer: 2 ** 28,
  });
  if (makes ? !existsSync(makes) : status !== 0)
    refuse(`${command.join(' ')} failed:\n${error ?? (stdout + stderr).slice(-2000)}`);
}

function peerSeconds(peer, folder, stepsOfJar) {
  const files = plainFiles(folder);
  const filled = peer.replace(/\{(train|valid|test|out)\}/g, (_, name) => JSON.stringify(files[name]));
  const steps = /^\S+\.jar$/.test(peer) ? stepsOfJar(files) : [{ command: ['sh', '-c', filled] }];
  const [, seconds] = timed(() => steps.forEach(runStep));
  return seconds;
}

/** Learning, then ranking the test facts. Its learner exits with 1 even when it succeeds. */
export function anyburl(peer, folder) {
  return peerSeconds(peer, folder, ({ train, valid, test, out }) => {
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
    const learned = `${rules}-${LEARNING_SECONDS}`;
    return [
      { command: step('Learn', { PATH_OUTPUT: rules, SNAPSHOTS_AT: LEARNING_SECONDS }), makes: learned },
      {
        command: step('Apply', {
          PATH_VALID: valid,
          PATH_TEST: test,
          PATH_RULES: learned,
          PATH_OUTPUT: join(out, 'ranks'),
          TOP_K_OUTPUT: 100,
        }),
      },
    ];
  });
}

export function amie(peer, folder) {
  return peerSeconds(peer, folder, ({ train }) => [{ command: ['java', '-jar', peer, train] }]);
}

/** AnyBURL 23-1 on two cores, as `--anyburl` timed it: 100 s of learning, and then ranking the test facts. */
export const ANYBURL = { wn18rr: { seconds: 134, mrr: 0.498 }, 'fb15k-237': { seconds: 276, mrr: 0.305 } };
