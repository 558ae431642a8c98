// The one place where bytes become text: every reader gets its encoding, byte-order mark and line ends handled here.
import { isAscii, isUtf8 } from 'node:buffer';
import { InputError } from '../../support/errors.js';
import { LIMITS } from '../limits.js';
import { type ByteOptions, peek, readBytes } from './bytes.js';
import { type Source, sourceOf } from './source.js';

export interface TextOptions extends ByteOptions {
  encoding?: string;
  warn?: (message: string) => void;
  /** Told the encoding, and again if that turns out otherwise. */
  onEncoding?: (encoding: string) => void;
  /** It is UTF-8 with other bytes amid it, which become `BAD_BYTE`. */
  hasBytes?: boolean;
}

/** Half of a surrogate pair, which no UTF-8 can hold. */
export const BAD_BYTE = '\udfff\udfff';

const OTHER_FILES: [RegExp, string, string][] = [
  [/^504b0304/, 'a zip archive or an Excel workbook, where text is needed', 'Unzip it, or save the sheet as CSV.'],
  [/^d0cf11e0/, 'an old or encrypted Excel or Word file', 'Save it as .xlsx without a password, or as CSV.'],
  [/^(1f8b08|425a683.314159|28b52ffd)/, 'compressed twice', 'Unpack it first.'],
  [/^(fd377a585a|377abcaf|526172211a)/, 'compressed, and not with gzip, bzip2, zstd or zip', 'Unpack it first.'],
  [/^5041523115/, 'a Parquet file, where text is needed', 'Export it as CSV.'],
  [/^53514c6974652066/, 'an SQLite database, where text is needed', 'Export the table as CSV.'],
  [/^5047444d50/, 'an archive of pg_dump', 'Turn it into SQL with "pg_restore -f dump.sql FILE".'],
  [/^255044462d/, 'a PDF file', 'Export the data as CSV.'],
];

const FAILED_DOWNLOADS: [RegExp, string, string][] = [
  [/^\s*<(!doctype html|html[\s>]\s*(<head|<body|lang=|xmlns))/i, 'a web page', 'Download the raw file again.'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer, not the data', 'Run "git lfs pull".'],
];

/** A file's text in pieces, with its line ends as they are. */
export async function* readText(path: string | Source, options: TextOptions = {}): AsyncGenerator<string, void> {
  const source = sourceOf(path);
  const { file } = source;
  const [first, bytes] = await peek(readBytes(source, options));
  if (!first) return;
  const refuse = (signs: [RegExp, string, string][], start: string): void => {
    const sign = signs.find(([pattern]) => pattern.test(start));
    if (sign) throw new InputError(`this is ${sign[1]}`, sign[2], { file });
  };
  try {
    refuse(OTHER_FILES, first.toString('hex', 0, 8));
    const encoding = markedEncoding(first) ?? options.encoding ?? declaredEncoding(first);
    options.onEncoding?.(encoding ?? 'utf-8');
    const isUnicode = encoding === undefined || /^utf-?8$/i.test(encoding);
    let isFirst = true;
    for await (let text of isUnicode ? decodeUtf8(file, bytes, !encoding, options) : decode(file, bytes, encoding)) {
      if (isFirst) refuse(FAILED_DOWNLOADS, (text = text.replace(/^\uFEFF+/, '')).slice(0, 200));
      isFirst = false;
      if (text !== '') yield text;
    }
  } finally {
    await bytes.return(undefined);
  }
}

/** A file's text in pieces of whole lines, each line ending in `\n` however it ended in the file. */
export async function* wholeLines(file: string, pieces: AsyncIterable<string>): AsyncGenerator<string, void> {
  let rest = '';
  let line = 1;
  let afterReturn = false;
  for await (let piece of pieces) {
    if (afterReturn && piece.startsWith('\n')) piece = piece.slice(1);
    afterReturn = piece.endsWith('\r');
    // A DOS end-of-file mark, or the byte-order mark of a file that was joined on, is no part of a name.
    if (piece.includes('\r') || piece.includes('\uFEFF') || piece.includes('\x1a')) {
      // eslint-disable-next-line no-control-regex -- U+001A is that end-of-file mark
      piece = piece.replace(/\r\n?/g, '\n').replace(/^\uFEFF|\x1a$/gm, '');
    }
    const end = piece.lastIndexOf('\n') + 1;
    if (rest.length + (end > 0 ? piece.indexOf('\n') : piece.length) > LIMITS.line) {
      const problem = `the line is longer than ${LIMITS.line / 2 ** 20} MiB`;
      throw new InputError(problem, 'Check that the file has one fact or rule a line.', { file, line });
    }
    if (end > 0) {
      const text = rest + piece.slice(0, end);
      const nul = text.indexOf('\0');
      if (nul >= 0 && !/"[^\n]*$/.test(text.slice(Math.max(0, nul - 1000), nul))) {
        const position = { file, line: line + countLines(text.slice(0, nul)) };
        throw new InputError('there is a NUL byte, so this is damaged or not text', 'Export it again.', position);
      }
      line += countLines(text);
      rest = '';
      yield text;
    }
    rest += piece.slice(end);
  }
  if (rest.includes('\0') && !rest.includes('"')) {
    throw new InputError('there is a NUL byte, so this is damaged or not text', 'Export it again.', { file, line });
  }
  if (rest !== '') yield `${rest}\n`;
}

/** All lines of a file that is small enough to hold. */
export function readLines(path: string | Source, options?: TextOptions): Promise<string[]> {
  const source = sourceOf(path);
  return linesOf(source.file, readText(source, options));
}

export async function linesOf(file: string, source: AsyncIterable<string>): Promise<string[]> {
  const pieces: string[][] = [];
  for await (const text of wholeLines(file, source)) pieces.push(text.slice(0, -1).split('\n'));
  return pieces.flat();
}

export function countLines(text: string | Buffer): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** From a byte-order mark, or from the zero bytes that UTF-16 has in every other place of Latin text. */
function markedEncoding(start: Buffer): string | undefined {
  const mark = start.toString('hex', 0, 4);
  if (mark.startsWith('efbbbf')) return 'utf-8';
  if (mark === 'fffe0000') return 'utf-32le';
  if (mark === '0000feff') return 'utf-32be';
  if (mark.startsWith('fffe')) return 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  const sample = start.subarray(0, 4096);
  const zeros = [0, 0];
  sample.forEach((byte, i) => (zeros[i % 2] += byte === 0 ? 1 : 0));
  if (zeros[1] > sample.length / 8 && zeros[0] < zeros[1] / 4) return 'utf-16le';
  if (zeros[0] > sample.length / 8 && zeros[1] < zeros[0] / 4) return 'utf-16be';
  return undefined;
}

/** From an XML declaration. One that can be read as ASCII and says UTF-16 is wrong. */
function declaredEncoding(start: Buffer): string | undefined {
  return /^<\?xml[^>]*\sencoding=["'](?!utf)([\w-]+)["']/i.exec(start.toString('latin1', 0, 200))?.[1];
}

async function* decode(
  file: string,
  bytes: AsyncIterable<Buffer>,
  encoding: string,
  line = 1,
): AsyncGenerator<string, void> {
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(encoding)) {
    const remedy = 'Give --encoding a name such as utf-8, windows-1252 or shift_jis.';
    throw new InputError(`unknown encoding "${String(encoding)}"`, remedy, { file });
  }
  const decoder = iconv.getDecoder(encoding);
  // Bytes that the encoding lacks all become U+FFFD, and names that differ only in them would become one.
  const checked = (text: string): string => {
    const at = text.indexOf('\uFFFD');
    if (at >= 0 && !/^u(tf|cs)/i.test(encoding))
      throw new InputError(
        `the text is not in the encoding ${encoding}`,
        'Name the right one with --encoding, or save the file as UTF-8.',
        { file, line: line + countLines(text.slice(0, at)) },
      );
    line += countLines(text);
    return text;
  };
  for await (const chunk of bytes) yield checked(decoder.write(chunk));
  yield checked(decoder.end() ?? '');
}

/** With `mayFallBack`, a file that stops being UTF-8 while it has been plain ASCII is read on as Windows-1252. */
async function* decodeUtf8(
  file: string,
  bytes: AsyncGenerator<Buffer, void>,
  mayFallBack: boolean,
  options: TextOptions,
): AsyncGenerator<string, void> {
  let carried: Buffer = Buffer.alloc(0);
  let line = 1;
  for (let done = false; !done;) {
    const next = await bytes.next();
    done = next.done === true;
    const chunk = next.done ? carried : Buffer.concat([carried, next.value]);
    const whole = chunk.subarray(0, done ? chunk.length : wholeCharacters(chunk));
    if (options.hasBytes && !isUtf8(whole)) {
      carried = chunk.subarray(whole.length);
      // The text may hold the replacement character itself, and that stays.
      const pieces = whole.toString('latin1').split('\xef\xbf\xbd');
      yield pieces.map((own) => Buffer.from(own, 'latin1').toString().replaceAll('\uFFFD', BAD_BYTE)).join('\uFFFD');
      continue;
    }
    if (!isUtf8(whole)) {
      const valid = whole.subarray(0, firstInvalid(whole));
      line += countLines(valid);
      if (!mayFallBack || !isAscii(valid)) {
        const remedy = 'Save the whole file as UTF-8, or name its encoding with --encoding.';
        throw new InputError('the text is not valid UTF-8, or is cut inside a character', remedy, { file, line });
      }
      options.onEncoding?.('windows-1252');
      options.warn?.(
        `${file}, line ${line}: not UTF-8, so read as Windows-1252. If names look wrong, name the encoding with --encoding.`,
      );
      const rest = async function* (): AsyncGenerator<Buffer, void> {
        yield chunk;
        yield* bytes;
      };
      return yield* decode(file, rest(), 'windows-1252', line - countLines(valid));
    }
    mayFallBack &&= isAscii(whole);
    carried = chunk.subarray(whole.length);
    const text = whole.toString('utf8');
    line += countLines(text);
    yield text;
  }
}

/** The length of the chunk without a last character that may go on in the next one. */
function wholeCharacters(chunk: Buffer): number {
  for (let at = chunk.length - 1; at >= Math.max(0, chunk.length - 4) && chunk[at] >= 0x80; at--) {
    if (chunk[at] >= 0xc0) return at;
  }
  return chunk.length;
}

function firstInvalid(chunk: Buffer): number {
  const repaired = Buffer.from(chunk.toString('utf8'));
  let at = 0;
  while (at < chunk.length && chunk[at] === repaired[at]) at++;
  return at > 0 && chunk[at - 1] === 0xef ? at - 1 : at;
}
