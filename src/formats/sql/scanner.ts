// Splits an SQL script into statements of tokens, as it streams by. Nothing is executed.
import { InputError } from '../../support/errors.js';
import { LIMITS, mebibytes } from '../limits.js';
import { countLines } from '../sources/text.js';
import type { Dialect } from './declared-table.js';

export interface Token {
  /** A `name` was quoted, and a `word` was not. */
  kind: 'word' | 'name' | 'string' | 'number' | 'sign';
  text: string;
}

export interface Statement {
  tokens: Token[];
  line: number;
}

const ESCAPES: Record<string, string> = { 0: '\0', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v', Z: '\x1a' };
const SIGNS = Object.fromEntries([...',()'].map((text): [string, Token] => [text, { kind: 'sign', text }]));
const SPACE = /\s+/y;
const WORD = /[\p{L}_@][\p{L}\p{N}\p{M}_$@]*/uy;
const NUMBER = /0x[\da-f]+|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/iy;
const DOLLARS = /\$(?:[a-z_]\w*)?\$/iy;
const DELIMITER = /delimiter[ \t]+(\S+)[^\n]*\n/iy;

/** PostgreSQL's escapes, in a line of COPY or an `E'…'` string. A run of escaped bytes is UTF-8. */
export function unescapedInPostgres(text: string): string {
  return text.replace(
    /((?:\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2}))+)|\\u([\da-fA-F]{4})|\\(.)/gs,
    (_, bytes?: string, code?: string, own = '') => {
      if (code) return String.fromCharCode(parseInt(code, 16));
      if (!bytes) return 'bfnrtv'.includes(own as string) ? ESCAPES[own as string] : (own as string);
      const values = bytes
        .split('\\')
        .slice(1)
        .map((one) => (one[0] === 'x' ? parseInt(one.slice(1), 16) : parseInt(one, 8)));
      return Buffer.from(values).toString();
    },
  );
}

export class Scanner {
  /** Whether a backslash in a plain string starts an escape. */
  hasEscapes: boolean;
  onComment: (text: string) => void = () => {};
  /** The line of the next character. */
  line = 1;
  private text = '';
  private at = 0;
  private isAtEnd = false;
  private delimiter = ';';

  constructor(
    private readonly file: string,
    private readonly pieces: AsyncIterator<string, void>,
    private readonly dialect: Dialect,
  ) {
    this.hasEscapes = dialect === 'MySQL';
  }

  async statement(): Promise<Statement | undefined> {
    for (;;) {
      const found = this.scan();
      if (found) return found;
      if (!this.isAtEnd) await this.refill();
      else if (this.at < this.text.length) throw this.cutShort('a statement');
      else return undefined;
    }
  }

  /** Visits the lines after a COPY statement, up to the one that ends them. */
  async copiedLines(visit: (text: string, line: number) => void): Promise<void> {
    for (let isFirst = true; ;) {
      const end = this.text.indexOf('\n', this.at);
      if (end < 0 && !this.isAtEnd) {
        await this.refill();
        continue;
      }
      const [line, text] = [this.line, this.text.slice(this.at, end < 0 ? undefined : end).replace(/\r$/, '')];
      if (end < 0 && text !== '\\.') throw this.cutShort('the rows of a COPY');
      [this.at, this.line] = [end < 0 ? this.text.length : end + 1, line + 1];
      if (text === '\\.') return;
      if (!isFirst) visit(text, line);
      isFirst = false;
    }
  }

  cutShort(what: string): InputError {
    return new InputError(`the dump ends in the middle of ${what}`, 'It was cut short. Copy or dump it again.', {
      file: this.file,
      line: this.line,
    });
  }

  /** An unfinished statement is scanned again from its start, so four times as much is added each time. */
  private async refill(): Promise<void> {
    const parts = [this.text.slice(this.at)];
    if (parts[0].length > LIMITS.json / 2)
      throw new InputError(
        `a statement is longer than ${mebibytes(LIMITS.json / 2)}`,
        'Look for a quote that is never closed, or dump fewer rows in each INSERT.',
        { file: this.file, line: this.line },
      );
    for (let added = 0; added <= 4 * parts[0].length && !this.isAtEnd;) {
      const { done, value } = await this.pieces.next();
      if (done) this.isAtEnd = true;
      else added += parts[parts.push(value) - 1].length;
    }
    [this.text, this.at] = [parts.join(''), 0];
  }

  private skipTo(to: number): void {
    this.line += countLines(this.text.slice(this.at, to));
    this.at = to;
  }

  /** The next statement, if all of it has been read. */
  private scan(): Statement | undefined {
    const { text, dialect } = this;
    const tokens: Token[] = [];
    let [at, depth, blocks] = [this.at, 0, 0];
    const take = (pattern: RegExp): RegExpExecArray | null => ((pattern.lastIndex = at), pattern.exec(text));
    while (at < text.length) {
      const [first, second] = [text[at], text[at + 1]];
      const isCommand = tokens.length === 0 && first === '\\';
      let match: RegExpExecArray | null;
      let end: number;
      if (tokens.length > 0 && (first === ',' || first === '(' || first === ')')) {
        // Half the tokens of an INSERT are these.
        tokens.push(SIGNS[first]);
        depth += Number(first === '(') - Number(first === ')');
        end = at + 1;
      } else if ((first <= ' ' || first > '~') && (match = take(SPACE))) end = at + match[0].length;
      else if (isCommand || (first === '-' && second === '-') || (first === '#' && dialect === 'MySQL')) {
        end = text.indexOf('\n', at) + 1 || (this.isAtEnd ? text.length : -1);
        if (end > 0) this.onComment(text.slice(at, end));
      } else if (first === '/' && second === '*') end = (text.indexOf('*/', at + 2) + 1 || -2) + 1;
      else if (tokens.length === 0 && dialect === 'MySQL' && (match = take(DELIMITER)))
        [this.delimiter, end] = [match[1], at + match[0].length];
      else if (text.startsWith(this.delimiter, at) && (this.delimiter !== ';' || (depth <= 0 && blocks <= 0))) {
        const { line } = this;
        this.skipTo(at + this.delimiter.length);
        return { tokens, line };
      } else {
        end = this.token(at, tokens, take);
        const last = tokens.at(-1);
        if (end > 0 && last?.kind === 'sign') depth += Number(last.text === '(') - Number(last.text === ')');
        // The body of a trigger or a function holds statements of its own.
        if (
          end > 0 &&
          last?.kind === 'word' &&
          depth === 0 &&
          /^(begin|case|end)$/i.test(last.text) &&
          isRoutine(tokens)
        )
          blocks += /^end$/i.test(last.text) ? -1 : 1;
      }
      if (end < 0) return undefined;
      at = end;
      if (tokens.length === 0) this.skipTo(at);
    }
    return undefined;
  }

  /** Adds the token at a position, and returns where it ends; or -1 if that has not been read yet. */
  private token(at: number, tokens: Token[], take: (pattern: RegExp) => RegExpExecArray | null): number {
    const { text, dialect } = this;
    const first = text[at];
    const isEscaped = dialect === 'PostgreSQL' && (first === 'E' || first === 'e') && text[at + 1] === "'";
    if (first === "'" || first === '"' || first === '`' || isEscaped || (first === '[' && dialect === 'SQLite')) {
      const [from, quote] = isEscaped ? [at + 2, "'"] : [at + 1, first === '[' ? ']' : first];
      const isString = quote === "'";
      const hasEscapes = isEscaped || (this.hasEscapes && (isString || (quote === '"' && dialect === 'MySQL')));
      let end = from;
      for (; end < text.length && !(text[end] === quote && text[end + 1] !== quote); end++)
        if (text[end] === quote || (hasEscapes && text[end] === '\\')) end++;
      if (end >= text.length) return -1;
      tokens.push({
        kind: isString ? 'string' : 'name',
        text: this.unquoted(text.slice(from, end), quote, hasEscapes),
      });
      return end + 1;
    }
    const dollars = first === '$' && dialect === 'PostgreSQL' ? take(DOLLARS)?.[0] : undefined;
    if (dollars) {
      const end = text.indexOf(dollars, at + dollars.length);
      if (end >= 0) tokens.push({ kind: 'string', text: text.slice(at + dollars.length, end) });
      return end < 0 ? -1 : end + dollars.length;
    }
    const number = first <= '9' ? take(NUMBER)?.[0] : undefined;
    // A word may run into a delimiter of dollars, as in `END$$`.
    const word = number ?? take(WORD)?.[0].split(this.delimiter)[0];
    tokens.push({ kind: number ? 'number' : word ? 'word' : 'sign', text: word || first });
    return at + (word || first).length;
  }

  private unquoted(inner: string, quote: string, hasEscapes: boolean): string {
    if (!hasEscapes || !inner.includes('\\'))
      return inner.includes(quote) ? inner.replaceAll(quote + quote, quote) : inner;
    if (this.dialect === 'PostgreSQL')
      return unescapedInPostgres(inner.replace(/\\.|''/gs, (own) => (own === "''" ? "'" : own)));
    return inner.replace(new RegExp(`\\\\(.)|${quote}${quote}`, 'gs'), (whole, own?: string) =>
      own === undefined ? quote : '%_'.includes(own) ? whole : '0bnrtZ'.includes(own) ? ESCAPES[own] : own,
    );
  }
}

function isRoutine(tokens: Token[]): boolean {
  const start = tokens.slice(0, 6).map(({ kind, text }) => (kind === 'word' ? text : '?'));
  return /^create (or replace |temp |temporary |constraint )*(trigger|function|procedure) /i.test(start.join(' '));
}
