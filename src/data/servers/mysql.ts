import { unescape } from 'node:querystring';
import { createConnection } from 'mysql2';
import { quotedName } from '../../formats/sql/declared-table.js';
import type { Cell } from '../../formats/sql/held-rows.js';
import { InputError } from '../../support/errors.js';
import type { Address } from './address.js';
import { type Connection, WAITS } from './connection.js';

/** As mysqldump does with --single-transaction. */
const START = [
  "SET time_zone = '+00:00', sql_mode = '', sql_quote_show_create = 1, net_write_timeout = 600",
  'SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ',
  'START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY',
];

export async function connectToMysql({ url, user, password, shown }: Address): Promise<Connection> {
  const database = unescape(url.pathname.slice(1));
  if (!database) throw new InputError('the URL names no database', 'End it in /DATABASE.', { file: shown });
  const mode = (url.searchParams.get('ssl-mode') ?? url.searchParams.get('sslmode') ?? 'disabled').toLowerCase();
  const client = createConnection({
    host: url.hostname.replace(/^\[|\]$/g, '') || undefined,
    port: Number(url.port) || undefined,
    socketPath: url.searchParams.get('socket') ?? undefined,
    ...{ user, password, database },
    ...(!/^(disable|prefer)/.test(mode) && { ssl: { rejectUnauthorized: mode.startsWith('verify') } }),
    charset: 'utf8mb4',
    connectTimeout: WAITS.connect,
    keepAliveInitialDelay: WAITS.keepAlive,
    flags: ['-LOCAL_FILES'],
  });
  const lost = new Promise<never>((_, reject) => client.on('error', reject));
  lost.catch(() => {});
  const read: Connection['read'] = (sql, visit) => {
    const all = new Promise<void>((resolve, reject) => {
      client
        .query({ sql, rowsAsArray: true, typeCast: (field) => field.string('utf8') })
        .on('result', (row: unknown) => {
          try {
            if (Array.isArray(row)) visit(row as Cell[]);
          } catch (error) {
            client.destroy();
            reject(error instanceof Error ? error : new Error(String(error)));
          }
        })
        .on('error', reject)
        .on('end', resolve);
    });
    return Promise.race([all, lost]);
  };
  try {
    for (const statement of START) await read(statement, () => {});
  } catch (error) {
    client.destroy();
    throw error;
  }
  return {
    async definitions() {
      const [names, statements] = [[] as string[], [] as string[]];
      await read("SHOW FULL TABLES WHERE Table_type IN ('BASE TABLE', 'SYSTEM VERSIONED')", ([name]) =>
        names.push(name ?? ''),
      );
      for (const name of names)
        await read(`SHOW CREATE TABLE ${quotedName('MySQL', name)}`, ([, statement]) =>
          statements.push(statement ?? ''),
        );
      return statements;
    },
    read,
    close: () => Promise.race([new Promise<void>((resolve) => client.end(() => resolve())), lost]).catch(() => {}),
  };
}
