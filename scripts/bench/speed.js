// The speed targets: beside the peers, loading, and threads.
import { execFileSync } from 'node:child_process';
import { lacuna, met, print, scratch, timed, USAGE } from './harness.js';
import { amie, ANYBURL, anyburl } from './peers.js';

/** The peer's seconds on two cores of this kind of machine; then our limits in seconds and megabytes, or the least ratio. */
const RUNS = { wn18rr: [ANYBURL.wn18rr.seconds, 15, 1024], 'fb15k-237': [ANYBURL['fb15k-237'].seconds, 120, 1024] };
const MINING = { 'fb15k-237': [37, 5], wn18: [18, 10] };
const LOADED_FACTS = 2_000_000;
const ROUNDS = 3;

/** Runs the jobs in turn, so that a slow spell falls on all alike, and returns each one's run of median time. */
function medians(...jobs) {
  const rounds = Array.from({ length: ROUNDS }, () => jobs.map((job) => job()));
  return jobs.map((_, i) => rounds.map((round) => round[i]).sort((a, b) => a.wall - b.wall)[ROUNDS >> 1]);
}

export function speed(data, options) {
  const beside = (time, peer, graph, stated, wall) => {
    const seconds = peer ? time(peer, data(graph)) : stated;
    return [
      seconds / wall,
      [seconds.toFixed(0), peer ? 'timed now' : 'stated, not timed', (seconds / wall).toFixed(1)],
    ];
  };
  const run = (graph, ...flags) => lacuna('run', data(graph), '--skip', 'complete', '--out', scratch('run'), ...flags);
  const header = (peer) => ['', ...USAGE, `${peer} seconds`, 'which are', 'times faster'];
  print(
    'run --skip complete',
    [...header('AnyBURL'), 'seconds on one thread', 'speed-up', 'met'],
    Object.entries(RUNS).map(([graph, [stated, seconds, most]]) => {
      const [{ wall, megabytes, usage }, { wall: alone }] = medians(
        () => run(graph, '--threads', 2),
        () => run(graph, '--threads', 1),
      );
      const [, cells] = beside(anyburl, options.anyburl, graph, stated, wall);
      return [
        graph,
        ...usage,
        ...cells,
        alone.toFixed(1),
        (alone / wall).toFixed(2),
        met(wall <= seconds && megabytes <= most && alone / wall >= 1.7),
      ];
    }),
  );
  print(
    'mine',
    [...header('AMIE'), 'met'],
    Object.entries(MINING).map(([graph, [stated, least]]) => {
      const [{ wall, usage }] = medians(() => lacuna('mine', data(graph), '--out', scratch('mined.txt')));
      const [ratio, cells] = beside(amie, options.amie, graph, stated, wall);
      return [graph, ...usage, ...cells, met(ratio >= least)];
    }),
  );
}

export function loading() {
  lacuna('generate', 'scale', '--facts', LOADED_FACTS, '--out', scratch('load'));
  const file = scratch('load', 'facts.tsv');
  const script = `import { load } from '${new URL('../../dist/index.js', import.meta.url)}'; await load(process.argv[1]);`;
  const load = () => {
    const [, wall] = timed(() => execFileSync(process.execPath, ['--input-type=module', '-e', script, file]));
    return { wall };
  };
  const [read, indexed] = medians(load, () => lacuna('stats', file)).map(({ wall }) => wall);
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
