import { WORD } from '../../rules/rule-text.js';
import { excerpt, InputError, type Position } from '../../support/errors.js';

export interface Token {
  /** A `word` is a variable or a plain relation name. A `name` was quoted, bracketed or prefixed. */
  kind: 'word' | 'name' | 'symbol' | 'notes' | 'end';
  text: string;
}

const LOCAL = String.raw`[\p{L}\p{N}_%](?:[\p{L}\p{N}\p{M}_%.-]*[\p{L}\p{N}\p{M}_%-])?`;

const PATTERNS: [Token['kind'], RegExp][] = [
  ['symbol', /<=>|=>|<=|!=|->/y],
  ['name', /"(?:[^"\\]|\\.)*"|“[^”]*”|<[^\s<>=][^\s<>]*>/y],
  ['name', new RegExp(`(?:${WORD})?:${LOCAL}`, 'uy')],
  ['word', new RegExp(`\\??${WORD}`, 'uy')],
  ['notes', /\[[^\]]*\]/y],
  ['symbol', /[(),!^.=]/y],
];

/** The tokens of one line of a rule file, up to any comment. The last is of the kind `end`. */
export function tokenize(text: string, position: Position): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; ;) {
    while (/\s/.test(text[at] ?? '')) at++;
    if (at === text.length || text[at] === '#' || text.startsWith('//', at))
      return [...tokens, { kind: 'end', text: '' }];
    const match = PATTERNS.find(([, pattern]) => ((pattern.lastIndex = at), pattern.test(text)));
    if (!match) {
      const remedy = /^["“]/.test(text[at])
        ? 'Close the quote.'
        : 'Use ^ for "and", v for "or" and ! for "not", and put a name with punctuation in double quotes.';
      throw new InputError(`cannot read ${excerpt(text.slice(at), 30)}`, remedy, position);
    }
    const [kind, { lastIndex }] = match;
    tokens.push({ kind, text: unquoted(text.slice(at, lastIndex), position) });
    at = lastIndex;
  }
}

function unquoted(text: string, position: Position): string {
  if (text.startsWith('“')) return text.slice(1, -1);
  if (!text.startsWith('"')) return text;
  try {
    return JSON.parse(text) as string;
  } catch {
    throw new InputError(`bad escape in ${text}`, 'Write a backslash as \\\\ and a quote as \\".', position);
  }
}
