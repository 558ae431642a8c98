// Reaches a Redis server. Nothing that leaves this file holds the URL, since the URL may hold a password.
import type { Redis } from 'ioredis';
import { codeOf, InputError, messageOf } from '../../support/errors.js';

export interface Connection {
  /** Reconnects for ever, and holds commands back meanwhile. */
  redis: Redis;
  bullmq: typeof import('bullmq');
  /** Host and port, for messages. */
  address: string;
}

const CONNECT_MILLISECONDS = 10_000;
const RETRY_MILLISECONDS = 250;

export async function connect(url: string): Promise<Connection> {
  const address = addressOf(url);
  const [bullmq, { Redis: Client }] = await Promise.all([import('bullmq'), import('ioredis')]).catch(
    (error: unknown) => {
      if (codeOf(error) !== 'ERR_MODULE_NOT_FOUND') throw error;
      throw new InputError(
        '--redis needs the optional packages bullmq and ioredis',
        'Install them beside lacuna-kg: npm install bullmq@6 ioredis@6 (with -g if it is global).',
      );
    },
  );
  const redis = new Client(url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => RETRY_MILLISECONDS,
  });
  const failed = new Promise<never>((_, reject) => redis.on('error', reject));
  try {
    const opened = Promise.race([failed, redis.connect().then(() => redis.info())]);
    if ((await within(CONNECT_MILLISECONDS, opened)) === undefined) throw new Error('no answer');
    return { redis, bullmq, address };
  } catch (error) {
    redis.disconnect();
    if (/NOPERM|unknown command/.test(messageOf(error)))
      throw new InputError(
        `Redis at ${address} does not let this user run INFO, which the queue needs`,
        'Allow it with "ACL SETUSER NAME +info".',
      );
    if (/WRONGPASS|NOAUTH|invalid password|AUTH/.test(messageOf(error)))
      throw new InputError(
        `Redis at ${address} refused the password, or needs one`,
        `Write it in the URL: redis://:PASSWORD@${address}.`,
      );
    throw new InputError(
      `cannot use Redis at ${address} (${codeOf(error) ?? messageOf(error)})`,
      'Check the URL, and that the server is running.',
    );
  }
}

/** The promise's value, or nothing if it takes longer. */
export async function within<T>(milliseconds: number, promise: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), milliseconds)));
  try {
    return await Promise.race([promise, late]);
  } finally {
    clearTimeout(timer);
  }
}

function addressOf(url: string): string {
  const parsed = /^rediss?:\/\//.test(url) && URL.canParse(url) ? new URL(url) : undefined;
  // A password with a bare / ? or # ends the host early, and would be taken for a part of the address.
  if (
    parsed?.hostname &&
    /^(\/\d*)?$/.test(parsed.pathname + parsed.search + parsed.hash) &&
    !/%(?![\da-f]{2})/i.test(url)
  )
    return `${parsed.hostname}:${parsed.port || 6379}`;
  throw new InputError(
    '--redis is not a Redis URL',
    'Write redis://[:PASSWORD@]HOST[:PORT][/DATABASE], or rediss:// for TLS. Percent-encode any punctuation in the password.',
  );
}

/** BullMQ needs the policy `noeviction`. INFO is asked, since hosted servers often forbid CONFIG. */
export async function evictionsOf(redis: Redis): Promise<{ policy?: string; evicted: number }> {
  const info = await redis.info();
  const policy = /^maxmemory_policy:(\S+)/m.exec(info)?.[1];
  return {
    policy: policy === 'noeviction' ? undefined : policy,
    evicted: Number(/^evicted_keys:(\d+)/m.exec(info)?.[1] ?? 0),
  };
}

export const STOP_EVICTING = 'Set its maxmemory-policy to noeviction';
