import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, it, onTestFinished } from 'vitest';
import { getBenchmark } from '../../src/commands/datasets.js';
import { findBenchmark } from '../../src/data/catalogue.js';
import { blobId } from '../../src/data/download.js';
import { COMMAND, folderOf, itWithData, publicData } from '../helpers/environment.js';
import { PASSWORD, start } from '../helpers/processes.js';

const CONTENT = 'hello world\n';
/** The checksum is what `git hash-object` prints. */
const BENCHMARK = {
  name: 'toy',
  repository: 'o/r',
  commit: 'c',
  folder: 'f',
  files: { 'train.txt': '3b18e512dba79e4c8300dd08aeb37f8e728b8dad' },
};

async function serve(answer) {
  const requests = [];
  const server = createServer((request, response) => answer(response, requests.push(request.url)));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const options = { mirror: `http://127.0.0.1:${server.address().port}`, cache: folderOf() };
  return { server, requests, options, file: join(options.cache, 'toy', 'train.txt') };
}

function cut(response) {
  response.writeHead(200, { 'content-length': CONTENT.length }).write('hello', () => response.destroy());
}

it('follows a redirect, then serves from the cache until the file is damaged', async () => {
  const { requests, options, file } = await serve((response, turn) =>
    turn === 1 ? response.writeHead(302, { location: '/moved' }).end() : response.end(CONTENT),
  );
  await getBenchmark(BENCHMARK, options);
  expect((await getBenchmark(BENCHMARK, options)).downloaded).toBe(0);
  expect(requests).toEqual(['/o/r/c/f/train.txt', '/moved']);
  writeFileSync(file, 'damaged');
  await getBenchmark(BENCHMARK, options);
  expect(readFileSync(file, 'utf8')).toBe(CONTENT);
});

it('tries again after a cut connection', async () => {
  const { options, file } = await serve((response, turn) => (turn === 1 ? cut(response) : response.end(CONTENT)));
  await getBenchmark(BENCHMARK, options);
  expect(readFileSync(file, 'utf8')).toBe(CONTENT);
});

it.each([
  ['a connection that is always cut', cut, /in 5 tries/],
  ['a wrong checksum', (response) => response.end('other'), /checksum/],
  ['a missing file', (response) => response.writeHead(404).end(), /404/],
])('keeps nothing after %s', async (_fault, answer, message) => {
  const { options } = await serve(answer);
  await expect(getBenchmark(BENCHMARK, options)).rejects.toThrow(message);
  expect(readdirSync(options.cache)).toEqual([]);
});

it('says what to do when no server answers', async () => {
  const { server, options } = await serve(cut);
  await new Promise((resolve) => server.close(resolve));
  await expect(getBenchmark(BENCHMARK, options)).rejects.toThrow(/Check the network/);
});

it('goes through HTTPS_PROXY, and shows no password', async () => {
  const { server, options } = await serve(cut);
  const tunnels = [];
  server.on('connect', (request, socket) => tunnels.push(request.url) && socket.end('HTTP/1.1 403 Forbidden\r\n\r\n'));
  const words = [
    'datasets',
    'get',
    'umls',
    '--cache',
    options.cache,
    '--mirror',
    `https://me:${PASSWORD}@127.0.0.1:9999`,
  ];
  const own = start('env', [
    '-u',
    'https_proxy',
    `HTTPS_PROXY=${options.mirror}`,
    'NO_PROXY=',
    'no_proxy=',
    process.execPath,
    COMMAND,
    ...words,
  ]);
  expect([await own.ended, tunnels[0]]).toEqual([1, '127.0.0.1:9999']);
  expect(own.stderr).not.toContain(PASSWORD);
});

itWithData('has the checksums of the published files', () => {
  for (const name of ['wn18', 'wn18rr', 'fb15k', 'fb15k-237', 'umls', 'codex-s']) {
    for (const [file, checksum] of Object.entries(findBenchmark(name).files)) {
      const content = name.startsWith('fb')
        ? gunzipSync(readFileSync(publicData(`${name}/${file}.gz`)))
        : readFileSync(publicData(`${name}/${file}`));
      expect(blobId(content), `${name}/${file}`).toBe(checksum);
    }
  }
});
