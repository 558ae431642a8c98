// Completion of real graphs. The data's own script, rehearse.py, hides the facts and scores what is offered.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { Random } from '../../dist/support/random.js';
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
/** One of its patterns lies near the threshold, and all its facts come and go together. */
const COMPANY_AGREEMENT = 0.8;

const script = (data, tenth, ...words) =>
  execFileSync('python3', ['-B', data('../rehearse.py'), ...words, '--seed', tenth], { encoding: 'utf8' });

/** Returns the file of the graph that is left. */
export function hide(data, name, tenth) {
  const graph = scratch(name.startsWith('soda') ? 'reduced.nt' : 'reduced.ttl');
  script(data, tenth, 'hide', name, graph);
  return graph;
}

export const chosen = (graphs) => Object.keys(SCENARIOS).filter((name) => graphs?.split(',').includes(name) ?? true);

export function real(data, { tenth, graphs }) {
  const body = chosen(graphs).map((name) => {
    const { usage, wall, megabytes } = lacuna('complete', hide(data, name, tenth), '--out', scratch('new.tsv'));
    const score = JSON.parse(script(data, tenth, 'score', name, scratch('new.tsv')));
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

/** The same statements in another order. In Turtle, the prefixes stay in front. */
function shuffled(graph, seed) {
  const text = readFileSync(graph, 'utf8');
  const statements = text.split(/(?<=\.)\n+(?=\S)/).map((own) => own.trimEnd());
  const [front, rest] = [true, false].map((isFront) =>
    statements.filter((own) => /^(@prefix|#)/.test(own) === isFront),
  );
  const file = scratch(`shuffled${extname(graph)}`);
  writeFileSync(file, `${[...front, ...new Random(seed).shuffle(rest)].join('\n')}\n`);
  return file;
}

/** Of the predicted facts that any of four runs offers at 0.7, the share that all of them offer. */
export function agreement(data, { tenth, graphs }) {
  const offered = (graph, seed) => {
    lacuna('complete', graph, '--seed', seed, '--no-entailed', '--out', scratch('new.tsv'));
    return new Map(
      rows(scratch('new.tsv'))
        .slice(1)
        .map((row) => [row.slice(0, 3).join(), Number(row[3])]),
    );
  };
  const shareOf = (runs) => {
    const likely = [...new Set(runs.flatMap((run) => [...run.keys()].filter((fact) => run.get(fact) >= 0.7)))];
    return likely.length === 0 ? 1 : likely.filter((fact) => runs.every((run) => run.has(fact))).length / likely.length;
  };
  const body = [...chosen(graphs), ...((graphs?.split(',').includes('company') ?? true) ? ['company'] : [])].map(
    (name) => {
      const graph = name === 'company' ? 'datasets/company/graph.ttl' : hide(data, name, tenth);
      const first = offered(graph, 1);
      const shares = [(i) => offered(graph, i), (i) => offered(shuffled(graph, i), 1)].map((run) =>
        shareOf([first, ...[2, 3, 4].map(run)]),
      );
      return [
        name,
        first.size,
        ...shares.map((share) => share.toFixed(3)),
        met(Math.min(...shares) >= (name === 'company' ? COMPANY_AGREEMENT : LIMITS.agreement)),
      ];
    },
  );
  print('complete, with four seeds and in four orders of the lines', ['', 'offered', 'seeds', 'orders', 'met'], body);
}
