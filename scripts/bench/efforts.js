// Accuracy against time for each --effort, beside AnyBURL.
import { writeFileSync } from 'node:fs';
import * as Plot from '@observablehq/plot';
import { chart } from '../../dist/web/charts.js';
import { lacuna, met, print, runRelease, scratch, timesAsFast, USAGE } from './harness.js';
import { ANYBURL } from './peers.js';

/** The least MRR, and the most seconds. */
const FLOORS = {
  wn18rr: { quick: [0.525, 10], default: [0.548, 20], best: [0.553, 55] },
  'fb15k-237': { quick: [0.38, 45], default: [0.411, 100], best: [0.42, 250] },
};
const MOST_MEGABYTES = 1200;

export function efforts(data, { release, graphs, plot }) {
  const points = [];
  const body = Object.entries(FLOORS)
    .filter(([graph]) => graphs?.split(',').includes(graph) ?? true)
    .flatMap(([graph, floors]) => {
      points.push({ graph, system: 'AnyBURL', label: 'AnyBURL', ...ANYBURL[graph] });
      return Object.entries(floors).map(([effort, [leastMrr, mostSeconds]]) => {
        const words = ['run', data(graph), '--skip', 'complete', '--no-values', '--threads', 2, '--effort', effort];
        const earlier = release && runRelease(release, [...words, '--out', scratch('release')]);
        const { metrics, wall, usage, megabytes, serial } = lacuna(...words, '--out', scratch('run'));
        const { mrr } = metrics.both;
        points.push({ graph, system: 'Lacuna', label: effort, mrr, seconds: wall });
        return [
          `${graph} ${effort}`,
          mrr.toFixed(4),
          ...usage,
          timesAsFast({ wall }, earlier),
          serial.toFixed(3),
          met(mrr >= leastMrr && wall <= mostSeconds && megabytes <= MOST_MEGABYTES),
        ];
      });
    });
  print('run --skip complete', ['', 'MRR', ...USAGE, 'times as fast', 'share on one thread', 'met'], body);
  if (plot) writeFileSync(plot, plotOf(points));
}

export function plotOf(points) {
  const place = { x: 'seconds', y: 'mrr', fx: 'graph' };
  const svg = chart('MRR against time', {
    width: 680,
    height: 300,
    style: { background: 'white', color: 'black', fontSize: '12px' },
    x: {
      type: 'log',
      label: 'seconds, whole run on two cores',
      ticks: [10, 30, 100, 300],
      tickFormat: 'd',
      inset: 30,
      grid: true,
    },
    y: { label: 'filtered test MRR', inset: 20, grid: true },
    fx: { label: null },
    color: { domain: ['Lacuna', 'AnyBURL'], range: ['#2563eb', '#b45309'] },
    marks: [
      Plot.frame({ strokeOpacity: 0.3 }),
      Plot.line(points, { ...place, stroke: 'system' }),
      Plot.dot(points, { ...place, fill: 'system', r: 4 }),
      Plot.text(points, { ...place, text: 'label', dy: -12 }),
    ],
  });
  return `${svg.text.replace('<svg', '<svg xmlns="http://www.w3.org/2000/svg"')}\n`;
}
