// The default model on the public benchmarks, with the same settings for all.
import { lacuna, met, print, scratch, USAGE } from './harness.js';

/** AnyBURL 23-1 on two cores, the target, and the best published figure. */
const GRAPHS = {
  umls: [0.958, 0.965, 0.97],
  kinships: [0.69, 0.82, 0.83],
  wn18: [0.953, 0.95, 0.953],
  wn18rr: [0.498, 0.52, 0.562],
  'codex-s': [0.437, 0.47, 0.473],
  'fb15k-237': [0.305, 0.355, 0.417],
  fb15k: ['', 0.82, 0.86],
};

/** The limits for the largest of them. */
const MOST = { seconds: 600, megabytes: 3000 };

export function ranking(data, { split }) {
  const body = Object.entries(GRAPHS).map(([graph, [anyburl, target, best]]) => {
    const { metrics, usage, wall, megabytes } = lacuna(
      'run',
      data(graph),
      '--skip',
      'complete',
      '--split',
      split,
      '--out',
      scratch('run'),
    );
    const { mrr, hits1, hits10 } = metrics.both;
    const figures = [mrr, hits1, hits10, anyburl, best, target].map((figure) => figure && figure.toFixed(3));
    return [graph, ...figures, ...usage, met(mrr >= target && wall <= MOST.seconds && megabytes <= MOST.megabytes)];
  });
  print(
    `run --skip complete, ${split} facts`,
    ['', 'MRR', 'Hits@1', 'Hits@10', 'AnyBURL', 'best published', 'target', ...USAGE, 'met'],
    body,
  );
}
