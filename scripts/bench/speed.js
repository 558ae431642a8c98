// Times that bear on no other figure: threads, an owner's waits, and loading.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { built, lacuna, medians, met, print, runRelease, scratch, timed, timesAsFast, USAGE } from './harness.js';
import { hide } from './real.js';
import { customers } from './records.js';
import { callerOf } from './review.js';

const REAL_GRAPHS = [
  ['soda/graph.ttl'],
  ['northwind/graph.ttl'],
  ['northwind/tables', '--skip-bad-lines'],
  ['royal92/graph.ttl'],
];
const LOADED_FACTS = 2_000_000;

export function threads(data, { rounds }) {
  const jobs = {
    'run, on fb15k-237': [1.5, 'run', data('fb15k-237'), '--skip', 'complete', '--no-values', '--out', scratch('run')],
    'fill, on 100,000 rows': [0.95, 'fill', customers(100_000), '--top', 1000, '--out', scratch('changes.csv')],
  };
  const body = Object.entries(jobs).map(([name, [least, ...words]]) => {
    const on = (count) => () => lacuna(...words, '--threads', count);
    const [one, two] = medians(rounds, on(1), on(2)).map(({ wall }) => wall);
    return [name, one.toFixed(1), two.toFixed(1), (one / two).toFixed(2), met(one / two >= least)];
  });
  print('Threads', ['', 'seconds on one thread', 'on two', 'speed-up', 'met'], body);
}

/** From the start of `lacuna serve` until its page has a change to show, and until it has them all. */
export async function firstChange(data, { tenth }) {
  const body = [];
  for (const name of ['soda-random', 'northwind-random', 'royal92-random']) {
    const words = ['serve', hide(data, name, tenth), '--decisions', scratch(`${name}.tsv`), '--quiet'];
    const started = performance.now();
    const server = spawn(process.execPath, [built, ...words], { stdio: ['ignore', 'pipe', 'inherit'] });
    const [url] = await once(server.stdout, 'data');
    const call = callerOf({ url: String(url).trim() }, []);
    const secondsUntil = async (test) => {
      while (!test(await call('status'))) await setTimeout(100);
      return (performance.now() - started) / 1000;
    };
    const first = await secondsUntil(
      ({ kinds, step, failure }) => failure || !step || kinds.some(({ found }) => found > 0),
    );
    const all = await secondsUntil(({ step, failure }) => failure || !step);
    const { kinds } = await call('status');
    server.kill();
    await once(server, 'close');
    const found = kinds.reduce((sum, own) => sum + own.found, 0);
    body.push([name, found, first.toFixed(1), all.toFixed(1), met(found > 0 && first <= 10)]);
  }
  print('serve', ['', 'changes', 'seconds until the first', 'until all', 'met'], body);
}

export function start(_data, { rounds }) {
  const cwd = fileURLToPath(new URL('../..', import.meta.url));
  const [{ wall }] = medians(rounds, () => ({
    wall: timed(() => execFileSync('npm', ['start'], { cwd, stdio: 'pipe' }))[1],
  }));
  print('After the install', ['', 'seconds', 'met'], [['npm start', wall.toFixed(1), met(wall <= 15)]]);
}

/** What an owner waits for: `complete` on each real graph as it is, with and without a stored model. */
export function wait(data, { rounds, release }) {
  const body = REAL_GRAPHS.map(([path, ...flags]) => {
    const words = ['complete', data(`real/${path}`), ...flags, '--out', scratch('new.tsv')];
    lacuna('learn', data(`real/${path}`), ...flags, '--out', scratch('model'));
    const [whole, stored, earlier] = medians(
      rounds,
      () => lacuna(...words),
      () => lacuna(...words, '--model', scratch('model')),
      ...(release ? [() => runRelease(release, words)] : []),
    );
    return [path, ...whole.usage, stored.wall.toFixed(1), timesAsFast(whole, earlier), met(whole.wall <= 12)];
  });
  print('complete', ['', ...USAGE, 'seconds with --model', 'times as fast', 'met'], body);
}

export function loading(_data, { rounds }) {
  lacuna('generate', 'scale', '--facts', LOADED_FACTS, '--out', scratch('load'));
  const file = scratch('load', 'facts.tsv');
  const script = `import { load } from '${new URL('../../dist/index.js', import.meta.url)}'; await load(process.argv[1]);`;
  const load = () => {
    const [, wall] = timed(() => execFileSync(process.execPath, ['--input-type=module', '-e', script, file]));
    return { wall };
  };
  const [read, indexed] = medians(rounds, load, () => lacuna('stats', file)).map(({ wall }) => wall);
  const row = (name, seconds) => [
    name,
    seconds.toFixed(2),
    (LOADED_FACTS / seconds / 1e6).toFixed(2),
    met(LOADED_FACTS / seconds >= 6e5),
  ];
  print(
    '2 million facts of TSV, whole process',
    ['', 'seconds', 'million facts/s', 'met'],
    [row('load', read), row('stats, which also indexes', indexed)],
  );
}
