import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { Scanner } from '../../../src/formats/sql/scanner.js';
import { InputError, load } from '../../../src/index.js';
import { fileOf, itWithData, lineOf, listener, publicData } from '../../helpers/environment.js';
import { forSeeds, range } from '../../helpers/random-programs.js';

const POSTGRESQL = String.raw`--
-- PostgreSQL database dump
--
\restrict abc
SET standard_conforming_strings = on;
CREATE FUNCTION public.f() RETURNS void AS $_$ BEGIN INSERT INTO choir VALUES (9, 'x', 'y'); END $_$ LANGUAGE plpgsql;
CREATE TABLE public.choir (id integer NOT NULL, name character varying(40) DEFAULT 'a, b'::text, founded date);
CREATE TABLE public.seat (choir_id integer, place integer, tags text[]);
CREATE TABLE public."Singer" (id integer, name text, password text, choir integer, place integer, photo bytea) PARTITION BY RANGE (id);
CREATE TABLE public.singer_1 (id integer, name text, password text, choir integer, place integer, photo bytea);
CREATE TABLE public.visits (singer integer, choir integer);
CREATE TABLE public.unused (id integer);
ALTER TABLE ONLY public."Singer" ATTACH PARTITION public.singer_1 FOR VALUES FROM (0) TO (100);
COPY public.choir (id, name, founded) FROM stdin;
1	Lark's; \\rise\nsong	1990-05-17
2	NULL	\N
\.
INSERT INTO public.seat (place, choir_id) VALUES (7, 1), (7, 2);
INSERT INTO public.singer_1 VALUES (1, E'Ren\303\251e', 'hunter2', 2, 7, '\x00'), (2, 'Bo', NULL, NULL, NULL, NULL);
INSERT INTO visits VALUES (2, 1);
ALTER TABLE ONLY public.choir ADD CONSTRAINT a PRIMARY KEY (id);
ALTER TABLE ONLY public.seat ADD CONSTRAINT b PRIMARY KEY (choir_id, place);
ALTER TABLE public."Singer" ADD CONSTRAINT c PRIMARY KEY (id),
  ADD CONSTRAINT d FOREIGN KEY (place, choir) REFERENCES public.seat(place, choir_id) DEFERRABLE;
ALTER TABLE seat ADD FOREIGN KEY (choir_id) REFERENCES choir;
ALTER TABLE visits ADD FOREIGN KEY (choir) REFERENCES choir(id), ADD FOREIGN KEY (singer) REFERENCES "Singer"(id);
--
-- PostgreSQL database dump complete
`;

const MYSQL = String.raw`-- MariaDB dump 10.19
/*!40101 SET NAMES utf8mb4 */;
DROP TABLE IF EXISTS ~choir~;
CREATE TABLE ~choir~ (~id~ int(11) NOT NULL, ~name~ varchar(40) COMMENT 'a \' b', ~founded~ date, PRIMARY KEY (~id~), KEY ~n~ (~name~(5))) ENGINE=InnoDB;
INSERT INTO ~choir~ VALUES (1,'Lark\'s; \\rise\nsong','1990-05-17'),(2,'NULL',NULL);
CREATE TABLE ~seat~ (~choir_id~ int, ~place~ int, PRIMARY KEY (~choir_id~,~place~), CONSTRAINT ~a~ FOREIGN KEY (~choir_id~) REFERENCES ~choir~ (~id~));
INSERT IGNORE INTO ~seat~ VALUES (1,7),(2,7); # it's a comment
CREATE TABLE ~Singer~ (~id~ int PRIMARY KEY, ~name~ text, ~password~ text, ~choir~ int, ~place~ int, ~photo~ blob,
  CONSTRAINT ~b~ FOREIGN KEY (~choir~, ~place~) REFERENCES ~seat~ (~choir_id~, ~place~));
INSERT INTO ~Singer~ VALUES (1,'Renée','hunter2',2,7,_binary '\0'),(2,'Bo',NULL,NULL,NULL,0x00);
DELIMITER $$
CREATE TRIGGER t AFTER INSERT ON seat FOR EACH ROW BEGIN IF 1 THEN INSERT INTO choir VALUES (9,'x',NULL); END IF; END$$
DELIMITER ;
CREATE TABLE ~visits~ (~singer~ int REFERENCES ~Singer~ (~id~), ~choir~ int REFERENCES ~choir~ (~id~));
INSERT INTO ~visits~ VALUES (2,1);
CREATE TABLE ~unused~ (~id~ int);
-- Dump completed
`.replaceAll('~', '`');

const SQLITE = String.raw`PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE [choir] (id INTEGER PRIMARY KEY AUTOINCREMENT, name, founded DATE);
INSERT INTO choir VALUES(1,replace('Lark''s; \rise\012song','\012',char(10)),'1990-05-17');
INSERT INTO choir VALUES(2,'NULL',NULL);
CREATE TABLE IF NOT EXISTS "seat" (choir_id INT REFERENCES CHOIR, place INT, PRIMARY KEY (choir_id, place));
INSERT INTO seat VALUES(1,7),(2,7);
CREATE TABLE Singer (id INTEGER PRIMARY KEY, name TEXT, password TEXT, choir INT, place INT, photo BLOB, FOREIGN KEY (choir, place) REFERENCES seat);
INSERT INTO singer VALUES(1,'Renée','hunter2',2,7,X'00'),(2,'Bo',NULL,NULL,NULL,NULL);
CREATE TABLE visits (singer INT REFERENCES Singer(id), choir INT REFERENCES choir(id));
INSERT INTO visits VALUES(2,1);
CREATE TABLE unused (id);
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('choir',2);
CREATE TRIGGER t AFTER INSERT ON seat BEGIN SELECT CASE WHEN 1 THEN 2 END; INSERT INTO choir VALUES(9,'x',NULL); END;
COMMIT;
`;

const DUMPS = Object.entries({ PostgreSQL: POSTGRESQL, MySQL: MYSQL, SQLite: SQLITE });
const linksOf = (dataset) =>
  [...dataset.facts()]
    .filter(({ relation }) => !relation.endsWith('#type'))
    .map(lineOf)
    .sort();

function valuesOf({ content: { attributes } }) {
  const { rows, subjects, properties, texts } = attributes;
  return texts.map((text, i) => `${subjects.name(rows.head(i))} ${properties.name(rows.relation(i))} ${text}`).sort();
}

it.each(DUMPS)('reads the keys and the values of a dump of %s, and leaves its secrets out', async (_, text) => {
  for (const file of [fileOf('d.sql', text), fileOf('d.sql.gz', gzipSync(text)), fileOf('d.bak', text)]) {
    const progress = listener();
    const dataset = await load(file, { progress });
    expect(linksOf(dataset)).toEqual([
      'Singer/1\tSinger.choir+place\tseat/2;7',
      'Singer/2\tvisits\tchoir/1',
      'seat/1;7\tseat.choir_id\tchoir/1',
      'seat/2;7\tseat.choir_id\tchoir/2',
    ]);
    expect(valuesOf(dataset)).toEqual([
      'Singer/1 Singer.name Renée',
      'Singer/2 Singer.name Bo',
      'choir/1 choir.founded 1990-05-17',
      "choir/1 choir.name Lark's; \\rise\nsong",
      'choir/2 choir.name NULL',
    ]);
    expect(progress.warnings).toEqual([expect.stringContaining('may hold secrets: Singer.password')]);
    expect(dataset.content.leftOut).toEqual(['table unused (empty)']);
  }
});

it.each(DUMPS)('refuses a dump of %s wherever it is cut', async (_, text) => {
  for (let end = text.indexOf('CREATE'); end < text.length - 2; end += 23)
    await expect(load(fileOf('d.sql', text.slice(0, end))), text.slice(end - 30, end)).rejects.toThrow(/cut short/);
});

it.each(DUMPS)('finds the same statements of %s however the text arrives', async (dialect, whole) => {
  const text = whole.replace(/^COPY.*\\\.\n/ms, '');
  const statementsOf = async (size) => {
    const pieces = range(Math.ceil(text.length / size))
      .map((i) => text.slice(i * size, (i + 1) * size))
      .values();
    const [scanner, all] = [new Scanner('d.sql', pieces, dialect), []];
    for (let own; (own = await scanner.statement());) all.push(own);
    return all;
  };
  const expected = await statementsOf(text.length);
  expect(expected.length).toBeGreaterThan(10);
  for (const size of range(40)) expect(await statementsOf(size + 1)).toEqual(expected);
});

it('reads a damaged dump or refuses it, and never crashes', async () => {
  const texts = [];
  forSeeds(300, (random) => {
    let [, text] = random.pick(DUMPS);
    for (let edits = 1 + random.below(3); edits > 0; edits--) {
      const [at, from] = [random.below(text.length), random.below(text.length)];
      text = text.slice(0, at) + text.slice(from, from + random.below(20)) + text.slice(at + random.below(20));
    }
    texts.push(text);
  });
  const outcomes = await Promise.allSettled(texts.map((text) => load(fileOf('d.sql', text))));
  expect(outcomes.filter(({ reason }) => reason && !(reason instanceof InputError))).toEqual([]);
  expect(new Set(outcomes.map(({ status }) => status)).size).toBe(2);
});

it.each([
  ["UPDATE a SET n = 'y';", /line 3.*changes the rows of a/],
  ['INSERT INTO a SELECT * FROM a;', /line 3.*nothing is executed/],
  ["INSERT INTO a VALUES (2, 'x' || 'y');", /line 3.*is an expression/],
  ['INSERT INTO a VALUES (2);', /line 3.*1 value for the 2 columns/],
  ['INSERT INTO b VALUES (2);', /line 3.*has not created/],
])('refuses what only a database could work out: %s', async (statement, message) => {
  const text = `CREATE TABLE a (id int PRIMARY KEY, n text);\nINSERT INTO a VALUES (1, 'x');\n${statement}`;
  await expect(load(fileOf('d.sql', text))).rejects.toThrow(message);
});

it('chooses tables by patterns, and refuses one that fits none', async () => {
  const file = fileOf('d.sql', POSTGRESQL);
  expect(linksOf(await load(file, { tables: ['s*', 'choir'], skipTables: ['si*'] }))).toHaveLength(2);
  expect(linksOf(await load(file, { tables: ['Singer', 'seat'] }))).toEqual(['Singer/1\tSinger.choir+place\tseat/2;7']);
  await expect(load(file, { tables: ['chior'] })).rejects.toThrow(/no table is called "chior".*choir/s);
});

it('guesses the links of a database that declares none, and says so', async () => {
  const dataset = await load(
    fileOf(
      'd.sql',
      `CREATE TABLE choirs (id int PRIMARY KEY, name text); CREATE TABLE singers (id int PRIMARY KEY, choir_id int, name text);
      INSERT INTO choirs VALUES (1, 'a'), (2, 'b'); INSERT INTO singers VALUES (1, 2, 'c');`,
    ),
  );
  expect(linksOf(dataset)).toEqual(['singers/1\tsingers.choir_id\tchoirs/2']);
  expect(dataset.files[1].notes.join()).toContain('guessed');
});

itWithData("reads the foreign keys in use of a real network inventory's dump", async () => {
  const { content } = await load(publicData('records/netbox.sql.gz'));
  const links = content.dataPackage.resources.flatMap(({ schema }) => schema.foreignKeys ?? []);
  expect(links.length).toBeGreaterThanOrEqual(88);
});
