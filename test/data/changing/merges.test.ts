import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { apply, load, match } from '../../../src/index.js';
import { SYSTEMS } from '../../helpers/databases.js';
import { fileOf, folderOf, lineOf } from '../../helpers/environment.js';
import { SHOP } from '../../helpers/shop.js';

const merge = (table, key, otherKey, more) => ({
  action: 'merge',
  cell: { table, key, column: '', value: '' },
  other: { table, key: otherKey },
  ...more,
});
const filesIn = (folder) =>
  Object.fromEntries(
    readdirSync(folder)
      .filter((name) => name.endsWith('.csv'))
      .map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
  );
const outputs = (...names) => names.map((name) => join(folderOf(), name));

const TABLES = {
  'people.csv':
    'id,name,email,town,boss_id\n1,Ann Lee,,Oslo,\n2,Ann Leigh,ann@example.org,,3\n3,Bo,bo@example.org,Kobe,1\n4,Ann L.,,,2\n',
  'clubs.csv': 'id,name\n1,Chess\n2,Choir\n3,Rowing\n',
  'people_clubs.csv': 'person_id,club_id\n1,1\n2,1\n1,2\n4,2\n4,3\n3,1\n',
  'orders.csv': 'id,person_id,total\n1,1,9.50\n2,2,3.25\n3,4,8.00\n',
};

it('keeps the fuller row, moves every link once, lists what differs, and undoes it all', async () => {
  const [folder, [out, undo, back]] = [folderOf(TABLES), outputs('out', 'undo.csv', 'back')];
  const { applied, dropped } = await apply(folder, [merge('people', '1', '2'), merge('people', '4', '1')], out, {
    undo,
  });
  expect(filesIn(out)).toEqual({
    ...TABLES,
    'people.csv': 'id,name,email,town,boss_id\n2,Ann Leigh,ann@example.org,Oslo,3\n3,Bo,bo@example.org,Kobe,2\n',
    'people_clubs.csv': expect.toSatisfy(
      (text) => text.trim().split('\n').sort().join(' ') === '2,1 2,2 2,3 3,1 person_id,club_id',
    ),
    'orders.csv': 'id,person_id,total\n1,2,9.50\n2,2,3.25\n3,2,8.00\n',
  });
  expect([applied, dropped.map(({ value }) => value)]).toEqual([2, ['Ann L.', 'Ann Lee']]);
  await apply(out, undo, back);
  expect(filesIn(back)).toEqual(TABLES);
  expect(await apply(out, [merge('people', '1', '2')], outputs('again')[0])).toMatchObject({ applied: 0, already: 1 });
});

it('lets a decision say which record goes', async () => {
  const [out] = outputs('out');
  await apply(
    folderOf(TABLES),
    fileOf('d.csv', 'head,relation,tail,action,old,verdict\npeople/1,owl:sameAs,people/2,merge,people/2,accept\n'),
    out,
  );
  expect(filesIn(out)['people.csv']).toContain('\n1,Ann Lee,ann@example.org,Oslo,3\n3,');
});

it("makes the sample's merges so that none is left, and undoes them", async () => {
  const [out, undo, back] = outputs('out', 'undo.csv', 'back');
  const { changes } = await match(await load(SHOP));
  expect((await apply(SHOP, changes, out, { undo })).applied).toBe(changes.length);
  expect((await match(await load(out))).changes).toEqual([]);
  await apply(out, undo, back);
  expect(filesIn(back)).toEqual(filesIn(SHOP));
});

const SCHEMA = `CREATE TABLE people (id integer PRIMARY KEY, name varchar(20) NOT NULL, email varchar(30) UNIQUE, town varchar(9), born date,
    boss_id integer, FOREIGN KEY (boss_id) REFERENCES people (id));
  CREATE TABLE clubs (id integer PRIMARY KEY, name varchar(9));
  CREATE TABLE members (person_id integer, club_id integer, PRIMARY KEY (person_id, club_id),
    FOREIGN KEY (person_id) REFERENCES people (id), FOREIGN KEY (club_id) REFERENCES clubs (id));
  CREATE TABLE fees (person_id integer, season integer, paid integer, PRIMARY KEY (person_id, season), FOREIGN KEY (person_id) REFERENCES people (id));
  INSERT INTO people VALUES (1, 'Ann', 'ann@example.org', NULL, NULL, NULL), (2, 'Anne', NULL, 'Oslo', '1990-02-03', NULL), (3, 'Bo', NULL, NULL, NULL, 1), (4, 'Bob', NULL, NULL, NULL, NULL);
  INSERT INTO clubs VALUES (1, 'Chess'), (2, 'Choir');
  INSERT INTO members VALUES (1, 1), (2, 1), (1, 2);
  INSERT INTO fees VALUES (1, 2023, 10), (2, 2024, 12), (3, 2024, 5), (4, 2024, 7);`;

for (const system of SYSTEMS)
  system.it(`merges rows so that ${system.name} takes the script with its keys on, and its undoing`, async () => {
    const database = await system.create();
    database.sql(SCHEMA);
    const rows = () =>
      database
        .sql(['people', 'members', 'fees'].map((table) => `SELECT * FROM ${table} ORDER BY 1, 2;`).join(''))
        .replaceAll('\t', '|')
        .replaceAll('NULL', '');
    const [before, [out, undo]] = [rows(), outputs('out.sql', 'undo.sql')];
    const { conflicts } = await apply(database.source, [merge('people', '1', '2'), merge('people', '3', '4')], out, {
      undo,
      skipConflicts: true,
    });
    expect(conflicts.map(({ problem }) => problem)).toEqual([
      expect.stringMatching(/fees.4;2024 would take the key of fees.3;2024, whose paid is "5"/),
    ]);
    expect(database.sql(readFileSync(out, 'utf8')).trim()).toBe('');
    expect(rows().trim().split('\n')).toEqual([
      '2|Anne|ann@example.org|Oslo|1990-02-03|',
      '3|Bo||||2',
      '4|Bob||||',
      '2|1',
      '2|2',
      '2|2023|10',
      '2|2024|12',
      '3|2024|5',
      '4|2024|7',
    ]);
    expect(database.sql(readFileSync(undo, 'utf8')).trim()).toBe('');
    expect(rows()).toBe(before);
  });

const PORTS = `CREATE TABLE ports (id integer PRIMARY KEY, rack varchar(9), name varchar(9), UNIQUE (rack, name));
  INSERT INTO ports VALUES (1, 'a', 'p1'), (2, 'a', 'p2'), (3, 'b', 'p1'), (4, NULL, 'p1'), (5, NULL, 'p5');`;

for (const system of SYSTEMS)
  system.it(`leaves out a change that would break a unique key, so that ${system.name} takes the rest`, async () => {
    const database = await system.create();
    database.sql(PORTS);
    const set = (key, column, value) => ({ action: 'replace', cell: { table: 'ports', key, column, value } });
    const changes = [
      set('2', 'name', 'p1'),
      set('5', 'name', 'p1'),
      set('3', 'rack', 'c'),
      set('4', 'rack', 'b'),
      set('1', 'rack', 'c'),
    ];
    const [out, undo] = outputs('out.sql', 'undo.csv');
    const { conflicts } = await apply(database.source, changes, out, { undo, skipConflicts: true });
    expect(conflicts).toEqual(
      [0, 4].map((i) => ({ change: changes[i], problem: 'another row has the same rack, name, which must be unique' })),
    );
    expect(database.sql(readFileSync(out, 'utf8')).trim()).toBe('');
    expect(database.sql("SELECT id FROM ports WHERE rack = 'b';").trim()).toBe('4');
    expect(await apply(database.source, undo, outputs('back.sql')[0])).toMatchObject({ applied: 3, conflicts: [] });
  });

it('merges the entities of a graph in its file, and undoes that', async () => {
  const file = fileOf(
    'g.ttl',
    '@prefix : <http://example.org/> .\n:a :name "Ann" ; :born "1990" ; :town :Oslo ; :likes :x .\n:b :name "Anne" ; :mail "a@b" ; :likes :x, :y .\n:c :knows :b .\n',
  );
  const [out, undo, back] = outputs('out.ttl', 'undo.csv', 'back.ttl');
  const said = async (path) => {
    const dataset = await load(path);
    const { rows, subjects, texts } = dataset.content.attributes;
    return [...[...dataset.facts()].map(lineOf), ...texts.map((text, i) => `${subjects.name(rows.head(i))} ${text}`)]
      .map((line) => line.replaceAll('http://example.org/', '').replaceAll('\t', ' '))
      .sort();
  };
  const { applied, dropped } = await apply(
    file,
    [{ action: 'merge', head: ':b', relation: 'owl:sameAs', tail: ':a' }],
    out,
    { undo },
  );
  expect(await said(out)).toEqual(['a 1990', 'a Ann', 'a a@b', 'a likes x', 'a likes y', 'a town Oslo', 'c knows a']);
  expect([applied, dropped]).toMatchObject([1, [{ value: 'Anne', keptValue: 'Ann' }]]);
  await apply(out, undo, back);
  expect(await said(back)).toEqual(await said(file));
});

it('writes the merges of two sources as key pairs or as owl:sameAs', async () => {
  const [folder, [pairs, links]] = [folderOf(TABLES), outputs('pairs.csv', 'links.nt')];
  const changes = [{ ...merge('people', '1', '2'), other: { table: 'clubs', key: '3' } }];
  for (const out of [pairs, links]) await apply(folder, changes, out, { baseIri: 'http://example.org/' });
  expect(readFileSync(pairs, 'utf8')).toBe('table,key,other_table,other_key\npeople,1,clubs,3\n');
  expect(readFileSync(links, 'utf8')).toMatch(
    /^<\S*people\S+1> <http:..www.w3.org.2002.07.owl#sameAs> <\S*clubs\S+3> \.\n$/,
  );
  await expect(apply(folder, [...changes, merge('people', '1', '2')], outputs('out')[0])).rejects.toThrow(
    /two tables, which --link pairs/,
  );
});
