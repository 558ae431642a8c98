// The default model on the public benchmarks, with the same settings for all. Published figures use no names, so nor do we.
import { lacuna, met, print, runRelease, scratch, timesAsFast, USAGE } from './harness.js';

/** The MRR below which each has got worse. */
const FLOORS = {
  umls: 0.98,
  kinships: 0.945,
  wn18: 0.952,
  wn18rr: 0.548,
  'codex-s': 0.48,
  'wd-singer': 0.4,
  'fb15k-237': 0.411,
  fb15k: 0.855,
  'yago3-10-quarter': 0.145,
};
const INDUCTIVE_FLOORS = { wn18rr: 0.638, 'fb15k-237': 0.515, 'nell-995': 0.595 };

/** The limits for the largest of them. */
const MOST = { seconds: 600, megabytes: 3000 };

const wordsOf = (folder, out, ...flags) => [
  'run',
  folder,
  '--skip',
  'complete',
  '--no-values',
  '--out',
  scratch(out),
  ...flags,
];
const run = (folder, ...flags) => lacuna(...wordsOf(folder, 'run', ...flags));
const shown = (figure) => figure.toFixed(3);

export function ranking(data, { split, graphs, release }) {
  const body = Object.entries(FLOORS)
    .filter(([graph]) => graphs?.split(',').includes(graph) ?? true)
    .map(([graph, floor]) => {
      const earlier = release && runRelease(release, wordsOf(data(graph), 'release', '--split', split));
      const { metrics, usage, wall, megabytes } = run(data(graph), '--split', split);
      const { mrr, hits1, hits10 } = metrics.both;
      const firstStage = lacuna('evaluate', data(graph), '--model', scratch('run'), '--split', split, '--no-rerank')
        .metrics.both.mrr;
      return [
        graph,
        ...[mrr, hits1, hits10, firstStage, floor].map(shown),
        ...usage,
        timesAsFast({ wall }, earlier),
        met(mrr >= floor && wall <= MOST.seconds && megabytes <= MOST.megabytes),
      ];
    });
  print(
    `run --skip complete, ${split} facts`,
    ['', 'MRR', 'Hits@1', 'Hits@10', 'first stage', 'floor', ...USAGE, 'times as fast', 'met'],
    body,
  );
}

export function unthinned(data) {
  const { metrics, usage } = run(data('fb15k-237'), '--linked-rate', 1);
  const firstStage = lacuna('evaluate', data('fb15k-237'), '--model', scratch('run'), '--no-rerank').metrics;
  const figures = [metrics, firstStage].map(({ both }) => shown(both.mrr));
  print('run --linked-rate 1', ['', 'MRR', 'first stage', ...USAGE], [['fb15k-237', ...figures, ...usage]]);
}

export function inductive(data) {
  const body = Object.entries(INDUCTIVE_FLOORS).map(([graph, floor]) => {
    const figures = [1, 2, 3, 4].map(
      (version) =>
        run(data(`inductive/${graph}-v${version}`), '--inference', data(`inductive/${graph}-v${version}-ind`)).metrics
          .both.mrr,
    );
    const mean = figures.reduce((sum, mrr) => sum + mrr) / figures.length;
    return [graph, ...[...figures, mean, floor].map(shown), met(mean >= floor)];
  });
  print("run --inference, on GraIL's splits", ['', 'v1', 'v2', 'v3', 'v4', 'mean', 'floor', 'met'], body);
}

export function valuesGain(data) {
  const [graph, numbers] = [data('litwd1k'), data('litwd1k-numbers')];
  const parts = ['valid', 'test'].flatMap((part) => [`--${part}`, `${graph}/${part}.txt.gz`]);
  const body = [['--no-values'], []].map((flags) => {
    const words = [`${graph}/train.txt.gz`, numbers, ...parts, '--skip', 'complete', '--out', scratch('run')];
    const { metrics, usage } = lacuna('run', ...words, ...flags);
    return [flags[0] ?? 'with its numbers', shown(metrics.both.mrr), ...usage];
  });
  print('LitWD1K', ['', 'MRR', ...USAGE], body);
}
