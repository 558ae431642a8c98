import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf, InputError } from '../support/errors.js';
import { fileError } from '../support/file-errors.js';
import type { Step } from '../support/progress.js';
import { LIMITS } from './limits.js';

const CHUNK_BYTES = 2 ** 20;

/** A file's bytes, unzipped if it is gzipped, whatever its name. `progress` advances by the bytes read from disk. */
export async function* readBytes(file: string, progress?: Step): AsyncGenerator<Buffer, void> {
  let stored = 0;
  async function* raw(): AsyncGenerator<Buffer, void> {
    for await (const chunk of createReadStream(file, { highWaterMark: CHUNK_BYTES }) as AsyncIterable<Buffer>) {
      stored += chunk.length;
      progress?.advance(chunk.length);
      yield chunk;
    }
  }
  try {
    const [first, all] = await peek(raw());
    if (first?.[0] !== 0x1f || first[1] !== 0x8b) return yield* all;
    let unzipped = 0;
    // A failure destroys the last stream with its error, which the loop then throws.
    const stream = pipeline(Readable.from(all), createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      unzipped += chunk.length;
      if (unzipped > Math.max(LIMITS.unzippedBytes, LIMITS.unzipRatio * stored)) {
        const problem = `it unzips to over ${LIMITS.unzipRatio} times its size`;
        throw new InputError(problem, 'If that is right, unzip it first.', { file });
      }
      yield chunk;
    }
  } catch (error) {
    if (!codeOf(error)?.startsWith('Z_')) throw fileError(error, file, 'read');
    const problem = codeOf(error) === 'Z_BUF_ERROR' ? 'the gzip file is cut short' : 'the gzip file is damaged';
    throw new InputError(problem, 'Download or copy it again.', { file });
  }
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
