import pg from 'pg';
import Cursor from 'pg-cursor';
import type { Cell } from '../../formats/sql/held-rows.js';
import type { Address } from './address.js';
import { type Connection, WAITS } from './connection.js';

const ROWS_AT_A_TIME = 5000;

/** With no search path, every name is written with its schema. Tables that belong to an extension are not the user's. */
const DEFINITIONS = `
WITH RECURSIVE own AS (
  SELECT c.oid, c.relispartition FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p') AND n.nspname !~ '^pg_' AND n.nspname <> 'information_schema'
    AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')
), depth AS (
  SELECT oid, 0 AS level FROM own UNION ALL SELECT inhrelid, level + 1 FROM pg_inherits JOIN depth ON inhparent = depth.oid
)
SELECT statement FROM (
  SELECT (SELECT max(level) FROM depth WHERE depth.oid = own.oid) AS turn,
    format('CREATE TABLE %s (%s)%s', oid::regclass, (
      SELECT string_agg(concat_ws(' ', quote_ident(attname), format_type(atttypid, NULL),
        CASE WHEN attnotnull THEN 'NOT NULL' END,
        CASE WHEN attgenerated <> '' THEN 'GENERATED ALWAYS AS (0)' WHEN atthasdef OR attidentity <> '' THEN 'DEFAULT 0' END
      ), ', ' ORDER BY attnum) FROM pg_attribute WHERE attrelid = own.oid AND attnum > 0 AND NOT attisdropped
    ), (SELECT format(' INHERITS (%s)', inhparent::regclass) FROM pg_inherits WHERE inhrelid = own.oid AND inhseqno = 1)) AS statement
  FROM own
  UNION ALL SELECT 1000, format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(c.oid))
  FROM pg_constraint c JOIN own ON own.oid = conrelid WHERE contype IN ('p', 'u', 'f')
  UNION ALL SELECT 1001, pg_get_indexdef(indexrelid) FROM pg_index JOIN own ON own.oid = indrelid WHERE indisunique
) AS every ORDER BY turn, statement COLLATE "C"`;

/** As pg_dump does. Without row security, a table of which the user may see only a part is an error. */
const START = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL search_path = ''; SET LOCAL DateStyle = ISO;
  SET LOCAL IntervalStyle = postgres; SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = hex;
  SET LOCAL synchronize_seqscans = off; SET LOCAL row_security = off`;

export async function connectToPostgres({ url, user, password }: Address): Promise<Connection> {
  const full = new URL(url);
  full.protocol = 'postgres:';
  for (const [name, value] of Object.entries({ user, password })) if (value) full.searchParams.set(name, value);
  const client = new pg.Client({
    connectionString: full.href,
    application_name: 'lacuna',
    connectionTimeoutMillis: WAITS.connect,
    keepAlive: true,
    keepAliveInitialDelayMillis: WAITS.keepAlive,
  });
  const lost = new Promise<never>((_, reject) => client.on('error', reject));
  lost.catch(() => {});
  const unlessLost = <T>(work: Promise<T>): Promise<T> => Promise.race([work, lost]);
  const read: Connection['read'] = async (query, visit) => {
    const types = { getTypeParser: () => (text: string) => text };
    const cursor = client.query(new Cursor<Cell[]>(query, [], { rowMode: 'array', types }));
    // Each race would keep its rows for as long as the connection lasts, so there is one for the whole table.
    const all = async (): Promise<void> => {
      for (let rows; (rows = await cursor.read(ROWS_AT_A_TIME)).length > 0;) rows.forEach((cells) => visit(cells));
    };
    await unlessLost(all());
  };
  try {
    await client.connect();
    await unlessLost(client.query(START));
  } catch (error) {
    client.connection.stream.destroy();
    throw error;
  }
  return {
    async definitions() {
      const statements: string[] = [];
      await read(DEFINITIONS, ([statement]) => statements.push(statement ?? ''));
      return statements;
    },
    read,
    close: () => client.end().catch(() => {}),
  };
}
