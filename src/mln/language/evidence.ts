import type { Dataset } from '../../graph/dataset.js';
import type { Observation } from './formula.js';

/** Ground atoms of any arity, each true, false, unknown or soft. */
export interface Evidence {
  name: string;
  atoms: Observation[];
  /** Labels that are not evidence unless their predicate is queried. With them, only listed atoms are examples. */
  labels?: Observation[];
  /** @internal The prefixes of an RDF file. */
  prefixes?: Map<string, string>;
}

export function evidenceOf(dataset: Dataset): Evidence {
  const { names, train, falseFacts, files } = dataset.content;
  const atoms: Observation[] = [];
  [falseFacts, train].forEach((facts, probability) =>
    facts.forEach((from, id, to) => {
      const { head, relation, tail } = names.fact(from, id, to);
      atoms.push({ predicate: relation, args: [head, tail], probability, file: files[0]?.file });
    }),
  );
  return { name: files.map(({ file }) => file).join(', '), atoms, prefixes: names.prefixes };
}
