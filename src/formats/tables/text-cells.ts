// Where the cells of a row of CSV or TSV stand in its text. Reading a table and changing it both go by this.

export const SEPARATORS = { tab: '\t', comma: ',', semicolon: ';', pipe: '|', space: ' ' } as const;
export type Separator = keyof typeof SEPARATORS;

export interface TextDialect {
  separator: Separator;
  everyCellQuoted: boolean;
  /** Quotes mark literal values, and so stay. */
  keepsQuotes?: boolean;
}

export const SPACED_CELL = /"(?:[^"]|"")*"(?![^ \t])|[^ \t]+/g;

/** Whether a quote does not keep a separator or a line break inside a cell. */
export function isPlainText({ separator }: TextDialect): boolean {
  return separator === 'tab' || separator === 'space';
}

export const enum Cut {
  /** The text ends inside a quoted cell. */
  Unfinished = -1,
  /** A closing quote is followed by a space and more text. */
  Faulty = -2,
}

const [QUOTE, NEWLINE, SPACE, TAB] = [34, 10, 32, 9];

/**
 * Cuts the record at `from` into trimmed cells, and returns where the next one starts, or a `Cut`. The text ends in `\n`. As
 * in RFC 4180, but a quote that does not open its cell is text, and so are those of `"Big"Apple`.
 * `ends` gains the position of the separator or the line break after each cell.
 */
export function cutCsv(text: string, from: number, separator: string, cells: string[], ends?: number[]): number {
  const between = separator.charCodeAt(0);
  const isEnd = (code: number): boolean => code === between || code === NEWLINE;
  for (let [at, count] = [from, 0]; ; at++) {
    let [code, opening] = [text.charCodeAt(at), ''];
    while (code === SPACE || code === TAB) code = text.charCodeAt(++at);
    if (code === QUOTE) {
      let close = text.indexOf('"', at + 1);
      while (close >= 0 && text.charCodeAt(close + 1) === QUOTE) close = text.indexOf('"', close + 2);
      if (close < 0) return Cut.Unfinished;
      const inner = text.slice(at + 1, close).replaceAll('""', '"');
      for (at = close + 1; (code = text.charCodeAt(at)) === SPACE || code === TAB;) at++;
      if (!isEnd(code) && at > close + 1) return Cut.Faulty;
      opening = isEnd(code) ? inner : `"${inner}"`;
    }
    const start = at;
    while (code !== between && code !== NEWLINE && at < text.length) code = text.charCodeAt(++at);
    cells[count++] = (opening + text.slice(start, at)).trim();
    ends?.push(at);
    if (code === between) continue;
    if (cells.length > count) cells.length = count;
    return at + 1;
  }
}
