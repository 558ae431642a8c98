import { request } from 'node:http';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { serve } from '../../src/index.js';
import { folderOf } from './environment.js';

/** A review that ends with the test, and a way to call its API. */
export async function startReview(dataset, { decisions = join(folderOf(), 'decisions.tsv'), ...options } = {}) {
  const server = await serve(dataset, { decisions, threads: 1, ...options });
  onTestFinished(() => server.ready.finally(() => server.close()));
  const url = new URL(server.url);
  const call = (path, body, headers = {}) =>
    new Promise((resolve, reject) => {
      const settings = {
        method: body === undefined ? 'GET' : 'POST',
        agent: false,
        headers: { authorization: `Bearer ${url.searchParams.get('token')}`, ...headers },
      };
      const own = request(`${url.origin}/api/${path}`, settings, async (response) => {
        const text = Buffer.concat(await response.toArray()).toString();
        resolve({ status: response.statusCode, text, json: () => JSON.parse(text) });
      });
      own.on('error', reject).end(typeof body === 'string' ? body : JSON.stringify(body));
    });
  const get = async (path) => (await call(path)).json();
  return { server, call, get, decisions, facts: async () => (await get('facts')).facts };
}
