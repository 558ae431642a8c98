// Charts as inline SVG. Their colours are the page's variables, so they follow its theme.
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom/worker';
import type { ReliabilityBin } from '../evaluation/classification.js';
import { Markup } from './html.js';

const ACCENT = 'var(--accent)';

export function chart(label: string, options: Plot.PlotOptions): Markup {
  // Both libraries describe these with the browser's types, which a Node project lacks.
  const { document } = parseHTML('<!doctype html><html><body></body></html>') as unknown as { document: never };
  const frame = { width: 340, height: 250, marginLeft: 48, marginBottom: 40, marginTop: 30 };
  const svg = Plot.plot({ document, ariaLabel: label, ...frame, ...options }) as { outerHTML: string };
  return new Markup(svg.outerHTML);
}

export function curveChart(xLabel: string, yLabel: string, all: { x: number; y: number }[]): Markup {
  const points = all.filter(({ x, y }) => Number.isFinite(x + y));
  const isShort = points.length <= 12;
  return chart(`${yLabel} by ${xLabel}`, {
    x: {
      label: xLabel,
      ticks: isShort ? [...new Set(points.map(({ x }) => x))].filter((x, _, all) => x < 13 || x === all.at(-1)) : 5,
      tickFormat: '~s',
    },
    y: {
      label: yLabel,
      grid: true,
      nice: true,
      ticks: 5,
      zero: true,
      tickFormat: (value: number) =>
        value.toLocaleString('en-US', { notation: 'compact', maximumSignificantDigits: 3 }),
    },
    marks: [
      Plot.line(points, { x: 'x', y: 'y', stroke: ACCENT, strokeWidth: 2 }),
      isShort ? Plot.dot(points, { x: 'x', y: 'y', fill: ACCENT }) : null,
    ],
  });
}

export function reliabilityChart(bins: ReliabilityBin[]): Markup {
  const axis = { domain: [0, 1], ticks: 5, tickFormat: '.0%', grid: true };
  return chart('Reliability diagram', {
    x: { ...axis, label: 'probability given' },
    y: { ...axis, label: 'share that is true' },
    marks: [
      Plot.line(
        [
          [0, 0],
          [1, 1],
        ],
        { strokeDasharray: '3 4', strokeOpacity: 0.5 },
      ),
      Plot.dot(bins, { x: 'predicted', y: 'observed', fill: ACCENT, r: 4.5 }),
    ],
  });
}
