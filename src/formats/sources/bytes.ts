// A source's bytes, unpacked if it is compressed, whatever its name.
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { InputError, messageOf } from '../../support/errors.js';
import { fileError } from '../../support/file-errors.js';
import type { Step } from '../../support/progress.js';
import { LIMITS, mebibytes } from '../limits.js';
import { evenChunks, type Source, sourceOf } from './source.js';

export interface ByteOptions {
  /** Advances by the stored bytes. */
  progress?: Step;
  /** Only a look is taken, and the source will be read again. */
  isLook?: boolean;
}

/** `charge` must be told of bytes as they are made, since a little input can make a great many. */
type Unpacker = (
  chunks: AsyncIterable<Buffer>,
  charge: (bytes: number) => void,
  file: string,
) => AsyncGenerator<Buffer, void>;

const COMPRESSIONS: [sign: RegExp, name: string, unpack: Unpacker][] = [
  [/^1f8b/, 'gzip', gunzip],
  [/^(28b52ffd|5.2a4d18)/, 'zstd', unzstd],
  [/^425a683.(314159|177245)/, 'bzip2', bunzip],
];

/** Bytes that a library which cannot pause is given at a time. */
const SLICE_BYTES = 2 ** 14;

export const COMPRESSED_ENDING = /\.(gz|bz2|zstd?)$/i;

export async function* readBytes(
  path: string | Source,
  { progress, isLook }: ByteOptions = {},
): AsyncGenerator<Buffer, void> {
  const source = sourceOf(path);
  const { file } = source;
  async function* stored(): AsyncGenerator<Buffer, void> {
    try {
      for await (const chunk of source.stored(!isLook)) {
        progress?.advance(chunk.length);
        yield chunk;
      }
    } catch (error) {
      throw fileError(error, file, 'read');
    }
  }
  const [first, all] = await peek(stored());
  const [, name, unpack] = COMPRESSIONS.find(([sign]) => sign.test(first?.toString('hex', 0, 8) ?? '')) ?? [];
  if (!unpack) return yield* all;
  let unpacked = 0;
  const charge = (bytes: number): void => {
    source.allowance.spend(Math.max(0, (unpacked += bytes) - source.charged), file);
    source.charged = Math.max(source.charged, unpacked);
  };
  try {
    yield* evenChunks(unpack(all, charge, file));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const state = /unexpected (EOF|end)|prematurely|Cannot read/i.test(messageOf(error)) ? 'cut short' : 'damaged';
    const cause = /checksum|data check|crc/i.test(messageOf(error)) ? ': its checksum is wrong' : '';
    throw new InputError(`the ${name} file is ${state}${cause}`, 'Download or copy it again.', { file });
  }
}

/** For a format that is read from its end. */
export async function wholeBytes(source: Source, options: ByteOptions): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  checkHeld(source.size, source.file);
  for await (const chunk of readBytes(source, options)) {
    checkHeld((length += chunk.length), source.file);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export function checkHeld(bytes: number, file: string): void {
  if (bytes > LIMITS.heldBytes)
    throw new InputError(
      `it holds more than ${mebibytes(LIMITS.heldBytes)}`,
      'Unpack it, or export it as CSV, which has no such limit.',
      { file },
    );
}

async function* gunzip(chunks: AsyncIterable<Buffer>, charge: (bytes: number) => void): AsyncGenerator<Buffer, void> {
  // A failure destroys the last stream with its error, which the loop then throws.
  const stream = pipeline(Readable.from(chunks), createGunzip({ chunkSize: 2 ** 20 }), () => {});
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    charge(chunk.length);
    yield chunk;
  }
}

async function* unzstd(...given: Parameters<Unpacker>): AsyncGenerator<Buffer, void> {
  yield* (await import('./zstd.js')).unzstd(...given);
}

async function* bunzip(chunks: AsyncIterable<Buffer>, charge: (bytes: number) => void): AsyncGenerator<Buffer, void> {
  const { default: unbzip2 } = await import('unbzip2-stream');
  const made: Buffer[] = [];
  // The stream works inside `write` and `end`, so an error that a listener throws comes out of those.
  const decoder = unbzip2()
    .on('data', (chunk: Buffer) => {
      charge(chunk.length);
      made.push(chunk);
    })
    .on('error', (error: Error) => {
      throw error;
    });
  for await (const slice of slices(chunks)) {
    decoder.write(slice);
    yield* made.splice(0);
  }
  decoder.end();
  yield* made;
}

async function* slices(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  for await (const chunk of chunks)
    for (let at = 0; at < chunk.length; at += SLICE_BYTES) yield chunk.subarray(at, at + SLICE_BYTES);
}

/** The first item, and the whole sequence again. */
export async function peek<T>(items: AsyncGenerator<T, void>): Promise<[T | undefined, AsyncGenerator<T, void>]> {
  const first = await items.next();
  async function* all(): AsyncGenerator<T> {
    try {
      if (!first.done) yield first.value;
      yield* items;
    } finally {
      await items.return(undefined);
    }
  }
  return [first.done ? undefined : first.value, all()];
}

/** The first item alone. */
export async function firstOf<T>(items: AsyncGenerator<T, void>): Promise<T | undefined> {
  for await (const item of items) return item;
  return undefined;
}
