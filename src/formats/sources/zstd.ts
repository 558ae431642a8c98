// Zstandard (RFC 8878). The library neither limits a frame's window nor checks its sum, so the frames are parted here.
import { Decompress } from 'fzstd';
import xxhash from 'xxhash-wasm';
import { InputError } from '../../support/errors.js';
import { LIMITS, mebibytes } from '../limits.js';

export async function* unzstd(
  chunks: AsyncIterable<Buffer>,
  charge: (bytes: number) => void,
  file: string,
): AsyncGenerator<Buffer, void> {
  const hashing = await xxhash();
  const rest = chunks[Symbol.asyncIterator]();
  let held: Buffer = Buffer.alloc(0);
  const has = async (length: number): Promise<boolean> => {
    for (let next; held.length < length && !(next = await rest.next()).done;) held = Buffer.concat([held, next.value]);
    return held.length >= length;
  };
  const take = async (length: number): Promise<Buffer> => {
    if (!(await has(length))) throw new Error('unexpected end');
    const taken = held.subarray(0, length);
    held = held.subarray(length);
    return taken;
  };
  try {
    while (await has(1)) {
      const magic = await take(4);
      if (magic.readUInt32LE() >>> 4 === 0x184d2a5) {
        for (let left = (await take(4)).readUInt32LE(); left > 0;) left -= (await take(Math.min(left, 2 ** 20))).length;
        continue;
      }
      const [flags] = await take(1);
      const isSingle = (flags & 0x20) !== 0;
      const sizeBytes = [Number(isSingle), 2, 4, 8][flags >> 6];
      const header = await take(Number(!isSingle) + [0, 1, 2, 4][flags & 3] + sizeBytes);
      // A frame of a single segment takes its content's size as the window.
      const size = header.subarray(header.length - sizeBytes).reduceRight((sum, byte) => 256 * sum + byte, 0);
      if ((isSingle ? size : 2 ** (10 + (header[0] >> 3))) > LIMITS.zstdWindow)
        throw new InputError(
          `it needs a window of more than ${mebibytes(LIMITS.zstdWindow)}`,
          'Unpack it first, with "zstd -d --long=31".',
          { file },
        );
      const [made, sum] = [[] as Buffer[], hashing.create64()];
      const decoder = new Decompress((chunk) => {
        charge(chunk.length);
        sum.update(chunk);
        made.push(Buffer.from(chunk));
      });
      decoder.push(Buffer.concat([magic, Buffer.of(flags), header]));
      for (let isLast = false; !isLast; yield* made.splice(0)) {
        const start = await take(3);
        const block = start.readUIntLE(0, 3);
        isLast = (block & 1) === 1;
        const content = await take(((block >> 1) & 3) === 1 ? 1 : block >> 3);
        const check = await take(isLast && flags & 4 ? 4 : 0);
        decoder.push(Buffer.concat([start, content, check]), isLast);
        if (check.length > 0 && BigInt(check.readUInt32LE()) !== (sum.digest() & 0xffffffffn))
          throw new Error('its checksum is wrong');
      }
    }
  } finally {
    await rest.return?.();
  }
}
