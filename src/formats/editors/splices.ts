// Changes to a text that leave every other character, and so every other byte, as it was.
import { InputError } from '../../support/errors.js';
import { wholeBytes } from '../sources/bytes.js';
import type { Source } from '../sources/source.js';

export interface Span {
  start: number;
  end: number;
}

export type Splice = Span & { text?: string };

/** Splices must not overlap. Two at one place keep their order. */
export function spliced(text: string, splices: Splice[]): string {
  const pieces: string[] = [];
  let at = 0;
  for (const { start, end, text: own = '' } of splices.toSorted((a, b) => a.start - b.start || a.end - b.end)) {
    pieces.push(text.slice(at, start), own);
    at = Math.max(at, end);
  }
  return pieces.join('') + text.slice(at);
}

/** Cuts items from a list together with the commas between them. If all go, so does all between the first and the last. */
export function withoutItems<Item extends Span>(items: Item[], goes: (item: Item) => boolean): Splice[] {
  const kept = items.findLastIndex((item) => !goes(item));
  const inner = items.flatMap((item, i) =>
    i < kept && goes(item) ? [{ start: item.start, end: items[i + 1].start }] : [],
  );
  const last = items.at(-1);
  return last && kept < items.length - 1
    ? [...inner, { start: kept < 0 ? items[0].start : items[kept].end, end: last.end }]
    : inner;
}

/** A span with its whole lines, if nothing else stands on them. */
export function withLines(text: string, { start, end }: Span): Span {
  const from = text.lastIndexOf('\n', start - 1) + 1;
  const rest = /[ \t]*(\r?\n|$)/y;
  rest.lastIndex = end;
  return text.slice(from, start).trim() === '' && rest.test(text)
    ? { start: from, end: rest.lastIndex }
    : { start, end };
}

/** `edit` gets text that ends in a line break, and is told which kind the file uses. A file that did not end in one still does not. */
export async function editedText(
  source: Source,
  encoding: string,
  edit: (text: string, lineEnd: string) => string | Promise<string>,
): Promise<Uint8Array> {
  const { default: iconv } = await import('iconv-lite');
  const { file } = source;
  const bytes = await wholeBytes(source, { isLook: true });
  const whole = iconv.decode(bytes, encoding, { stripBOM: false });
  const encoded = (text: string): Buffer => iconv.encode(text, encoding, { addBOM: false });
  if (!encoded(whole).equals(bytes))
    throw new InputError(`its text cannot be written back as the same ${encoding}`, 'Save it as UTF-8 first.', {
      file,
    });
  // eslint-disable-next-line no-control-regex -- U+001A is the end-of-file mark of DOS
  const [mark, end] = [/^\uFEFF*/.exec(whole)?.[0] ?? '', /\x1a$/.exec(whole.slice(-1))?.[0] ?? ''];
  const body = whole.slice(mark.length, whole.length - end.length);
  const lineEnd = /\r\n|\n|\r/.exec(body)?.[0] ?? '\n';
  const isOpen = !/[\r\n]/.test(body.slice(-1));
  const made = await edit(isOpen ? body + lineEnd : body, lineEnd);
  const text = mark + (isOpen && made.endsWith(lineEnd) ? made.slice(0, -lineEnd.length) : made) + end;
  const result = encoded(text);
  if (iconv.decode(result, encoding, { stripBOM: false }) !== text)
    throw new InputError(`a new value has a character that ${encoding} lacks`, 'Save the file as UTF-8 first.', {
      file,
    });
  return result;
}
