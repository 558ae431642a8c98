import { join } from 'node:path';
import { afterAll } from 'vitest';
import { has, mariadb, postgres, run, stopServers } from '../../scripts/database-servers.js';
import { folderOf, itNeeding } from './environment.js';

export { SECRET } from '../../scripts/database-servers.js';

afterAll(stopServers);

function sqlite() {
  return (name, source = join(folderOf(), `${name}.db`)) => ({
    source,
    sql: (input) => run('sqlite3', ['-bail', '-cmd', 'PRAGMA foreign_keys = ON', source], { input }),
    dump: () => run('sqlite3', [source, '.dump'], { encoding: 'buffer' }),
  });
}

let serial = 0;

/** `create` gives an empty database. A server starts when it is first needed, and serves the tests of one file. */
function system(name, program, start) {
  let started;
  const isThere = has(program);
  return {
    name,
    isThere,
    it: itNeeding(program, isThere),
    create: async (file) => (await (started ??= start()))(`test${serial++}`, file),
  };
}

export const POSTGRESQL = system('PostgreSQL', 'initdb', postgres);
export const MARIADB = system('MariaDB', 'mariadbd', mariadb);
export const SQLITE = system('SQLite', 'sqlite3', sqlite);
export const SYSTEMS = [POSTGRESQL, MARIADB, SQLITE];
