// The logical rules of PSL (Bach et al. 2017).
import { formatFormula } from '../../rules/rule-text.js';
import { type Atom, type RuleSet, type Term, variablesOf } from '../../rules/rule.js';
import { InputError, oneLine } from '../../support/errors.js';

/** Linear hinges, which are the relaxation of the same clauses in Markov logic. */
export function* pslLines({ rules, variables, file }: RuleSet): Iterable<string> {
  const predicates = predicatesOf(rules.flatMap(({ body, head }) => [...body, ...head]));
  for (const [relation, name] of predicates) if (name !== relation) yield `# ${name} is ${oneLine(relation)}\n`;
  for (const rule of rules) {
    const { body, head, weight, hard, line } = rule;
    if (!hard && !(weight !== undefined && weight >= 0))
      throw new InputError(
        `PSL needs a weight of 0 or more for ${formatFormula(rule)}`,
        'Learn the weights with --preset mln4kb.',
        { file, line },
      );
    const own = variablesOf([...head, ...body]);
    const term = ({ kind, name }: Term): string =>
      kind === 'variable' ? `V${own.indexOf(name) + 1}` : `'${name.replace(/['\\]/g, '\\$&').replaceAll('\n', '\\n')}'`;
    const literal = ({ relation, terms }: Atom, isTrue = true): string =>
      relation === undefined
        ? `(${terms.map(term).join(isTrue ? ' == ' : ' != ')})`
        : `${isTrue ? '' : '!'}${predicates.get(relation)}(${terms.map(term).join(', ')})`;
    const terms = [...new Set([...head, ...body].flatMap((atom) => atom.terms.map(term)))];
    const apart =
      variables === 'shared'
        ? []
        : terms.flatMap((a, i) =>
            terms.slice(0, i).flatMap((b) => (/^V/.test(a) || /^V/.test(b) ? [`(${b} != ${a})`] : [])),
          );
    // PSL concludes a disjunction, and takes an equality only as a condition.
    const concluded = head.filter(({ relation }) => relation !== undefined);
    const denied = concluded.length === 0 ? body.findLast(({ relation }) => relation !== undefined) : undefined;
    const conditions = [
      ...body.filter((atom) => atom !== denied).map((atom) => literal(atom)),
      ...head.filter(({ relation }) => relation === undefined).map((atom) => literal(atom, false)),
      ...apart,
    ];
    const conclusion = denied ? literal(denied, false) : concluded.map((atom) => literal(atom)).join(' | ');
    const formula = conditions.length > 0 ? `${conditions.join(' & ')} -> ${conclusion}` : conclusion;
    yield hard ? `${formula} .\n` : `${weight}: ${formula}\n`;
  }
}

/** A predicate is a word of ASCII letters, digits and `_`, and its case does not count. */
function predicatesOf(atoms: Atom[]): Map<string, string> {
  const [names, taken] = [new Map<string, string>(), new Set<string>()];
  for (const { relation } of atoms) {
    if (relation === undefined || names.has(relation)) continue;
    const stem = relation
      .replace(/^\w+:\/\/.*[/#](?=.)/, '')
      .replace(/\W+/g, '_')
      .replace(/^(?![a-z])/i, 'P');
    let name = stem;
    for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${stem}_${number}`;
    taken.add(name.toLowerCase());
    names.set(relation, name);
  }
  return names;
}
