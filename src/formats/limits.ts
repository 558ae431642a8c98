import { InputError, type Position } from '../support/errors.js';

/** Input past these is refused at once. Each is far above real use; docs/input.md lists them. */
export const LIMITS = {
  /** Characters in a line of a table, N-Triples or N-Quads file, or in one term of any RDF file. */
  line: 16 * 2 ** 20,
  /** Depth of brackets or elements in Turtle, TriG, JSON-LD and RDF/XML. */
  nesting: 256,
  /** A gzipped file may unzip to this many bytes, or to `unzipRatio` times its size if that is more. */
  unzippedBytes: 256 * 2 ** 20,
  unzipRatio: 200,
  ruleCharacters: 65_536,
  ruleAtoms: 64,
} as const;

export function checkNesting(depth: number, position: Position): void {
  if (depth > LIMITS.nesting)
    throw new InputError(
      `the data is nested more than ${LIMITS.nesting} deep`,
      'Export it flat, as N-Triples for example.',
      position,
    );
}
