// Cuts a program into statements. One may run over several lines.
import { InputError } from '../../support/errors.js';
import { LIMITS } from '../limits.js';
import { type Locator, QUOTED } from '../logic/tokens.js';

export interface Statement {
  text: string;
  locate: Locator;
}

/** Lines with spaces in place of their comments, so that columns stay. A string may hold `//`. */
function blanked(lines: string[]): string[] {
  const pattern = new RegExp(String.raw`${QUOTED}|//.*|/\*.*?(\*/|$)`, 'gs');
  // A comment that is never closed stays, so that it is an error and does not swallow the rest of the file.
  const lastClosing = lines.findLastIndex((line) => line.includes('*/'));
  let isInComment = false;
  return lines.map((line, i) => {
    const text = isInComment ? `/*${line}` : line;
    const added = text.length - line.length;
    isInComment = false;
    const blank = (match: string, closing?: string): string => {
      if (match.startsWith('"') || (closing === '' && i >= lastClosing)) return match;
      isInComment = closing === '';
      return ' '.repeat(match.length);
    };
    return (text.includes('/') ? text.replace(pattern, blank) : text).slice(added);
  });
}

export function withoutComments(lines: string[]): string[] {
  return blanked(lines).map((line) => line.trim());
}

/** A line goes on if a bracket is open, or if a connective ends it or starts the next. */
export function statementsOf(lines: string[], file?: string): Statement[] {
  const filled = blanked(lines)
    .map((text, i) => ({ text, line: i + 1 }))
    .filter(({ text }) => text.trim() !== '' && !/^\s*#(\s|#|$)/.test(text));
  const statements: Statement[] = [];
  for (let i = 0; i < filled.length;) {
    const parts: typeof filled = [];
    let [open, length, goesOn] = [0, 0, true];
    while (goesOn && i < filled.length) {
      const { text } = filled[i];
      parts.push(filled[i++]);
      for (const [token] of text.matchAll(/"[^"]*"|[()[\]{}]/g))
        open += Number('([{'.includes(token)) - Number(')]}'.includes(token));
      const isType = parts[0].text.includes('{');
      if ((length += text.length) > LIMITS.ruleCharacters && !isType)
        throw new InputError(
          `the formula is longer than ${LIMITS.ruleCharacters} characters`,
          'Split it, or close its brackets.',
          { file, line: parts[0].line },
        );
      goesOn =
        open > 0 ||
        /(\^|=>|\Wv|,)$/.test(text.trimEnd().slice(-2)) ||
        /^\s*(\^|=>|<=>|v\s+[^\s=(]|v\s+\(\W*\w+\()/.test(filled[i]?.text ?? '');
    }
    const locate: Locator = (offset) => {
      let part = 0;
      for (; part < parts.length - 1 && offset > parts[part].text.length; part++) offset -= parts[part].text.length + 1;
      return { file, line: parts[part].line, column: offset + 1 };
    };
    statements.push({ text: parts.map(({ text }) => text).join(' '), locate });
  }
  return statements;
}
