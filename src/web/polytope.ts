import * as Plot from '@observablehq/plot';
import { chart } from './charts.js';

/** An SVG of the counts that some world has, each a dot as large as the log of its worlds, inside their convex hull. */
export function polytopeSvg(formulas: string[], counts: { satisfied: number[]; worlds: string }[]): string {
  const points = counts.map(({ satisfied: [x, y], worlds }) => ({ x, y, digits: worlds.length }));
  const svg = chart('Marginal polytope', {
    width: 640,
    height: 520,
    x: { label: `satisfied groundings of ${formulas[0]}`, grid: true, inset: 10 },
    y: { label: `satisfied groundings of ${formulas[1]}`, grid: true, inset: 10 },
    r: { range: [0, 4] },
    marks: [
      Plot.hull(points, { x: 'x', y: 'y', fill: '#e3f2f5', stroke: '#0b7285' }),
      Plot.dot(points, { x: 'x', y: 'y', r: 'digits', fill: '#0b7285' }),
    ],
  });
  return `${svg.text.replace('<svg', '<svg xmlns="http://www.w3.org/2000/svg" style="background:#fff;color:#000"')}\n`;
}
