import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { complete, convert, count, load, loadEvidence, loadRules, run, split, stats } from '../../../src/index.js';
import { fileOf, fixture, folderOf, lineOf, listener } from '../../helpers/environment.js';

const table = (name) => fixture(`tables/${name}`);
const TEXT = readFileSync(table('reference.tsv'), 'utf8');
const ROWS = TEXT.trim()
  .split('\n')
  .map((line) => line.split('\t'));
const REFERENCE = TEXT.trim().split('\n').sort();
const linesOf = (dataset) => ['train', 'valid', 'test'].flatMap((part) => [...dataset.facts(part)].map(lineOf)).sort();
const csv = (header, rowOf, rows = ROWS) => `${header}\n${rows.map((row, i) => rowOf(...row, i)).join('\n')}\n`;
const countsOf = async (source, options) => {
  const { facts, entities, relations } = stats(await load(source, options));
  return [facts, entities, relations];
};
async function warningsOf(source, options = {}) {
  const progress = listener();
  await load(source, { ...options, progress });
  return progress.warnings.join('\n');
}

it.each(
  `gephi-edges.csv kgx-edges.tsv years.csv negated.tsv label-zero.csv minus-one.txt named-split openke libkge benchmark.tar.gz inductive
  with-sif cypher.csv pandas.csv pandas-index.csv german.csv chinese.csv kgtk-labels.tsv arrays.json objects.json reference.xlsx
  reference.parquet reference.graphml reference.zip reference.tsv.bz2 reference.tsv.zst`.split(/\s+/),
)('reads %s as the reference, without a warning', async (name) => {
  const progress = listener();
  expect(linesOf(await load(table(name), { progress }))).toEqual(REFERENCE);
  expect(progress.warnings).toEqual([]);
});

it.each([
  ['dates under start and end', csv('person,predicate,thing,start,end', (h, r, t) => `${h},${r},${t},2020-01-31,`)],
  ['a source that is provenance', csv('from,to,type,source', (h, r, t) => `${h},${t},${r},crawl`)],
  ['an unknown heading for the relation', csv('source,target,verb,weight', (h, r, t) => `${h},${t},${r},0.5`)],
  ['the relation last, among unknown headings', csv('Person,Thing,Relationship', (h, r, t) => `${h},${t},${r}`)],
  ['Russian headings', csv('Объект;Субъект;Предикат', (h, r, t) => `${t};${h};${r}`)],
  ["R's column names", csv('"","V1","V2","V3"', (h, r, t, i) => `"${i + 1}","${h}","${r}","${t}"`)],
  ['a header in a comment', csv('# head,tail,relation', (h, r, t) => `${h},${t},${r}`)],
  ['an index and a mark of truth', csv(',0,1,2,3', (h, r, t, i) => `${i},${h},${r},${t},True`)],
  ['JSON Lines', csv('', (s, p, o) => JSON.stringify({ s, p, o }))],
  [
    'a node-link document',
    JSON.stringify({
      nodes: ROWS.map(([id]) => ({ id })),
      links: ROWS.map(([source, type, target]) => ({ source, target, type })),
    }),
  ],
  [
    'SPARQL results',
    JSON.stringify({
      head: { vars: ['s'] },
      results: {
        bindings: ROWS.map((row) => Object.fromEntries(row.map((value, i) => ['spo'[i], { type: 'uri', value }]))),
      },
    }),
  ],
])('reads %s as the reference', async (_kind, content) => {
  expect(linesOf(await load(fileOf('graph.txt', content)))).toEqual(REFERENCE);
});

it.each([
  'id-spaces',
  'typed-ids.csv',
  'nodes-and-edges',
  'no-break-inside.txt',
  'hash-name.csv',
  'accents.tsv',
  'apoc.csv',
  'apoc.json',
  'line-break.csv',
])('finds the shape of the reference in %s, and writes it so that it reads back', async (name) => {
  expect(await countsOf(table(name))).toEqual([200, 72, 6]);
  for (const ending of name === 'line-break.csv' ? ['csv'] : ['tsv', 'csv']) {
    const out = join(folderOf(), `graph.${ending}`);
    const dataset = await convert(table(name), out);
    expect(linesOf(await load(out))).toEqual(linesOf(dataset));
  }
});

it.each(['negated.tsv', 'label-zero.csv', 'minus-one.txt'])('takes the marked rows of %s as false', async (name) => {
  expect(stats(await load(table(name))).falseFacts).toBe(20);
});

it('never offers a false fact', async () => {
  const dataset = await load(table('negated.tsv'));
  const marked = readFileSync(table('negated.tsv'), 'utf8').match(/.*(?=\tTrue)/g);
  const { facts } = await complete(dataset, { completeness: 0.85, threads: 1 });
  expect(facts.length).toBeGreaterThan(5);
  expect(facts.map(lineOf).filter((line) => marked.includes(line))).toEqual([]);
});

it.each([
  ['named-split', 15],
  ['openke', 15],
  ['libkge', 15],
  ['benchmark.tar.gz', 15],
  ['inductive', 6],
])("keeps the user's split of %s", async (name, size) => {
  expect(stats(await load(table(name))).parts).toEqual({ train: 200 - 2 * size, valid: size, test: size });
});

it('ranks the test facts of an inductive folder with its inference graph as evidence', async () => {
  const { metrics } = await run(await load(table('inductive')), folderOf(), { skip: 'complete', threads: 1 });
  expect(metrics.both.queries).toBe(12);
  expect(metrics.both.mrr).toBeGreaterThan(0.5);
});

it.each([
  [{ 'facts.tsv': 'a r b', 'more.tsv': 'c r d' }, [2, 0]],
  [{ 'facts.txt': 'a r b', 'test.txt': 'c r d', 'more.tsv': 'e r f' }, [1, 1]],
  [{ 'facts.tsv': 'a r b', 'genders.tsv': 'c r d', 'rules.txt': '' }, [1, 0]],
  [{ 'graph.tsv': 'a r b', 'graph_test.tsv': 'c r d' }, [1, 1]],
  [{ 'trainData.txt': 'a r b', 'testData.txt': 'c r d' }, [1, 1]],
  [{ 'train-0-of-2.tsv': 'a r b', 'train-1-of-2.tsv': 'a r c', 'test-0-of-1.tsv': 'c r d' }, [2, 1]],
  [{ 'graph.tsv': 'a r b', 'about.json': '{"version": 1}' }, [1, 0]],
])('finds the parts of %j', async (files, sizes) => {
  const { train, test } = stats(await load(folderOf(files))).parts;
  expect([train, test]).toEqual(sizes);
});

it('takes numbered nodes under from and to as the ends, though they look like years', async () => {
  const file = fileOf(
    'a.csv',
    csv('from,to,relation,note', (_h, r, _t, i) => `${1950 + (i % 70)},${1950 + ((i * 31) % 67)},${r},seen`),
  );
  expect([...(await load(file)).facts()][1]).toEqual({ head: '1951', relation: 'citizenOf', tail: '1981' });
});

it.each([
  ['weights.csv', {}, [49, 58, 1]],
  ['two-columns.tsv', { relationName: 'worksAt' }, [49, 58, 1]],
  ['staff.csv', { wide: true }, [86, 58, 2]],
  ['staff.csv', {}, [86, 58, 2]],
  ['contracts.csv', { columns: ['customer', 'type', 'supplier'] }, [49, 58, 3]],
])('reads %s with %j', async (name, options, counts) => {
  expect(await countsOf(table(name), options)).toEqual(counts);
});

it.each([
  [table('two-columns.tsv'), /no column holds the relation.*--relation-name/],
  [table('nodes-and-edges/nodes.csv'), /table of nodes, and the edges are missing/],
  [table('contracts.csv'), /--columns/],
  [
    fileOf(
      'a.csv',
      csv('', (h, _r, t) => `${h} Smith,${t} Ltd`),
    ),
    /no column holds the relation/,
  ],
  [
    fileOf(
      'a.txt',
      csv('', (h, _r, t, i) => `${h} ${t} 0.${i}`),
    ),
    /no column holds the relation/,
  ],
  [
    fileOf(
      'a.csv',
      csv('head,relation,tail,verdict', (h, r, t, i) => `${h},${r},${t},${i < 9 ? 'accept' : 'maybe'}`),
    ),
    /line 11: the column "verdict"/,
  ],
  [folderOf({ 'train2id.txt': '3\n0 1 0\n1 2 0\n' }), /promises 3 facts, and there are 2/],
  [
    folderOf({ 'e.csv': 'source,target,type\n1,2,r\n', 'a.csv': 'id,name\n1,A\n', 'b.csv': 'id,name\n1,B\n' }),
    /the id 1 is in .*a.csv too/,
  ],
])('refuses what is unclear, with the remedy: %#', async (file, message) => {
  await expect(load(file)).rejects.toThrow(message);
});

it('refuses text that is not in the stated encoding', async () => {
  await expect(load(table('accents.tsv'), { encoding: 'ascii' })).rejects.toThrow(
    /line 1: .*not in the encoding ascii/,
  );
});

it('warns of twins that differ in a no-break space, and of mirrored facts', async () => {
  expect(await warningsOf(table('no-break-twins.tsv'))).toMatch(/Upper Ambrel.*no-break space/);
  const [mirrored, plain] = [listener(), listener()];
  split(await load(table('mirrored.tsv')), { progress: mirrored });
  split(await load(table('reference.tsv')), { progress: plain });
  expect([mirrored.warnings, plain.warnings]).toEqual([[expect.stringContaining('mirrored')], []]);
});

it.each([
  ['apoc.csv', '0'],
  ['apoc.json', '0'],
  ['nodes-and-edges', 'n0'],
])('takes labels and values from the nodes of %s', async (name, id) => {
  const { labels, attributes } = (await load(table(name))).content;
  expect([labels.get(id), attributes.texts.length]).toEqual(['Ambrel', 144]);
});

it('keeps a number in JSON as it is written', async () => {
  expect(linesOf(await load(fileOf('a.json', '[[12345678901234567890, "r", 1e3]]')))).toEqual([
    '12345678901234567890\tr\t1e3',
  ]);
});

it('takes only the rejected rows of a reviewed file as false, and names what the data lacks', async () => {
  const reviewed = fileOf(
    'r.tsv',
    'head\trelation\ttail\tverdict\nFenek\tlivesIn\tAmbrel\treject\nKelax\tlivesIn\tCorvik\taccept\nNobody\tlivesIn\tAmbrel\treject\nJorax\tlivesIn\tCorvik\t\n',
  );
  expect(stats(await load(table('reference.tsv'), { false: reviewed })).falseFacts).toBe(2);
  expect(await warningsOf(table('reference.tsv'), { false: reviewed })).toContain('no "Nobody"');
});

it("reads AMIE's conditions of inequality", async () => {
  const { formulas } = count(await loadEvidence(table('reference.tsv')), await loadRules(table('amie-unequal.txt')));
  expect(formulas.map(({ violated }) => Number(violated))).toEqual([185, 5]);
});
