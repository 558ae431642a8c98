import { excerpt, InputError } from '../../support/errors.js';
import { readLines } from '../sources/text.js';

/** The closed relations of an MLN4KB `info.txt`, whose lines are a relation and `open` or `closed`. */
export async function readClosedRelations(file: string): Promise<string[]> {
  return (await readLines(file)).flatMap((text, index) => {
    if (/^\s*(#|$)/.test(text)) return [];
    const match = /^(.*[^\s,;])[\s,;]+(open|closed)$/i.exec(text.trim());
    if (match) return match[2].toLowerCase() === 'closed' ? [match[1]] : [];
    const position = { file, line: index + 1 };
    throw new InputError(`cannot read ${excerpt(text)}`, 'Write a relation, a tab, and "open" or "closed".', position);
  });
}
