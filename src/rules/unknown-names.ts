// Looks up the names that a person typed, and says what was meant when one is unknown.
import type { Vocabulary } from '../graph/vocabulary.js';
import { describePosition, suggestion } from '../support/errors.js';
import type { Progress } from '../support/progress.js';
import { counted } from '../support/wording.js';
import { type RuleSet, variablesOf } from './rule.js';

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
  warnOfNamesakes({ rules, file }, names, progress);
  if (unknown.size > UNKNOWN_SHOWN)
    progress.warn(`The rules use ${counted(unknown.size, 'name')} in all that the data lacks.`);
}

/** A bare word is a variable, so `livesIn(x,Oslo)` holds for any place. One letter is a variable by custom. */
export function warnOfNamesakes(
  { rules, file }: Pick<RuleSet, 'rules' | 'file'>,
  names: Vocabulary,
  progress: Progress,
): void {
  const seen = new Set<string>();
  let shown = 0;
  for (const { body, head, line } of rules) {
    const terms = [...body, ...head].flatMap((atom) => atom.terms);
    for (const name of variablesOf([...body, ...head])) {
      const isLone = terms.filter((term) => term.name === name).length === 1;
      if (seen.has(name) || (/^[a-z]$/.test(name) && !isLone)) continue;
      seen.add(name);
      const prefixed = Array.from(names.prefixes.keys(), (prefix) => `${prefix}:${name}`);
      const entity = [name, ...prefixed].find((spelling) => names.resolve(names.entities, spelling) >= 0);
      if (entity === undefined || shown++ >= UNKNOWN_SHOWN) continue;
      const remedy = `To mean the entity, write ${entity === name ? `"${name}"` : entity}.`;
      progress.warn(
        `${describePosition({ file, line })}${name} is a variable here, though the data has an entity of that name. ${remedy}`,
      );
    }
  }
}
