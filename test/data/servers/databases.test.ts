import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, onTestFinished } from 'vitest';
import { apply, complete, convert, load, stats } from '../../../src/index.js';
import { choirTables, contentOf, csvOf, ODD_TEXT, sqlOf } from '../../helpers/choirs.js';
import { MARIADB, POSTGRESQL, SECRET, SQLITE, SYSTEMS } from '../../helpers/databases.js';
import { fileOf, folderOf, itNeeding, lacuna, listener, publicData } from '../../helpers/environment.js';
import { startLacuna } from '../../helpers/processes.js';

const filled = async (system, sql) => {
  const database = await system.create();
  database.sql(sql);
  return database;
};
const cellChange = (action, table, key, column, value, old) => ({ action, old, cell: { table, key, column, value } });

const KEYS = (bytes) => `
CREATE TABLE hall (id integer PRIMARY KEY, code varchar(8) UNIQUE, opened date, area decimal(6,2), api_key varchar(20), plan ${bytes[0]});
CREATE TABLE seat (hall_id integer, place integer, note varchar(40), twice integer GENERATED ALWAYS AS (2 * place) STORED,
  PRIMARY KEY (hall_id, place), FOREIGN KEY (hall_id) REFERENCES hall (id));
CREATE TABLE ticket (hall integer, place integer, bought_at varchar(8), buyer varchar(20) NOT NULL,
  FOREIGN KEY (hall, place) REFERENCES seat (hall_id, place), FOREIGN KEY (bought_at) REFERENCES hall (code));
INSERT INTO hall VALUES (1, 'east', '1990-05-17', 12.25, 'hunter2', ${bytes[1]}), (2, 'west', NULL, NULL, NULL, NULL);
INSERT INTO seat (hall_id, place, note) VALUES (1, 7, 'Renée'), (2, 7, NULL);
INSERT INTO ticket VALUES (2, 7, 'east', 'Ada'), (1, 7, NULL, ''), (1, 7, NULL, '');`;
const keysIn = (system) => KEYS(system === POSTGRESQL ? ['bytea', "'\\xff27'"] : ['blob', "X'ff27'"]);

describe.each(SYSTEMS)('$name', (system) => {
  system.it('gives the same graph from the database and from its dump, with every declared key', async () => {
    const [database, progress] = [await filled(system, keysIn(system)), listener()];
    const live = await load(database.source, { progress });
    expect(contentOf(await load(fileOf('dump.sql', database.dump())))).toEqual(contentOf(live));
    expect(
      contentOf(live)
        .filter((line) => !line.includes('#type'))
        .map((line) => line.replace(/ticket\/[\da-f]+/, 'ticket/'))
        .sort(),
    ).toEqual([
      'hall/1 hall.area "12.25"',
      'hall/1 hall.code "east"',
      'hall/1 hall.opened "1990-05-17"',
      'hall/2 hall.code "west"',
      'seat/1;7 seat.hall_id hall/1',
      'seat/1;7 seat.note "Renée"',
      'seat/2;7 seat.hall_id hall/2',
      'ticket/ ticket.bought_at hall/1',
      'ticket/ ticket.buyer "Ada"',
      'ticket/ ticket.hall+place seat/1;7',
      'ticket/ ticket.hall+place seat/2;7',
      'ticket/-2 ticket.hall+place seat/1;7',
    ]);
    expect(progress.warnings).toEqual([expect.stringContaining('secrets: hall.api_key')]);
    expect(stats(await load(database.source, { skipTables: ['t*'] })).tables.map(({ name }) => name)).toEqual([
      'hall',
      'seat',
    ]);
  });

  system.it('finds hidden links again through a script that it runs, and a second script takes them back', async () => {
    const [database, folder] = [await filled(system, sqlOf(choirTables(true))), folderOf()];
    const before = await load(database.source);
    const { facts } = await complete(before, { threads: 1, effort: 'quick' });
    const [script, undo] = ['do.sql', 'undo.sql'].map((name) => join(folder, name));
    expect(await apply(database.source, facts, script, { undo })).toMatchObject({ applied: 8, conflicts: [] });
    expect(contentOf(await load(database.source))).toEqual(contentOf(before));
    expect(database.sql(readFileSync(script))).toBe('');
    expect(contentOf(await load(database.source))).toEqual(contentOf(await load(folderOf(csvOf(choirTables(false))))));
    database.sql(readFileSync(undo));
    expect(contentOf(await load(database.source))).toEqual(contentOf(before));
  });

  system.it(
    'keeps text as text, changes one of two equal rows, and leaves alone a row that was edited meanwhile',
    async () => {
      const [database, script] = [await filled(system, keysIn(system)), join(folderOf(), 'do.sql')];
      const twin = [...(await load(database.source)).facts()].find(({ head }) => head.endsWith('-2')).head;
      await apply(
        database.source,
        [
          cellChange('add', 'seat', '2;7', 'note', ODD_TEXT),
          cellChange('replace', 'seat', '1;7', 'note', 'Rene', 'Renée'),
          { head: twin, relation: 'ticket.bought_at', tail: 'hall/2' },
          cellChange('remove', 'hall', '1', 'area', ''),
        ],
        script,
      );
      database.sql("UPDATE seat SET note = 'RENÉE' WHERE hall_id = 1");
      expect(database.sql(readFileSync(script)).trim()).toBe('seat "1, 7"');
      const content = contentOf(await load(database.source));
      expect(content).toEqual(
        expect.arrayContaining(['seat/1;7 seat.note "RENÉE"', `seat/2;7 seat.note ${JSON.stringify(ODD_TEXT)}`]),
      );
      expect(database.sql("SELECT count(*) FROM ticket WHERE bought_at = 'west'").trim()).toBe('1');
      expect(content.join()).not.toContain('hall.area');
    },
  );

  system.it('obeys a data package that overrides its keys', async () => {
    const [database, file] = [await filled(system, keysIn(system)), join(folderOf(), 'datapackage.json')];
    const before = contentOf(await convert(database.source, file));
    expect(contentOf(await load([database.source, file]))).toEqual(before);
    const text = JSON.parse(readFileSync(file, 'utf8'));
    text.resources[0].schema.primaryKey = ['code'];
    text.resources[2].schema.foreignKeys = [];
    writeFileSync(file, JSON.stringify(text));
    const content = contentOf(await load([database.source, file]));
    expect(content).toContain('seat/1;7 seat.hall_id hall/east');
    expect(content.join()).toContain('ticket.bought_at "east"');
  });
});

describe.each([POSTGRESQL, MARIADB])('a server of $name', (system) => {
  system.it('never shows a password, right or wrong', async () => {
    const [{ source }, folder] = [await filled(system, sqlOf(choirTables(false))), folderOf()];
    const right = lacuna('run', source, '--out', folder, '--effort', 'quick', '--skip', 'complete', '--json');
    const written = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((own) => own.isFile());
    expect(right.status).toBe(0);
    expect(
      [
        right.stdout,
        right.stderr,
        ...written.map((own) => readFileSync(join(own.parentPath, own.name), 'utf8')),
      ].join(),
    ).not.toMatch(/tr0ub|d#r/);
    const wrong = lacuna('convert', source.replace(SECRET, `${SECRET}x`), '--out', join(folder, 'graph.nt'));
    expect([wrong.status, existsSync(join(folder, 'graph.nt'))]).toEqual([2, false]);
    expect(wrong.stderr).toMatch(/refuses.*Check the user and the password/);
    expect(wrong.stderr).not.toMatch(/tr0ub|d#r/);
  });

  system.it('writes nothing when the connection is lost midway', async () => {
    const rows = Array.from({ length: 20_000 }, (_, i) => `(${i}, 'row ${i}')`);
    const { source, port } = await filled(
      system,
      `CREATE TABLE log (id integer PRIMARY KEY, said text); INSERT INTO log VALUES ${rows}`,
    );
    const relay = createServer((client) => {
      const server = connect(port, '127.0.0.1');
      for (const socket of [client, server]) socket.on('error', () => {});
      client
        .pipe(server)
        .on('data', (chunk) =>
          server.bytesRead < 100_000 ? client.write(chunk) : [client, server].forEach((own) => own.destroy()),
        );
    });
    await once(relay.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void relay.close());
    const out = join(folderOf(), 'graph.nt');
    const run = startLacuna('convert', source.replace(`:${port}`, `:${relay.address().port}`), '--out', out);
    expect([await run.ended, existsSync(out)]).toEqual([1, false]);
    expect(run.stderr).toContain('the connection was lost');
  });
});

describe('an SQLite file', () => {
  /** Runs statements in a client that stays open. */
  async function holding(file, sql) {
    const client = spawn('sqlite3', [file]);
    onTestFinished(() => void client.kill());
    client.stdin.write(`${sql};\nSELECT 'ready';\n`);
    for await (const text of client.stdout.iterator({ destroyOnReturn: false }))
      if (String(text).includes('ready')) return;
  }

  SQLITE.it('is read with its write-ahead log, and so is its copy made', async () => {
    const { source } = await filled(SQLITE, sqlOf(choirTables(true)));
    await holding(source, "PRAGMA journal_mode = WAL; INSERT INTO towns VALUES (9, 'Late')");
    const files = () => readdirSync(dirname(source)).map((name) => readFileSync(join(dirname(source), name)));
    const [before, out, undo] = [files(), join(folderOf(), 'copy.db'), join(folderOf(), 'undo.csv')];
    await apply(source, [{ head: 'singers/3', relation: 'singers.town_id', tail: 'towns/9' }], out, { undo });
    expect(
      (await SQLITE.create(out)).sql(
        'SELECT towns.name FROM singers JOIN towns ON towns.id = town_id WHERE singers.id = 3',
      ),
    ).toBe('Late\n');
    expect(files()).toEqual(before);
    await apply(out, undo, `${out}.db`);
    expect((await SQLITE.create(`${out}.db`)).dump()).toEqual((await SQLITE.create(source)).dump());
  });

  SQLITE.it('is refused while it is locked, and when it is cut short or damaged', async () => {
    const { source } = await filled(SQLITE, sqlOf(choirTables(true)));
    const bytes = readFileSync(source);
    await expect(load(fileOf('cut.db', bytes.subarray(0, 9000)))).rejects.toThrow(/damaged or cut short/);
    await expect(load(fileOf('bad.db', Buffer.from(bytes).fill(7, 8192, 8300)))).rejects.toThrow(
      /damaged or cut short/,
    );
    await holding(source, 'PRAGMA cache_size = 1; BEGIN EXCLUSIVE; UPDATE singers SET name = hex(randomblob(3000))');
    await expect(load(source)).rejects.toThrow(/is locked/);
  });
});

describe.each(['netbox', 'sakila'])('%s', (name) => {
  itNeeding('PostgreSQL and ../shared/data', POSTGRESQL.isThere && existsSync(publicData()))(
    'is one graph as a dump and on a server, and its keys are found again in its CSV exports',
    async () => {
      const [database, file] = [await POSTGRESQL.create(), publicData(`records/${name}.sql.gz`)];
      database.sql(gunzipSync(readFileSync(file)), false);
      const [dumped, live] = [await load(file), await load(database.source)];
      expect(contentOf(live).join('\n') === contentOf(dumped).join('\n')).toBe(true);
      const folder = folderOf();
      database.sql(
        stats(live)
          .tables.map((table) => `\\copy (SELECT * FROM ${table.name}) TO '${folder}/${table.name}.csv' CSV HEADER\n`)
          .join(''),
      );
      const linksOf = (dataset) => {
        const { tables, byRelation } = stats(dataset);
        const isUsed = ({ relation, to }) => to && byRelation.some((own) => own.relation === relation);
        return tables.flatMap((table) =>
          table.columns.filter(isUsed).map(({ column, to }) => `${table.name}.${column} ${to}`),
        );
      };
      const [truth, found] = [linksOf(live), linksOf(await load(folder))];
      const right = found.filter((link) => truth.includes(link));
      const inUse = `SELECT format('SELECT %L FROM %s WHERE %I NOTNULL LIMIT 1', regexp_replace(conrelid::regclass::text, '_p\\d.*', '') || '.' || attname || ' ' || confrelid::regclass, conrelid::regclass, attname)
        FROM pg_constraint JOIN pg_attribute ON attrelid = conrelid AND attnum = conkey[1] WHERE contype = 'f' \\gexec`;
      expect(truth.toSorted()).toEqual([...new Set(database.sql(inUse).trim().split('\n'))].sort());
      expect(right.length / truth.length).toBeGreaterThanOrEqual(0.8);
      expect(right.length / found.length).toBeGreaterThanOrEqual(0.95);
    },
  );
});
