import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { complete, load, stats } from '../../../src/index.js';
import { contentOf } from '../../helpers/choirs.js';
import { fileOf, fixture, folderOf, lacuna, lineOf, listener } from '../../helpers/environment.js';

const owner = (name) => fixture(`owners/${name}`);
const rowsOf = (name) => readFileSync(owner(name), 'utf8').trim().split('\n');
const REFERENCE = rowsOf('reference.tsv');
const linksOf = (dataset) => [...dataset.facts()].filter(({ relation }) => !relation.endsWith('#type'));
const labelled = (dataset) => {
  const nameOf = (name) => dataset.content.labels.get(name) ?? name;
  return linksOf(dataset)
    .map(({ head, relation, tail }) => `${nameOf(head)}\t${relation}\t${nameOf(tail)}`)
    .sort();
};

it.each([
  ...`separate-headers pipe-parts decimal-keys browser-nodes.csv browser-paths.csv browser-records.json
  node-and-relationship-records.json kind-and-identifier.json merged-cells.xlsx`
    .split(/\s+/)
    .map((name) => [name, {}, 128]),
  ['browser-paths.json', {}, 60],
  ['ids-within-type.csv', { columns: ['x_id', 'relation', 'y_id'] }, 128],
])('reads %s as the reference, without a warning', async (name, options, count) => {
  const progress = listener();
  expect(labelled(await load(owner(name), { ...options, progress }))).toEqual(REFERENCE.slice(0, count).sort());
  expect(progress.warnings).toEqual([]);
});

it.each([
  [
    'a header for several parts',
    { 'rels-header.tsv': 'source\ttarget\ttype\n', 'rels-part1.tsv': 'a\tb\tr\n', 'rels-part2.tsv': 'b\tc\tr\n' },
    ['a r b', 'b r c'],
  ],
  [
    'a path that leads backwards',
    { 'p.csv': 'p\n"(:A {name: ""x""})<-[:r]-(:A {name: ""y)""})-[:s]->(:B {name: ""x""})"\n' },
    ['A/y) r A/x', 'A/y) s B/x'],
  ],
  [
    'a pair under a description',
    { 'knows.csv': `source,target,description\n${'abcdef'.replace(/./g, '$&,z,$& has known z for long\n')}` },
    [...'abcdef'].map((own) => `${own} knows z`),
  ],
])('reads %s', async (_kind, files, facts) => {
  expect(contentOf(await load(folderOf(files))).filter((line) => !line.endsWith('"'))).toEqual(facts);
});

it('takes a free description for no relation', async () => {
  const facts = [...(await load(owner('described-links'))).facts()];
  expect(facts.map(lineOf)).toEqual(REFERENCE.map((line) => line.toUpperCase().replace(/\t.*\t/, '\trelationships\t')));
});

it.each(['ids-relation-last.tsv', 'numbered-subjects.tsv'])('asks for the columns of %s', async (name) => {
  await expect(load(owner(name))).rejects.toThrow(/--columns/);
});

it('takes a pair marked 0.0 for false', async () => {
  const marks = rowsOf('knows-truth-values.txt').map((row) => row.endsWith('1.0'));
  const { facts, falseFacts } = stats(await load(owner('knows-truth-values.txt'), { relationName: 'knows' }));
  expect([facts, falseFacts]).toEqual([true, false].map((mark) => marks.filter((own) => own === mark).length));
});

it("keeps every name as it is in a benchmark's files", () => {
  const folder = folderOf();
  lacuna('split', owner('formula-names.tsv'), '--out', folder);
  const written = ['train', 'valid', 'test'].map((part) => readFileSync(join(folder, `${part}.tsv`), 'utf8')).join('');
  expect(written.trim().split('\n').sort()).toEqual(rowsOf('formula-names.tsv').sort());
});

it('leaves out a total, and an empty table', async () => {
  const [progress, tables] = [listener(), contentOf(await load(owner('tables')))];
  expect(contentOf(await load(owner('total-row'), { progress }))).toEqual(tables);
  expect(progress.warnings).toEqual([expect.stringMatching(/line 50: taken as a total/)]);
  expect(contentOf(await load(owner('empty-table')))).toEqual(tables);
  const unnamed = await load(fileOf('fees.csv', 'id,name,fee\n1,Ada,5\n2,Bo,7\n3,Cy,1\n,Yhteensä,13\n'));
  expect(stats(unnamed).facts).toBe(3);
});

it.each([
  ['tables', 98],
  ['prefixed-tables', 248],
  ['three-columns', 16],
])('finds the links of %s, and says that they are guessed', async (name, count) => {
  const dataset = await load(owner(name));
  expect(linksOf(dataset)).toHaveLength(count);
  expect(
    stats(dataset)
      .tables.flatMap(({ columns }) => columns)
      .filter(({ to, isGuessed }) => to && !isGuessed),
  ).toEqual([]);
});

it('reads a lone table of records without a flag', async () => {
  expect(stats(await load(owner('tables/singers.csv'))).tables).toMatchObject([
    { name: 'singers', key: ['id'], isKeyGuessed: true },
  ]);
});

it('finds a key of two columns, and the link to it', async () => {
  const folder = folderOf({
    'orders.csv': 'order_id,day\n1,mon\n2,tue\n',
    'lines.csv': 'order_id,line_no,item\n1,1,a\n1,2,b\n2,1,a\n',
    'returns.csv': 'id,order_id,line_no,why\n7,1,2,torn\n8,2,1,late\n',
  });
  expect(contentOf(await load(folder))).toContain('returns/7 returns.order_id+line_no lines/1;2');
});

it('joins through a table with a timestamp', async () => {
  const { facts } = await complete(await load(owner('dated-join')), { relation: ['singer_song'], threads: 1 });
  const choirOf = (table, name) => rowsOf(`dated-join/${table}.csv`)[name.split('/')[1]].split(',')[2];
  expect(facts.length).toBeGreaterThanOrEqual(8);
  expect(facts.filter(({ head, tail }) => choirOf('singers', head) !== choirOf('songs', tail))).toEqual([]);
});

it('says when rows of a wide table are merged', async () => {
  const progress = listener();
  await load(owner('repeated-first-column.csv'), { wide: true, progress });
  expect(progress.warnings).toEqual([expect.stringContaining('40 such rows are merged')]);
});

it('names a row without a key the same in any order', async () => {
  const [first, second] = await Promise.all(
    ['week1', 'week2'].map(async (week) => contentOf(await load(owner(`keyless-rows/${week}`)))),
  );
  expect(rowsOf('keyless-rows/week1/bookings.csv')).not.toEqual(rowsOf('keyless-rows/week2/bookings.csv').slice(0, 48));
  expect(second).toEqual(expect.arrayContaining(first));
});
