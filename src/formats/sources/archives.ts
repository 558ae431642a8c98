// Zip and tar archives. Their members stay in memory, so no path in an archive ever reaches the disk.
import { isUtf8 } from 'node:buffer';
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
  /** For a link, the member that has its content. */
  target?: string;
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
  const [links, contents] = [new Map<string, string>(), new Map<string, Buffer[]>()];
  const keep = (path: string, chunks: Buffer[]): Source => {
    const own = new HeldSource(posix.join(file, path), chunks, allowance, siblings);
    contents.set(path, chunks);
    members.set(path, own);
    siblings.set(own.file, own);
    return own;
  };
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
      if (member.target !== undefined) links.set(path, posix.join('/', member.target).slice(1));
      else if (members.has(path) && kind === 'zip') throw new Error(`two of its files are called ${path}`);
      const chunks: Buffer[] = [];
      // A tar file can be read only once, and a later link may give any of its files a name that is wanted.
      if (isWanted(path) || kind === 'tar') {
        checkHeld((held += member.size), file);
        if (kind === 'zip') allowance.spend(member.size, file);
        for await (const chunk of member.chunks()) chunks.push(chunk);
      }
      keep(path, chunks);
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `the ${kind} file is damaged or cut short (${excerpt(messageOf(error))})`,
      'Download or copy it again.',
      { file },
    );
  }
  for (const [path, first] of links) {
    let target = first;
    for (let left = links.size; links.has(target) && left > 0; left--) target = links.get(target) ?? '';
    const chunks = links.has(target) ? undefined : contents.get(target);
    if (!chunks && isWanted(path))
      throw new InputError(
        `${path} is a link to a file that is not in it`,
        'Pack it again, with "tar --dereference".',
        { file },
      );
    if (chunks) allowance.spend(keep(path, chunks).size, file);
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
    const { fileNameRaw: raw } = entry;
    const path = isUtf8(raw) ? raw.toString() : (await import('iconv-lite')).default.decode(raw, 'cp437');
    yield { path, size: entry.uncompressedSize, chunks: checked };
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
    const { name, type, size = 0, linkname } = entry.header;
    const target =
      type === 'link' ? linkname : type === 'symlink' ? posix.join(posix.dirname(name), linkname ?? '') : undefined;
    if (type === 'file' || type === 'contiguous-file' || target)
      yield { path: name, size, chunks: () => entry as AsyncIterable<Buffer>, target: target ?? undefined };
    entry.resume();
  }
  // A file that is cut between two members looks whole, but for the empty block at its end.
  if (tail.some(Boolean)) throw new Error('its end is missing');
}
