// The lists of a JSON document or of JSON Lines, an item at a time, so that a document of any length can be read.
import { InputError } from '../../support/errors.js';
import { parseJsonAsText } from '../json-file.js';
import { checkNesting, LIMITS, mebibytes } from '../limits.js';
import { countLines, wholeLines } from '../sources/text.js';

const JSON_REMEDY = 'Correct the file. If it was cut short, download or copy it again.';

/** `list` counts the lists that stand in no other. `place` is the item's number in it, or in JSON Lines its line. */
export type ItemVisitor = (list: number, parse: () => unknown, place: number) => void;

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|["[\]{},]/g;

export async function visitJsonLines(file: string, pieces: AsyncIterable<string>, visit: ItemVisitor): Promise<void> {
  let line = 0;
  for await (const text of wholeLines(file, pieces))
    for (const own of text.slice(0, -1).split('\n')) {
      const position = { file, line: ++line };
      if (own.trim()) visit(0, () => parseJsonAsText(own, JSON_REMEDY, position), line);
    }
}

/** Returns the document with the number of each list in place of its items. */
export async function visitJsonLists(
  file: string,
  pieces: AsyncIterable<string>,
  visit: ItemVisitor,
): Promise<unknown> {
  let [text, outline, scanned, line] = ['', '', 0, 1];
  /** The depth at which the items of the open list stand, or 0. */
  let [depth, inside, list, items] = [0, 0, -1, 0];
  for await (const piece of pieces) {
    text += piece;
    let from = 0;
    const take = (to: number): string => {
      const taken = text.slice(from, to);
      [from, line] = [to + 1, line + countLines(taken)];
      return taken;
    };
    const tokens = new RegExp(TOKEN);
    tokens.lastIndex = scanned;
    for (let match; (match = tokens.exec(text)) && match[0] !== '"'; scanned = tokens.lastIndex) {
      const { 0: token, index } = match;
      if (token === '[' || token === '{') checkNesting(++depth, { file, line });
      if (token === '[' && inside === 0) {
        outline += `${take(index)}[${++list}`;
        [inside, items] = [depth, 0];
      } else if (depth === inside && inside > 0 && (token === ',' || token === ']')) {
        const [position, item] = [{ file, line }, take(index)];
        if (token === ',' || items > 0 || item.trim())
          visit(list, () => parseJsonAsText(item, JSON_REMEDY, position), ++items);
        if (token === ']') [inside, outline] = [0, `${outline}]`];
      }
      if (token === ']' || token === '}') depth--;
    }
    [text, scanned] = [text.slice(from), scanned - from];
    if (text.length + outline.length > LIMITS.json || text.length - scanned > 2 * LIMITS.line)
      throw new InputError(
        `a part of the JSON is longer than the limit of ${mebibytes(text.length > LIMITS.json ? LIMITS.json : LIMITS.line)}`,
        'Write a list with an item for each fact, or look for a quote that is never closed.',
        { file, line },
      );
  }
  if (inside > 0)
    throw new InputError('not valid JSON: it ends inside a list', JSON_REMEDY, { file, line: line + countLines(text) });
  return parseJsonAsText(outline + text, JSON_REMEDY, { file, line: list < 0 ? undefined : line });
}
