// Runs other tools, from their jars, on the same files as Lacuna.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { print, refuse, scratch, timed } from './harness.js';

/** AnyBURL learns for as long as it is told to. */
const LEARNING_SECONDS = { umls: 10, kinships: 10, wn18rr: 100, 'fb15k-237': 100 };

/** Peers read no gzip, so each part is unpacked first, outside the time. A graph with no split has one file. */
function plainFiles(folder, parts) {
  const out = scratch('peer');
  rmSync(out, { recursive: true, force: true });
  mkdirSync(out, { recursive: true });
  const files = readdirSync(folder);
  const entries = parts.map((part) => {
    const name = files.find((own) => own.startsWith(`${part}.`) || (part === 'train' && files.length === 1));
    if (!name) refuse(`${folder} has no ${part} file.`);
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
  return stdout;
}

/** Times learning and ranking the test facts. The MRR is that of its own evaluator. */
function runAnyburl(jar, folder, learningSeconds) {
  const { train, valid, test, out } = plainFiles(folder, ['train', 'valid', 'test']);
  const [rules, ranks] = [join(out, 'rules'), join(out, 'ranks')];
  const learned = `${rules}-${learningSeconds}`;
  const step = (main, settings, makes) => {
    const all = { PATH_TRAINING: train, WORKER_THREADS: availableParallelism(), ...settings };
    const file = join(out, `${main}.properties`);
    writeFileSync(
      file,
      Object.entries(all)
        .map(([key, value]) => `${key} = ${value}\n`)
        .join(''),
    );
    return runStep({
      command: ['java', '-XX:MaxRAMPercentage=50', '-cp', jar, `de.unima.ki.anyburl.${main}`, file],
      makes,
    });
  };
  const heldOut = { PATH_VALID: valid, PATH_TEST: test };
  const [, seconds] = timed(() => {
    // Its learner exits with 1 even when it succeeds.
    step('Learn', { PATH_OUTPUT: rules, SNAPSHOTS_AT: learningSeconds }, learned);
    step('Apply', { ...heldOut, PATH_RULES: learned, PATH_OUTPUT: ranks, TOP_K_OUTPUT: 100 });
  });
  const figures = step('Eval', { ...heldOut, PATH_PREDICTIONS: ranks, TOP_K: 100 });
  return { seconds, mrr: Number(figures.trim().split(/\s+/).at(-1)) };
}

/** What it learns in a given time varies, so its best round counts. */
export function anyburl(data, { anyburl: jar, graphs, rounds }) {
  if (!jar) return console.log('\nAnyBURL is skipped. Name its jar with --anyburl.');
  const body = Object.entries(LEARNING_SECONDS)
    .filter(([graph]) => graphs?.split(',').includes(graph) ?? true)
    .map(([graph, learning]) => {
      const runs = Array.from({ length: Number(rounds) }, () => runAnyburl(jar, data(graph), learning));
      const [{ mrr, seconds }] = runs.sort((a, b) => b.mrr - a.mrr);
      return [graph, learning, mrr.toFixed(3), seconds.toFixed(0)];
    });
  print('AnyBURL', ['', 'seconds of learning', 'MRR', 'seconds'], body);
}

/** Its seconds. Some of its builds also filter by standard confidence unless told not to. */
export function amie(jar, folder) {
  const { train } = plainFiles(folder, ['train']);
  return timed(() => runStep({ command: ['java', '-jar', jar, '-minc', '0', train] }))[1];
}

/** AnyBURL 23-1 on two cores, as the suite `anyburl` found it. */
export const ANYBURL = { wn18rr: { seconds: 131, mrr: 0.487 }, 'fb15k-237': { seconds: 248, mrr: 0.314 } };
