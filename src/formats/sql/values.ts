// The values that dumps write in an INSERT.
import type { Cursor } from './cursor.js';
import type { Dialect } from './declared-table.js';
import type { Cell } from './held-rows.js';

/** A value as the text of its cell. `undefined` if only a database could work it out. */
export function valueOf(cursor: Cursor, dialect: Dialect, depth = 0): Cell | undefined {
  const value = depth > 8 ? undefined : termOf(cursor, dialect, depth);
  return cursor.isDone || cursor.take(':', ':') ? value : undefined;
}

function termOf(cursor: Cursor, dialect: Dialect, depth: number): Cell | undefined {
  const sign = cursor.peek()?.kind !== 'sign' ? '' : cursor.take('-') ? '-' : (cursor.take('+'), '');
  const token = cursor.next();
  if (!token || token.kind === 'sign') return undefined;
  if (token.kind === 'number' && /^0x/i.test(token.text)) return token.text.toLowerCase();
  // SQLite dumps 0.1 with twenty digits, and 5 in a column of reals as 5.0.
  if (token.kind === 'number' && dialect === 'SQLite' && /[.e]/i.test(token.text))
    return String(Number(sign + token.text));
  if (token.kind !== 'word') return sign + token.text;
  const word = token.text.toLowerCase();
  if (word === 'null') return null;
  if (word === 'true' || word === 'false') return word;
  if (word === 'inf') return `${sign}Infinity`;
  // A prefix such as N, X, _utf8 or DATE.
  if (cursor.peek()?.kind === 'string')
    return word === 'x' ? `0x${cursor.next()?.text.toLowerCase()}` : cursor.next()?.text;
  const given = cursor.list()?.map((item) => valueOf(item, dialect, depth + 1));
  if (!given?.every((own) => typeof own === 'string')) return undefined;
  // SQLite writes a text with line breaks in one of these ways.
  if (word === 'char') return String.fromCharCode(...given.slice(0, 8).map(Number));
  if (word === 'replace' && given.length === 3) return given[0].split(given[1]).join(given[2]);
  if (word !== 'unistr' || given.length !== 1) return undefined;
  return given[0].replace(/\\(?:u?([\da-f]{4})|\\)/gi, (_, code?: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : '\\',
  );
}
