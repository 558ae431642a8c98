import type { Directed } from '../graph/direction.js';

/** The directed relations that lead from a query's entity to a candidate, through entities that all differ. */
export type Path = Directed[];

export const LONGEST_PATH = 8;

/** Paths by their shared prefixes, so that a prefix is walked once. */
export class PathTrie {
  readonly children: PathTrie[] = [];
  /** The numbers of the paths that end here. */
  readonly ends: number[] = [];

  constructor(readonly step: Directed = -1) {}

  /** Children stay sorted by their step, so the order of a walk does not depend on the order of adding. */
  add(path: Path, number: number, depth = 0): void {
    if (depth === path.length) return void this.ends.push(number);
    const { children } = this;
    let at = 0;
    while (at < children.length && children[at].step < path[depth]) at++;
    if (children[at]?.step !== path[depth]) children.splice(at, 0, new PathTrie(path[depth]));
    children[at].add(path, number, depth + 1);
  }
}
