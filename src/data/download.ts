import { createHash } from 'node:crypto';
import { codeOf, messageOf } from '../support/errors.js';
import type { Progress } from '../support/progress.js';

/** A download failed through no fault of the user's input. */
class DownloadError extends Error {
  override readonly name = 'DownloadError';
}

const ATTEMPTS = 3;
const STALL_MILLISECONDS = 30_000;
/** Several times the largest file in the catalogue. */
const MOST_BYTES = 512 * 2 ** 20;

/** The id that git gives a file with this content. */
export function blobId(content: Uint8Array): string {
  return createHash('sha1').update(`blob ${content.length}\0`).update(content).digest('hex');
}

/** Follows redirects, tries again after a broken connection, and returns only content with the expected blob id. */
export async function download(url: string, expected: string, progress: Progress): Promise<Buffer> {
  for (let attempt = 1; ; attempt++) {
    try {
      const content = await transfer(url, progress);
      if (blobId(content) === expected) return content;
      throw new DownloadError(
        `${url} has the checksum ${blobId(content)}, not ${expected}. It was not kept. Try again, or use another --mirror.`,
      );
    } catch (error) {
      if (error instanceof DownloadError) throw error;
      if (attempt < ATTEMPTS) continue;
      const cause = error instanceof Error && error.cause ? error.cause : error;
      throw new DownloadError(
        `Could not download ${url} in ${ATTEMPTS} tries: ${messageOf(cause) || codeOf(cause)}. ` +
          'Check the network, or name a server that you can reach with --mirror.',
      );
    }
  }
}

async function transfer(url: string, progress: Progress): Promise<Buffer> {
  const abort = new AbortController();
  const stall = setTimeout(() => abort.abort(new Error('the server stopped answering')), STALL_MILLISECONDS);
  try {
    const response = await fetch(url, { signal: abort.signal, headers: { 'accept-encoding': 'identity' } });
    if (response.status >= 500) throw new Error(`the server answered ${response.status}`);
    if (!response.ok || !response.body) {
      throw new DownloadError(`${url} answered ${response.status} ${response.statusText}. Try another --mirror.`);
    }
    const step = progress.start(`Downloading ${url.split('/').pop()}`, Number(response.headers.get('content-length')));
    const chunks: Uint8Array[] = [];
    let bytes = 0;
    try {
      for await (const chunk of response.body as AsyncIterable<Uint8Array>) {
        stall.refresh();
        chunks.push(chunk);
        step.advance(chunk.length);
        if ((bytes += chunk.length) > MOST_BYTES)
          throw new DownloadError(`${url} is far too large. Try another --mirror.`);
      }
    } finally {
      step.finish();
    }
    return Buffer.concat(chunks);
  } finally {
    clearTimeout(stall);
    abort.abort();
  }
}
