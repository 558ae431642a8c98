// Accuracy against time for each --effort, beside an earlier release and AnyBURL.
import { writeFileSync } from 'node:fs';
import * as Plot from '@observablehq/plot';
import { chart } from '../../dist/web/charts.js';
import { lacuna, met, print, runRelease, scratch, USAGE } from './harness.js';
import { ANYBURL, anyburl } from './peers.js';

/** The least MRR, and the least times as fast as release 0.1.0. */
const TARGETS = {
  wn18rr: { quick: [0.52, 2], default: [0.543, 1] },
  'fb15k-237': { quick: [0.38, 3], default: [0.413, 1.25] },
};
const BEST = { gain: 0.005, timesAsFast: 1 / 8 };
const MOST_MEGABYTES = 1024;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Each round runs the release and then each effort, so that a slow spell falls on all alike. `best` is in the first only. */
export function efforts(data, { release, rounds, graphs, plot, anyburl: peer }) {
  const points = [];
  const body = Object.entries(TARGETS)
    .filter(([graph]) => graphs?.split(',').includes(graph) ?? true)
    .flatMap(([graph, targets]) => {
      const words = (folder) => ['run', data(graph), '--skip', 'complete', '--threads', 2, '--out', scratch(folder)];
      const runs = { release: [], quick: [], default: [], best: [] };
      for (let round = 0; round < Number(rounds); round++) {
        if (release) runs.release.push(runRelease(release, [...words('release'), '--no-values']));
        for (const effort of round === 0 ? ['quick', 'default', 'best'] : ['quick', 'default'])
          runs[effort].push(lacuna(...words('run'), '--no-values', '--effort', effort));
      }
      const theirs = { ...ANYBURL[graph], ...(peer && { seconds: anyburl(peer, data(graph)) }) };
      points.push({ graph, system: 'AnyBURL', label: 'AnyBURL', ...theirs });
      console.log(`AnyBURL on ${graph}: ${theirs.seconds.toFixed(0)} s, ${peer ? 'timed now' : 'stated, not timed'}`);
      return Object.entries(runs)
        .filter(([, own]) => own.length > 0)
        .map(([effort, own]) => {
          const [mrr, seconds] = [own[0].metrics.both.mrr, median(own.map(({ wall }) => wall))];
          const megabytes = Math.max(...own.map((run) => run.megabytes));
          const ratio = release && median(own.map(({ wall }, round) => runs.release[round].wall / wall));
          const [leastMrr, leastRatio] = targets[effort] ?? [
            runs.default[0].metrics.both.mrr + BEST.gain,
            BEST.timesAsFast,
          ];
          const cells = [`${graph} ${effort}`, mrr.toFixed(4), seconds.toFixed(1), megabytes, ratio?.toFixed(2) ?? ''];
          if (effort === 'release') return [...cells, '', ''];
          points.push({ graph, system: 'Lacuna', label: effort, mrr, seconds });
          return [
            ...cells,
            own[0].serial.toFixed(3),
            met(mrr >= leastMrr && !(ratio < leastRatio) && megabytes < MOST_MEGABYTES),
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
