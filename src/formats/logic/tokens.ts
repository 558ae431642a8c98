// The tokens of a formula. Our rules and programs spell names differently, and share all that is built from them.
import { WORD } from '../../rules/rule-text.js';
import { excerpt, InputError, type Position } from '../../support/errors.js';

export interface Token {
  /** A `word` is bare. A `name` was quoted, bracketed or prefixed. */
  kind: 'word' | 'name' | 'symbol' | 'notes' | 'end';
  text: string;
  /** Its offset in the text. */
  at: number;
}

/** The place in a file of an offset in a statement's text. */
export type Locator = (offset: number) => Position;

export const NAME = String.raw`[\p{L}\p{N}_][\p{L}\p{N}\p{M}_'-]*`;
export const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const LOCAL = String.raw`[\p{L}\p{N}_%](?:[\p{L}\p{N}\p{M}_%.-]*[\p{L}\p{N}\p{M}_%-])?`;

const PATTERNS: Record<'rules' | 'program', [Token['kind'], RegExp][]> = {
  rules: [
    ['symbol', /<=>|=>|<=|!=|->/y],
    ['name', new RegExp(`${QUOTED}|“[^”]*”|<[^\\s<>=][^\\s<>]*>`, 'y')],
    ['name', new RegExp(`(?:${WORD})?:${LOCAL}`, 'uy')],
    ['word', new RegExp(`\\??${WORD}`, 'uy')],
    ['notes', /\[[^\]]*\]/y],
    ['symbol', /[(),!^.=]/y],
  ],
  program: [
    ['notes', /\[pinned\]/y],
    ['symbol', /<=>|=\/=|=>|<=|>=|!=|<>|\+\+|--|[()[\],!^.=<>+*/%-]/y],
    ['name', new RegExp(`${QUOTED}|'[^']*'`, 'y')],
    ['word', new RegExp(String.raw`\d+\.\d+|\??${NAME}`, 'uy')],
  ],
};

/** Up to any comment. The last is of the kind `end`. */
export function tokenize(text: string, from: number, dialect: keyof typeof PATTERNS, locate: Locator): Token[] {
  const tokens: Token[] = [];
  for (let at = from; ;) {
    while (/\s/.test(text[at] ?? '')) at++;
    if (at === text.length || (dialect === 'rules' && (text[at] === '#' || text.startsWith('//', at))))
      return [...(dialect === 'program' ? withDifferences(tokens) : tokens), { kind: 'end', text: '', at }];
    const match = PATTERNS[dialect].find(([, pattern]) => ((pattern.lastIndex = at), pattern.test(text)));
    if (!match) {
      const remedy = /^["“]/.test(text[at])
        ? 'Close the quote.'
        : 'Use ^ for "and", v for "or" and ! for "not", and put a name with punctuation in double quotes.';
      throw new InputError(`cannot read ${excerpt(text.slice(at), 30)}`, remedy, locate(at));
    }
    const [kind, { lastIndex }] = match;
    const own = text.slice(at, lastIndex);
    tokens.push({
      kind,
      at,
      text: kind !== 'name' ? own : dialect === 'program' ? constantOf(own) : unquoted(own, locate(at)),
    });
    at = lastIndex;
  }
}

export function constantOf(text: string): string {
  return /^["']/.test(text) ? text.slice(1, -1).replace(/\\(.)/g, '$1') : text;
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

/** A name may hold hyphens. But `k-1` is a difference, and so is `n-k` where `k` is a variable of the formula. */
function withDifferences(tokens: Token[]): Token[] {
  const hasMarks = tokens.some(({ kind, text }) => kind === 'word' && text.startsWith('?'));
  const isVariable = (text: string): boolean => (hasMarks ? /^\?/ : /^\p{Ll}/u).test(text);
  const variables = new Set(
    tokens.filter(({ kind, text }) => kind === 'word' && isVariable(text)).map(({ text }) => text),
  );
  return tokens.flatMap((token, i) => {
    const parts = token.kind === 'word' ? token.text.split(/(--?)/) : [];
    const operands = parts.filter((_, j) => j % 2 === 0);
    const isOperand = (text: string, j: number): boolean =>
      /^\d*$/.test(text) || variables.has(text) || (j === 0 && isVariable(text));
    const isCall = tokens[i + 1]?.text === '(' && !token.text.endsWith('-');
    if (
      parts.length < 2 ||
      isCall ||
      !operands.every(isOperand) ||
      !(operands.some(isVariable) || token.text.endsWith('-'))
    )
      return token;
    let { at } = token;
    return parts.filter(Boolean).map((text): Token => ({
      kind: text.startsWith('-') ? 'symbol' : 'word',
      text,
      at: (at += text.length) - text.length,
    }));
  });
}
