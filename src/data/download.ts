import { createHash } from 'node:crypto';
import type { Progress } from '../support/progress.js';
import { fetchFile, TransferError, withoutCredentials } from './http.js';

/** Several times the largest file in the catalogue. */
const MOST_BYTES = 512 * 2 ** 20;

/** The id that git gives a file with this content. */
export function blobId(content: Uint8Array): string {
  return createHash('sha1').update(`blob ${content.length}\0`).update(content).digest('hex');
}

/** Returns only content with the expected blob id. */
export async function download(url: string, expected: string, progress: Progress): Promise<Buffer> {
  const content = await fetchFile(url, progress, MOST_BYTES).catch((error: unknown) => {
    throw error instanceof TransferError ? new TransferError(`${error.message} --mirror names another server.`) : error;
  });
  if (blobId(content) === expected) return content;
  throw new TransferError(
    `${withoutCredentials(url)} has the checksum ${blobId(content)}, not ${expected}. It was not kept. Try again, or use another --mirror.`,
  );
}
