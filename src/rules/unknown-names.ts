// Looks up the names that a person typed, and says what was meant when one is unknown.
import type { Vocabulary } from '../graph/vocabulary.js';
import { describePosition, suggestion } from '../support/errors.js';
import type { Progress } from '../support/progress.js';
import { counted } from '../support/wording.js';
import type { RuleSet } from './rule.js';

const UNKNOWN_SHOWN = 3;

/** Warns of body relations that neither the data nor any rule's head has, and of unknown constants: likely typos. */
export function warnOfUnknownNames(
  { rules, file }: RuleSet,
  names: Vocabulary,
  progress: Progress,
  inHeads = false,
): void {
  const concluded = new Set(inHeads ? [] : rules.flatMap((rule) => rule.head.map((atom) => atom.relation)));
  const unknown = new Set<string>();
  const look = (kind: 'entity' | 'relation', name: string, line?: number): void => {
    const dictionary = kind === 'entity' ? names.entities : names.relations;
    if (unknown.has(name) || names.resolve(dictionary, name) >= 0 || unknown.add(name).size > UNKNOWN_SHOWN) return;
    const hint = suggestion(name, dictionary);
    progress.warn(`${describePosition({ file, line })}the data has no ${kind} "${name}". ${hint}`.trimEnd());
  };
  for (const { body, head, line } of rules) {
    for (const { relation, terms } of inHeads ? [...body, ...head] : body) {
      if (relation !== undefined && !concluded.has(relation)) look('relation', relation, line);
      for (const term of terms) if (term.kind === 'constant') look('entity', term.name, line);
    }
  }
  if (unknown.size > UNKNOWN_SHOWN)
    progress.warn(`The rules use ${counted(unknown.size, 'name')} in all that the data lacks.`);
}
