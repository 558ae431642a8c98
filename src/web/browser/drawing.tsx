// The fact's two ends lie at the foot, and what joins them on an arch above.
import type { VNode } from 'preact';
import type { ShownFact } from '../review-api.js';

const [WIDTH, HEIGHT, BOX] = [500, 190, 11];

type Point = [x: number, y: number];

function clipped(text: string, length: number): string {
  return text.length > length ? `…${text.slice(1 - length)}` : text;
}

export function Drawing({ fact, behind }: { fact: ShownFact; behind: ShownFact[] }): VNode {
  const labels = new Map(
    [fact, ...behind].flatMap(({ head, tail, labels: own }): [string, string][] => [
      [head, own[0]],
      [tail, own[2]],
    ]),
  );
  // In the order of a walk from the head, so that a path does not cross itself.
  const walked = new Set([fact.head]);
  const walk = (from: string): void => {
    for (const { head, tail } of behind) {
      const next = head === from ? tail : tail === from ? head : from;
      if (walked.has(next) || next === fact.tail) continue;
      walked.add(next);
      walk(next);
    }
  };
  walk(fact.head);
  const between = [...new Set([...walked, ...labels.keys()])].filter(
    (name) => name !== fact.head && name !== fact.tail,
  );
  const points = new Map<string, Point>([
    [fact.tail, [WIDTH - 85, HEIGHT - 22]],
    [fact.head, [85, HEIGHT - 22]],
  ]);
  between.forEach((name, i) => {
    const share = between.length === 1 ? 0.5 : i / (between.length - 1);
    points.set(name, [85 + (WIDTH - 170) * share, between.length > 2 && i % 2 === 0 ? 78 : 20]);
  });
  const text = (name: string): string => clipped(labels.get(name) ?? name, 23);
  const halfWidth = (name: string): number => 9 + 3.3 * text(name).length;
  const edge = ({ head, tail, labels: own }: ShownFact, i: number, all: ShownFact[]): VNode => {
    const [[x1, y1], [x2, y2]] = [head, tail].map((name) => points.get(name) ?? [0, 0]);
    const twins = all
      .slice(0, i)
      .filter((other) => [other.head, other.tail].every((name) => name === head || name === tail)).length;
    const [x, y] = [(x1 + x2) / 2, (y1 + y2) / 2 - 48 * twins];
    // The arrow stops at the edge of the tail's box.
    const back = Math.min(Math.abs((halfWidth(tail) + 2) / (x2 - x || 0.1)), Math.abs((BOX + 2) / (y2 - y || 0.1)), 1);
    return (
      <g class={i === 0 ? 'edge new' : 'edge'}>
        <path d={`M${x1} ${y1} Q${x} ${y} ${x2 - back * (x2 - x)} ${y2 - back * (y2 - y)}`} marker-end="url(#arrow)" />
        <text x={x} y={(y1 + y2) / 2 - 24 * twins}>
          {clipped(own[1], 26)}
        </text>
      </g>
    );
  };
  const top = between.length === 0 ? HEIGHT - 45 - 24 * behind.length : 0;
  return (
    <svg
      class="drawing"
      viewBox={`0 ${top} ${WIDTH} ${HEIGHT - top}`}
      role="img"
      aria-label={`The facts behind it: ${behind.map((own) => own.labels.join(' ')).join('; ')}`}
    >
      <marker
        id="arrow"
        viewBox="0 0 8 8"
        refX="7"
        refY="4"
        markerWidth="9"
        markerHeight="9"
        markerUnits="userSpaceOnUse"
        orient="auto"
      >
        <path d="M0 0L8 4L0 8z" />
      </marker>
      {[fact, ...behind].map(edge)}
      {Array.from(points, ([name, [x, y]]) => (
        <g class={between.includes(name) ? '' : 'end'}>
          <title>{labels.get(name)}</title>
          <rect x={x - halfWidth(name)} y={y - BOX} width={2 * halfWidth(name)} height={2 * BOX} rx="7" />
          <text x={x} y={y}>
            {text(name)}
          </text>
        </g>
      ))}
    </svg>
  );
}
