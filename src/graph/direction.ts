/** A relation read from head to tail (an even number) or from tail to head (the next odd one). */
export type Directed = number;

export function forward(relation: number): Directed {
  return 2 * relation;
}

export function backward(relation: number): Directed {
  return 2 * relation + 1;
}

export function reversed(directed: Directed): Directed {
  return directed ^ 1;
}

export function relationOf(directed: Directed): number {
  return directed >> 1;
}

export function isBackward(directed: Directed): boolean {
  return (directed & 1) === 1;
}

/** Head, relation and tail of the fact that leads from `source` to `target`. */
export function factOfEdge(source: number, directed: Directed, target: number): [number, number, number] {
  return isBackward(directed) ? [target, relationOf(directed), source] : [source, relationOf(directed), target];
}
