import type { Token } from './scanner.js';

/** Reads the tokens of a statement, or of a part of one, from left to right. */
export class Cursor {
  private at = 0;

  constructor(private readonly tokens: Token[]) {}

  get isDone(): boolean {
    return this.at >= this.tokens.length;
  }

  peek(): Token | undefined {
    return this.tokens[this.at];
  }

  next(): Token | undefined {
    return this.tokens[this.at++];
  }

  /** Passes these lower-case keywords or signs, if they come next. */
  take(...words: string[]): boolean {
    const fits = words.every((word, i) => {
      const token: Token | undefined = this.tokens[this.at + i];
      return (token?.kind === 'word' || token?.kind === 'sign') && token.text.toLowerCase() === word;
    });
    if (fits) this.at += words.length;
    return fits;
  }

  /** Passes everything up to and with these keywords, if they come outside brackets. */
  seek(...words: string[]): boolean {
    const from = this.at;
    while (!this.isDone) {
      if (this.take(...words)) return true;
      if (!this.list()) this.at++;
    }
    this.at = from;
    return false;
  }

  /** The items of a bracketed list, if one comes next. */
  list(): Cursor[] | undefined {
    return this.take('(') ? this.items() : undefined;
  }

  /** What is left, or up to the closing bracket, parted at its commas. */
  items(): Cursor[] {
    const items: Cursor[] = [];
    let [from, depth] = [this.at, 0];
    for (; !this.isDone && depth >= 0; this.at++) {
      const { kind, text } = this.tokens[this.at];
      if (kind !== 'sign') continue;
      depth += Number(text === '(' || text === '[') - Number(text === ')' || text === ']');
      if (depth >= 0 && (depth > 0 || text !== ',')) continue;
      items.push(new Cursor(this.tokens.slice(from, this.at)));
      from = this.at + 1;
    }
    if (from < this.at) items.push(new Cursor(this.tokens.slice(from, this.at)));
    return items;
  }

  /** The same position, to be read on its own. */
  fork(): Cursor {
    return new Cursor(this.tokens.slice(this.at));
  }
}
