import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { Redis } from 'ioredis';
import { afterEach, vi } from 'vitest';
import { freePort } from '../../scripts/database-servers.js';
import { COMMAND, folderOf, itNeeding } from './environment.js';

export { freePort };

export const itWithRedis = itNeeding('redis-server', spawnSync('redis-server', ['--version']).status === 0);
export const PASSWORD = 'tr0ub4dor';

const cleanUps = [];
afterEach(() => cleanUps.splice(0).forEach((cleanUp) => cleanUp()));

export const until = (condition) => vi.waitUntil(condition, { timeout: 40_000, interval: 20 });

/** A process that is killed when the test ends. */
export function start(program, words, cwd) {
  const child = spawn(program, words, { cwd });
  const own = { stdout: '', stderr: '', ended: once(child, 'close').then(([status]) => status) };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (own[stream] += text));
  cleanUps.push(() => child.kill('SIGKILL'));
  return Object.assign(own, { kill: (signal = 'SIGKILL') => (child.kill(signal), own.ended) });
}

export const startLacuna = (...words) => start(process.execPath, [COMMAND, ...words]);

/** A server on loopback that needs a password, and saves nothing unless it is told to. */
export async function startRedis() {
  const [port, folder] = [await freePort(), folderOf()];
  const url = `redis://:${PASSWORD}@127.0.0.1:${port}`;
  let server;
  const boot = async () => {
    server = start('redis-server', [
      '--bind',
      '127.0.0.1',
      '--port',
      port,
      '--requirepass',
      PASSWORD,
      '--save',
      '',
      '--dir',
      folder,
    ]);
    await until(() => server.stdout.includes('Ready to accept'));
  };
  await boot();
  const client = new Redis(url, { maxRetriesPerRequest: null }).on('error', () => {});
  cleanUps.push(() => client.disconnect());
  return { url, port, client, boot, kill: () => server.kill() };
}

export async function startWorker(url, command = COMMAND) {
  const worker = start(process.execPath, [command, 'worker', '--redis', url, '--threads', '1', '--json']);
  await until(() => worker.stderr.includes('Serving'));
  return worker;
}
