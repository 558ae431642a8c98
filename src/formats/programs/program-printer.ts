import { Vocabulary } from '../../graph/vocabulary.js';
import { formulaText, predicateText } from '../../mln/language/formula-text.js';
import { constantText, type Program } from '../../mln/language/formula.js';
import { programOfRules } from '../../mln/language/rule-program.js';
import { type Atom, type RuleSet, variable, variablesOf } from '../../rules/rule.js';

export function* programLines({ types, predicates, formulas }: Program): Iterable<string> {
  for (const [type, constants] of types) {
    const isRange = constants.length > 3 && constants.every((name, i) => name === String(Number(constants[0]) + i));
    yield `${type} = {${(isRange ? [constants[0], '...', constants[constants.length - 1]] : constants.map(constantText)).join(', ')}}\n`;
  }
  for (const { name, types: own, exactlyOne, closed, isFunction } of predicates) {
    yield isFunction
      ? `${own[0]} ${name}(${own.slice(1).join(', ')})\n`
      : `${closed ? '*' : ''}${predicateText(name)}(${own.map((type, i) => type + (exactlyOne[i] ? '!' : '')).join(', ')})\n`;
  }
  yield '\n';
  for (const own of formulas) {
    yield own.hard
      ? `${formulaText(own)}.\n`
      : `${own.weight ?? ''} ${formulaText(own)}${own.pinned ? ' [pinned]' : ''}\n`.trimStart();
  }
}

/** Rules as a program with one type. In a program a variable must start in lower case. */
export function alchemyLines(ruleSet: RuleSet): Iterable<string> {
  const rules = ruleSet.rules.map((rule) => {
    const own = variablesOf([...rule.head, ...rule.body]);
    const isPlain = own.every((name) => /^(?!v$)[a-z]\w*$/.test(name));
    const renamed = (atom: Atom): Atom => ({
      ...atom,
      terms: atom.terms.map((term) =>
        isPlain || term.kind === 'constant' ? term : variable(`x${own.indexOf(term.name) + 1}`),
      ),
    });
    return { ...rule, head: rule.head.map(renamed), body: rule.body.map(renamed) };
  });
  return programLines({ ...programOfRules({ ...ruleSet, rules }, new Vocabulary()), types: new Map() });
}
