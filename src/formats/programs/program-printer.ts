import { formulaText } from '../../mln/language/formula-text.js';
import { constantText, type Program } from '../../mln/language/formula.js';

export function* programLines({ types, predicates, formulas }: Program): Iterable<string> {
  for (const [type, constants] of types) {
    const isRange = constants.length > 3 && constants.every((name, i) => name === String(Number(constants[0]) + i));
    yield `${type} = {${(isRange ? [constants[0], '...', constants[constants.length - 1]] : constants.map(constantText)).join(', ')}}\n`;
  }
  for (const { name, types: own, exactlyOne, closed, isFunction } of predicates) {
    yield isFunction
      ? `${own[0]} ${name}(${own.slice(1).join(', ')})\n`
      : `${closed ? '*' : ''}${name}(${own.map((type, i) => type + (exactlyOne[i] ? '!' : '')).join(', ')})\n`;
  }
  yield '\n';
  for (const own of formulas) {
    yield own.hard
      ? `${formulaText(own)}.\n`
      : `${own.weight ?? ''} ${formulaText(own)}${own.pinned ? ' [pinned]' : ''}\n`.trimStart();
  }
}
