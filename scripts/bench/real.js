// Completion of real graphs. The data's own script, rehearse.py, hides the facts and scores what is offered.
import { execFileSync } from 'node:child_process';
import { lacuna, met, print, rows, scratch, USAGE } from './harness.js';

/** The least precision and recall at 0.5. With nothing hidden, at most three facts may be wrong, and none of them sure. */
const SCENARIOS = {
  'soda-intact': undefined,
  'northwind-intact': undefined,
  'soda-random': [0.95, 0.7],
  'soda-points': [0.9, 0.8],
  'northwind-random': [0.95, 0.28],
  'northwind-customer': [0.95, 0.9],
  'royal92-random': [0.96, 0.82],
  'royal92-mother': [0.93, 0.75],
  'royal92-newcomers': [0.85, 0.14],
};
const LIMITS = { surePrecision: 0.85, calibrationError: 0.1, agreement: 0.9, seconds: 60, megabytes: 1000 };

const script = (data, tenth, ...words) =>
  execFileSync('python3', ['-B', data('../rehearse.py'), ...words, '--seed', tenth], { encoding: 'utf8' });

/** Returns the file of the graph that is left. */
export function hide(data, name, tenth) {
  const graph = scratch(name.startsWith('soda') ? 'reduced.nt' : 'reduced.ttl');
  script(data, tenth, 'hide', name, graph);
  return graph;
}

function scenarioOf(data, name, tenth) {
  const graph = hide(data, name, tenth);
  return (seed) => ({
    ...lacuna('complete', graph, '--seed', seed, '--out', scratch('new.tsv')),
    score: JSON.parse(script(data, tenth, 'score', name, scratch('new.tsv'))),
    offered: rows(scratch('new.tsv')).slice(1),
  });
}

export const chosen = (graphs) => Object.keys(SCENARIOS).filter((name) => graphs?.split(',').includes(name) ?? true);

export function real(data, { tenth, graphs }) {
  const body = chosen(graphs).map((name) => {
    const { score, usage, wall, megabytes } = scenarioOf(data, name, tenth)(1);
    const { offered, precision, recall, sure, sure_precision: surePrecision, calibration_error: error } = score;
    const least = SCENARIOS[name];
    const isRight = least
      ? precision >= least[0] &&
        recall >= least[1] &&
        (surePrecision ?? 1) >= LIMITS.surePrecision &&
        error <= LIMITS.calibrationError
      : offered <= 3 && sure === 0;
    return [
      name,
      offered,
      precision ?? '',
      recall ?? '',
      sure,
      surePrecision ?? '',
      error ?? '',
      ...usage,
      met(isRight && wall <= LIMITS.seconds && megabytes <= LIMITS.megabytes),
    ];
  });
  print(
    'complete, on real graphs',
    ['', 'offered', 'precision', 'recall', 'given 0.9', 'of those, true', 'calibration error', ...USAGE, 'met'],
    body,
  );
}

/** Of the facts that any of four seeds offers at 0.7, the share that all of them offer. */
export function agreement(data, { tenth, graphs }) {
  const body = chosen(graphs).map((name) => {
    const runs = [1, 2, 3, 4]
      .map(scenarioOf(data, name, tenth))
      .map(({ offered }) => new Map(offered.map((row) => [row.slice(0, 3).join(), Number(row[3])])));
    const likely = [...new Set(runs.flatMap((run) => [...run.keys()].filter((fact) => run.get(fact) >= 0.7)))];
    const share =
      likely.length === 0 ? 1 : likely.filter((fact) => runs.every((run) => run.has(fact))).length / likely.length;
    return [name, runs.map(({ size }) => size).join(' '), share.toFixed(3), met(share >= LIMITS.agreement)];
  });
  print('complete, with four seeds', ['', 'offered', 'agreement', 'met'], body);
}
