// The one place that talks HTTP as a client. It goes through undici's global dispatcher, which may be a proxy.
import { basename } from 'node:path';
import { unescape } from 'node:querystring';
import { setTimeout as pause } from 'node:timers/promises';
import { mebibytes } from '../formats/limits.js';
import { codeOf, excerpt, InputError, messageOf, withoutPasswords } from '../support/errors.js';
import { packageVersion } from '../support/package.js';
import type { Progress, Step } from '../support/progress.js';
import { counted } from '../support/wording.js';
import type { Credentials } from './options.js';

/** A transfer failed through no fault of the user's input. */
export class TransferError extends Error {
  override readonly name = 'TransferError';
}

export interface HttpRequest {
  headers?: Record<string, string>;
  /** Makes it a POST. */
  form?: URLSearchParams;
  credentials?: Credentials;
  mostBytes: number;
  /** Shows a bar with this label. */
  label?: string;
}

export interface HttpAnswer {
  status: number;
  header(name: string): string | null;
  body: Buffer;
}

const TRIES = 5;
const REDIRECTS = 10;
/** In milliseconds: the first wait, which then doubles; the longest that a server may ask for; and the silence that ends a try. */
const WAITS = { first: 250, longest: 120_000, stall: 120_000 };

export function isUrl(path: string): boolean {
  return /^https?:\/\//i.test(path);
}

export function requireUrl(url: string): URL {
  if (URL.canParse(url)) return new URL(url);
  throw new InputError(
    `${withoutCredentials(url)} is not a valid URL`,
    'Percent-encode any punctuation in a password.',
  );
}

export function withoutCredentials(url: string): string {
  return withoutPasswords(url.replace(/(?<=\/\/)[^/]*@/, '')).replace(
    /([?&](?:password|pwd|pass|token|api_?key|key)=)[^&]*/gi,
    '$1…',
  );
}

/**
 * Tries again, ever more slowly, after a broken connection, a 429 or a 5xx. `use` gets any other answer, and may throw a plain
 * error to have it fetched again. undici's own retries cannot do that, and a triple store may cut its answer short with a 200.
 */
export async function request<T>(
  url: string,
  options: HttpRequest,
  progress: Progress,
  use: (answer: HttpAnswer) => T,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    let wait = WAITS.first * 2 ** (attempt - 1);
    try {
      const answer = await transfer(requireUrl(url), options, progress);
      if (answer.status !== 429 && answer.status < 500) return use(answer);
      const after = answer.header('retry-after') ?? '';
      wait = Math.max(wait, (/^\d+$/.test(after) ? 1000 * Number(after) : Date.parse(after) - Date.now()) || 0);
      throw new Error(
        `the server answered ${answer.status} ${excerpt(answer.body.toString('utf8', 0, 300).replace(/\s+/g, ' '), 200)}`,
      );
    } catch (error) {
      if (error instanceof TransferError || error instanceof InputError) throw error;
      const cause = error instanceof Error && error.cause ? error.cause : error;
      if (attempt === TRIES || wait > WAITS.longest)
        throw new TransferError(
          withoutPasswords(
            `Could not read ${withoutCredentials(url).replace(/[?&]query=.*/, '')} in ${counted(attempt, 'try', 'tries')}: ${messageOf(cause) || codeOf(cause)}. Check the network and the server, and try again.`,
          ),
        );
      await pause(wait);
    }
  }
}

export function fetchFile(url: string, progress: Progress, mostBytes: number): Promise<Buffer> {
  const options = {
    mostBytes,
    label: `Downloading ${basename(requireUrl(url).pathname)}`,
    headers: { 'accept-encoding': 'identity' },
  };
  return request(url, options, progress, ({ status, body }) => {
    if (status >= 300) throw new TransferError(`${withoutCredentials(url)} answered ${status}. Check the address.`);
    return body;
  });
}

async function transfer(url: URL, options: HttpRequest, progress: Progress, redirects = 0): Promise<HttpAnswer> {
  const { headers, form, credentials, mostBytes, label } = options;
  const { fetch } = await import('undici');
  const {
    user,
    password = '',
    token,
  } = url.username || url.password
    ? { user: unescape(url.username), password: unescape(url.password), token: undefined }
    : (credentials ?? {});
  const authorization = token
    ? `Bearer ${token}`
    : user !== undefined && `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
  if (authorization && /[^ -~]/.test(authorization))
    throw new InputError('the token holds a character that cannot be sent', 'Copy it again, without a line break.');
  url.username = url.password = '';
  const abort = new AbortController();
  const stall = setTimeout(() => abort.abort(new Error('the server stopped answering')), WAITS.stall);
  let step: Step | undefined;
  try {
    const response = await fetch(url, {
      method: form ? 'POST' : 'GET',
      body: form,
      // Following a 301 or a 302, fetch would turn a POST into a GET without its query.
      redirect: form ? 'manual' : 'follow',
      signal: abort.signal,
      headers: { 'user-agent': `lacuna-kg/${packageVersion()}`, ...headers, ...(authorization && { authorization }) },
    });
    const location = response.status >= 300 && response.status < 400 && response.headers.get('location');
    if (form && location && redirects < REDIRECTS) {
      const next = new URL(location, url);
      const isTrusted = next.origin === url.origin || (next.hostname === url.hostname && next.protocol === 'https:');
      const own = {
        ...options,
        form: response.status === 303 ? undefined : form,
        credentials: isTrusted ? { user, password, token } : undefined,
      };
      return await transfer(next, own, progress, redirects + 1);
    }
    if (label && response.ok) step = progress.start(label, Number(response.headers.get('content-length')));
    const chunks: Uint8Array[] = [];
    let bytes = 0;
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      stall.refresh();
      chunks.push(chunk);
      step?.advance(chunk.length);
      if ((bytes += chunk.length) > mostBytes)
        throw new TransferError(
          `${url.origin}${url.pathname} sends more than ${mebibytes(mostBytes)}, which is far too much.`,
        );
    }
    return { status: response.status, header: (name) => response.headers.get(name), body: Buffer.concat(chunks) };
  } finally {
    step?.finish();
    clearTimeout(stall);
    abort.abort();
  }
}
