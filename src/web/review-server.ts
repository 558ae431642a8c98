// The HTTP side of the review: who is let in, what a request may hold, and the page's files.
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import type { Server } from 'node:http';
import { type AddressInfo, isIP } from 'node:net';
import { hostname } from 'node:os';
import { serve as listen } from '@hono/node-server';
import { type Context as Call, Hono, type Next } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { secureHeaders } from 'hono/secure-headers';
import type { z } from 'zod';
import { mebibytes } from '../formats/limits.js';

import { codeOf, InputError, messageOf } from '../support/errors.js';
import { packageFile } from '../support/package.js';
import type { ReviewStatus } from './review-api.js';
import { REVIEW_STYLE, STYLE } from './style.js';

/** Two tabs disagree, and the later one must look again. */
export class ConflictError extends Error {}

/** By `METHOD /path`. A route gets the query of a GET or the JSON of a POST, and gives JSON or a file. */
export type Routes = Record<string, (input: unknown) => unknown>;

export class Download {
  constructor(
    readonly name: string,
    readonly content: string | Uint8Array,
  ) {}
}

const MOST_BODY = 8 * 2 ** 20;

export function parsed<Value>(schema: z.ZodType<Value>, input: unknown): Value {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw new InputError(`${path.join('.') || 'the request'} is wrong (${message})`, 'See docs/review.md.');
}

/** A route is looked for in each of `routes` in turn, as soon as that is there. */
export async function startServer(
  host: string,
  port: number,
  status: () => ReviewStatus,
  routes: Promise<Routes>[],
): Promise<{ url: string; close: () => Promise<void> }> {
  const token = randomBytes(24).toString('base64url');
  const digest = (text = ''): Buffer => createHash('sha256').update(text).digest();
  const isToken = (text?: string): boolean => timingSafeEqual(digest(text), digest(token));
  const refuse = (call: Call, code: 400 | 401 | 403 | 404 | 409 | 413 | 500, error: string): Response =>
    call.json({ error }, code);
  const app = new Hono();
  const own = ["'self'"];
  app.use(
    secureHeaders({
      strictTransportSecurity: false,
      contentSecurityPolicy: {
        defaultSrc: ["'none'"],
        scriptSrc: own,
        styleSrc: own,
        connectSrc: own,
        imgSrc: own,
        baseUri: ["'none'"],
        formAction: ["'none'"],
        frameAncestors: ["'none'"],
      },
    }),
  );
  app.use(async (call, next) => {
    const [asked = '', origin] = [call.req.header('host'), call.req.header('origin')];
    if (!isOwnHost(asked, host))
      return refuse(call, 403, 'This server does not answer to that Host. Use the URL that it printed.');
    if (origin !== undefined && origin !== `http://${asked}`)
      return refuse(call, 403, 'Requests from another origin are refused.');
    call.header('cache-control', 'no-store');
    return next();
  });
  const needsToken = 'The token is missing or wrong. Use the URL that "lacuna serve" printed.';
  app.get('/', (call) => (isToken(call.req.query('token')) ? call.html(SHELL) : call.text(needsToken, 401)));
  app.get('/favicon.ico', (call) => call.body(null, 204));
  app.get('/review.css', (call) => call.body(STYLE + REVIEW_STYLE, 200, { 'content-type': 'text/css' }));
  app.get('/review.js', async (call) =>
    call.body(await readFile(packageFile('dist/web/review.js'), 'utf8'), 200, {
      'content-type': 'text/javascript',
    }),
  );
  app.use('/api/*', async (call: Call, next: Next) =>
    isToken(/^Bearer (.*)$/i.exec(call.req.header('authorization') ?? '')?.[1])
      ? next()
      : refuse(call, 401, needsToken),
  );
  app.use(
    '/api/*',
    bodyLimit({
      maxSize: MOST_BODY,
      onError: (call) => refuse(call, 413, `A request may hold ${mebibytes(MOST_BODY)}. Send the decisions in parts.`),
    }),
  );
  app.get('/api/status', (call) => call.json(status()));
  app.all('/api/*', async (call) => {
    const { method, path } = call.req;
    const input: unknown =
      method === 'POST'
        ? await call.req.json().catch(() => Promise.reject(new InputError('the body is not JSON', 'Correct it.')))
        : call.req.query();
    let route: Routes[string] | undefined;
    for (const own of routes) route ??= (await own)[`${method} ${path.slice('/api'.length)}`];
    if (!route) return refuse(call, 404, `There is no route ${method} ${path}.`);
    const result = await route(input);
    return result instanceof Download
      ? call.body(new Uint8Array(Buffer.from(result.content)), 200, {
          'content-type': typeof result.content === 'string' ? 'text/plain; charset=UTF-8' : 'application/octet-stream',
          'content-disposition': `attachment; filename="${encodeURIComponent(result.name)}"`,
        })
      : call.json(result as object);
  });
  app.onError((error, call) =>
    refuse(call, error instanceof InputError ? 400 : error instanceof ConflictError ? 409 : 500, messageOf(error)),
  );

  const server = listen({ fetch: app.fetch, hostname: host, port, overrideGlobalObjects: false }) as Server;
  await once(server, 'listening').catch((error: unknown) => {
    throw new InputError(
      `cannot listen on ${host}, port ${port} (${codeOf(error)})`,
      'Choose another with --port; 0 takes any that is free.',
    );
  });
  const shown = isEverywhere(host) ? '127.0.0.1' : isIP(host) === 6 ? `[${host}]` : host;
  return {
    url: `http://${shown}:${(server.address() as AddressInfo).port}/?token=${token}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

function isEverywhere(host: string): boolean {
  return host === '0.0.0.0' || host === '::';
}

/** Any other name may be one that a web page has pointed at this machine. */
function isOwnHost(asked: string, host: string): boolean {
  const name = asked
    .toLowerCase()
    .replace(/:\d+$/, '')
    .replace(/^\[(.*)\]$/, '$1');
  return (
    ['localhost', '127.0.0.1', '::1', host.toLowerCase()].includes(name) ||
    (isEverywhere(host) && (isIP(name) > 0 || name === hostname().toLowerCase()))
  );
}

const SHELL = `<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>Lacuna</title><link rel="stylesheet" href="/review.css"></head>
<body><script type="module" src="/review.js"></script></body>
</html>
`;
