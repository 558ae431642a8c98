// Limits that every XML reader needs, and that the parser does not set.
import { InputError } from '../../support/errors.js';
import { whole } from '../../support/wording.js';
import { checkValueLength, LIMITS } from '../limits.js';
import { countLines } from '../sources/text.js';

const PREDEFINED: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
/** Characters that entities may add for each one that is read, beyond the length of one value. */
const EXPANSION = 20;

export class XmlGuard {
  line = 1;
  private read = 0;
  private expanded = 0;

  constructor(private readonly file: string) {}

  /** Passes the text on, and refuses a value that runs on for too long. */
  async *watch(text: AsyncIterable<string>): AsyncGenerator<string, void> {
    let run = 0;
    for await (const piece of text) {
      const first = piece.indexOf('<');
      checkValueLength(run + (first < 0 ? piece.length : first), { file: this.file, line: this.line });
      run = first < 0 ? run + piece.length : piece.length - piece.lastIndexOf('<');
      this.read += piece.length;
      this.line += countLines(piece);
      yield piece;
    }
  }

  /** Adds a DOCTYPE's own entities to a parser's table. One may use an earlier one; none is fetched. */
  declare(doctype: string, table: Record<string, string>): void {
    const values = new Map(Object.entries(PREDEFINED));
    const refuse = (problem: string): never => {
      throw new InputError(problem, 'Write the names out in full.', { file: this.file });
    };
    for (const [, name, , text] of doctype.matchAll(/<!ENTITY\s+([^\s%]+)\s+(["'])(.*?)\2\s*>/gs)) {
      let length = 0;
      const value = text.replace(/&(#x?)?([^\s&;]+);/g, (_, numeric: string | undefined, inner: string) => {
        const own = numeric
          ? String.fromCodePoint(Math.min(0x10ffff, parseInt(inner, numeric === '#' ? 10 : 16) || 0))
          : (values.get(inner) ?? refuse(`the XML entity "${name}" uses "${inner}", which is not declared before it`));
        if ((length += own.length) > LIMITS.xmlEntity)
          refuse(`the XML entity "${name}" expands to more than ${whole(LIMITS.xmlEntity)} characters`);
        return own;
      });
      if (values.has(name)) continue;
      values.set(name, value);
      const get = (): string => {
        if ((this.expanded += value.length) > LIMITS.line + EXPANSION * this.read)
          refuse(`its XML entities expand to more than ${EXPANSION} times its size`);
        return value;
      };
      get();
      Object.defineProperty(table, name, { get, configurable: true });
    }
  }
}
