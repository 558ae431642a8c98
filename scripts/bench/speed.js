// Times that bear on no other figure: threads, an owner's wait, and loading.
import { execFileSync } from 'node:child_process';
import { lacuna, medians, met, print, runRelease, scratch, timed, timesAsFast, USAGE } from './harness.js';

const REAL_GRAPHS = [
  ['soda/graph.ttl'],
  ['northwind/graph.ttl'],
  ['northwind/tables', '--skip-bad-lines'],
  ['royal92/graph.ttl'],
];
const LOADED_FACTS = 2_000_000;
const LEAST_SPEED_UP = 1.7;

export function threads(data, { rounds }) {
  const body = ['wn18rr', 'fb15k-237'].map((graph) => {
    const on = (count) => () =>
      lacuna('run', data(graph), '--skip', 'complete', '--no-values', '--out', scratch('run'), '--threads', count);
    const [one, two] = medians(rounds, on(1), on(2)).map(({ wall }) => wall);
    return [graph, one.toFixed(1), two.toFixed(1), (one / two).toFixed(2), met(one / two >= LEAST_SPEED_UP)];
  });
  print('run --skip complete', ['', 'seconds on one thread', 'on two', 'speed-up', 'met'], body);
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
    return [path, ...whole.usage, stored.wall.toFixed(1), timesAsFast(whole, earlier), met(whole.wall <= 20)];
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
    met(LOADED_FACTS / seconds >= 1e6),
  ];
  print(
    '2 million facts of TSV, whole process',
    ['', 'seconds', 'million facts/s', 'met'],
    [row('load', read), row('stats, which also indexes', indexed)],
  );
}
