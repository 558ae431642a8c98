// Zip and tar archives. Their members stay in memory, so no path in an archive ever reaches the disk.
import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import { excerpt, InputError, messageOf } from '../../support/errors.js';
import { whole } from '../../support/wording.js';
import { LIMITS } from '../limits.js';
import { checkHeld, readBytes, wholeBytes } from './bytes.js';
import { HeldSource, type Source } from './source.js';

export type ArchiveKind = 'zip' | 'tar';

interface Member {
  path: string;
  size: number;
  chunks: () => AsyncIterable<Buffer>;
}

export function archiveKind(start: Buffer): ArchiveKind | undefined {
  if (/^504b0(304|506)/.test(start.toString('hex', 0, 4))) return 'zip';
  return /^ustar[\0 ]/.test(start.toString('latin1', 257, 263)) ? 'tar' : undefined;
}

/** The files of an archive by their paths in it. Those that are not wanted are listed as empty. */
export async function readArchive(
  source: Source,
  kind: ArchiveKind,
  isWanted: (path: string) => boolean,
): Promise<Map<string, Source>> {
  const { file, allowance } = source;
  const [members, siblings] = [new Map<string, Source>(), new Map<string, Source>()];
  let [count, held] = [0, 0];
  try {
    for await (const member of kind === 'zip' ? zipMembers(source) : tarMembers(source)) {
      if (++count > LIMITS.members)
        throw new InputError(
          `it has more than ${whole(LIMITS.members)} files`,
          'Unpack it, and name those with the facts.',
          { file },
        );
      const path = posix.join('/', member.path.replaceAll('\\', '/')).slice(1);
      if (member.path.endsWith('/') || path.startsWith('__MACOSX/')) continue;
      const chunks: Buffer[] = [];
      if (isWanted(path)) {
        checkHeld((held += member.size), file);
        if (kind === 'zip') allowance.spend(member.size, file);
        for await (const chunk of member.chunks()) chunks.push(chunk);
      }
      const own = new HeldSource(posix.join(file, path), chunks, allowance, siblings);
      members.set(path, own);
      siblings.set(own.file, own);
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `the ${kind} file is damaged or cut short (${excerpt(messageOf(error))})`,
      'Download or copy it again.',
      { file },
    );
  }
  return members;
}

async function* zipMembers(source: Source): AsyncGenerator<Member, void> {
  const { fromBufferPromise } = await import('yauzl');
  // The names are decoded here, since yauzl would refuse the whole archive for one that is not fit for a disk.
  const zip = await fromBufferPromise(await wholeBytes(source, { isLook: true }), { decodeStrings: false });
  for await (const entry of zip.eachEntry()) {
    async function* checked(): AsyncGenerator<Buffer, void> {
      if (entry.isEncrypted()) throw new InputError('it is encrypted', 'Unpack it first.', { file: source.file });
      let sum = 0;
      for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
        sum = crc32(chunk, sum);
        yield chunk;
      }
      if (sum !== entry.crc32) throw new Error('a checksum is wrong');
    }
    yield { path: entry.fileNameRaw.toString(), size: entry.uncompressedSize, chunks: checked };
  }
}

async function* tarMembers(source: Source): AsyncGenerator<Member, void> {
  const { extract } = await import('tar-stream');
  const entries = extract();
  let tail: Buffer = Buffer.alloc(0);
  async function* watched(): AsyncGenerator<Buffer, void> {
    for await (const chunk of readBytes(source)) {
      tail = Buffer.concat([tail, chunk.subarray(-512)]).subarray(-512);
      yield chunk;
    }
  }
  Readable.from(watched())
    .on('error', (error) => entries.destroy(error))
    .pipe(entries);
  for await (const entry of entries) {
    const { name, type, size = 0 } = entry.header;
    if (type === 'file') yield { path: name, size, chunks: () => entry as AsyncIterable<Buffer> };
    entry.resume();
  }
  // A file that is cut between two members looks whole, but for the empty block at its end.
  if (tail.some(Boolean)) throw new Error('its end is missing');
}
