// PostgreSQL and MariaDB on loopback, in folders of their own, for the tests and the benchmark.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';

/** With signs that a URL would have to escape. */
export const SECRET = 'tr0ub/4@d#r';

const versions = existsSync('/usr/lib/postgresql') ? readdirSync('/usr/lib/postgresql') : [];
const PATH = [process.env.PATH, '/usr/sbin', ...versions.map((own) => `/usr/lib/postgresql/${own}/bin`)].join(':');
const env = { ...process.env, PATH, PGPASSWORD: SECRET, MYSQL_PWD: '' };
export const has = (program) => spawnSync(program, ['--version'], { env }).status === 0;
export const run = (program, words, more = {}) =>
  execFileSync(program, words, { env, encoding: 'utf8', maxBuffer: 2 ** 28, stdio: 'pipe', ...more });

const cleanUps = [];
export const stopServers = () => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp()));

/** PostgreSQL refuses to run as root. */
function home() {
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-server-'));
  chmodSync(folder, 0o777);
  return { folder, as: { cwd: folder, ...(userInfo().uid === 0 && { uid: 65534, gid: 65534 }) } };
}

async function serve(program, words, { folder, as }, ready) {
  const child = spawn(program, words, { env, ...as });
  const ended = once(child, 'close');
  let log = '';
  const isReady = new Promise((resolve) =>
    child.stderr.on('data', (text) => (log += text).includes(ready) && resolve(true)),
  );
  cleanUps.push(() => (child.kill('SIGQUIT'), ended.then(() => rmSync(folder, { recursive: true }))));
  if ((await Promise.race([isReady, ended])) !== true) throw new Error(`${program} did not start:\n${log}`);
}

/** Each of these starts a server, and returns what creates a database on it. */
export async function postgres() {
  const [place, port] = [home(), String(await freePort())];
  const data = join(place.folder, 'data');
  run('sh', ['-c', 'echo "$PGPASSWORD" > password'], place.as);
  run(
    'initdb',
    ['-D', data, '-U', 'owner', '-A', 'scram-sha-256', '--pwfile=password', '-E', 'UTF8', '--no-locale', '-N'],
    place.as,
  );
  await serve('postgres', ['-D', data, '-h', '127.0.0.1', '-p', port, '-k', '', '-F'], place, 'ready to accept');
  const at = ['-h', '127.0.0.1', '-p', port, '-U', 'owner'];
  const sql = (name, input, isStrict = true) =>
    run('psql', [...at, '-XqAt', '-v', `ON_ERROR_STOP=${Number(isStrict)}`, name], { input });
  return (name) => {
    sql('postgres', `CREATE DATABASE ${name}`);
    return {
      port,
      source: `postgres://owner:${SECRET}@127.0.0.1:${port}/${name}`,
      sql: (...given) => sql(name, ...given),
      dump: () => run('pg_dump', [...at, name], { encoding: 'buffer' }),
    };
  };
}

export async function mariadb() {
  const [place, port] = [home(), String(await freePort())];
  const common = [
    '--no-defaults',
    `--datadir=${place.folder}/data`,
    '--innodb-log-file-size=8M',
    '--innodb-flush-log-at-trx-commit=0',
  ];
  run('mariadb-install-db', [...common, '--auth-root-authentication-method=normal', '--skip-test-db'], place.as);
  await serve(
    'mariadbd',
    [...common, '--bind-address=127.0.0.1', `--port=${port}`, `--socket=${place.folder}/socket`],
    place,
    'ready for connections',
  );
  const at = ['--no-defaults', '-h', '127.0.0.1', '-P', port, '-u', 'root', '--default-character-set=utf8mb4'];
  const sql = (name, input) => run('mariadb', [...at, '-N', name], { input });
  sql('mysql', `CREATE USER owner IDENTIFIED BY '${SECRET}'; GRANT SELECT ON *.* TO owner`);
  return (name) => {
    sql('mysql', `CREATE DATABASE ${name} CHARACTER SET utf8mb4`);
    return {
      port,
      source: `mysql://owner:${SECRET}@127.0.0.1:${port}/${name}`,
      sql: (input) => sql(name, input),
      dump: () => run('mariadb-dump', [...at, name], { encoding: 'buffer' }),
    };
  };
}

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}
