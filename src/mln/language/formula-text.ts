// A formula as a person reads and writes it.
import { COMPARISONS, type Formula, termText, type WeightedFormula } from './formula.js';

/** How tightly each connective binds, and how it is written. */
const CONNECTIVES = { iff: [1, '<=>'], implies: [2, '=>'], or: [3, 'v'], and: [4, '^'] } as const;

/** A relation of a graph may have any name. Alchemy itself takes none that needs quotes. */
export function predicateText(name: string): string {
  return /^(?!v$)[\p{L}_][\p{L}\p{N}\p{M}_'-]*$/u.test(name) ? name : `"${name.replace(/["\\]/g, '\\$&')}"`;
}

export function formulaText({ formula, perConstant }: Pick<WeightedFormula, 'formula' | 'perConstant'>): string {
  const text = (own: Formula, around: number): string => {
    const within = (level: number, inner: string): string => (level <= around ? `(${inner})` : inner);
    if (own.kind === 'not') return `!${text(own.part, 5)}`;
    if ('variables' in own)
      return within(
        0,
        `${own.kind === 'exists' ? 'EXIST' : 'FORALL'} ${own.variables.join(',')} ${text(own.part, -1)}`,
      );
    if (own.kind !== 'atom') {
      const [level, symbol] = CONNECTIVES[own.kind];
      return within(level, own.parts.map((part) => text(part, level)).join(` ${symbol} `));
    }
    const terms = own.terms.map((term) => termText(term, perConstant));
    const { predicate = '=' } = own;
    return predicate === '=' || COMPARISONS.includes(predicate)
      ? within(5, terms.join(` ${predicate} `))
      : `${predicateText(predicate)}(${terms.join(', ')})`;
  };
  return text(formula, -1);
}
