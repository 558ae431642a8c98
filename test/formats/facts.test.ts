import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { factFile } from '../../src/formats/fact-writer.js';
import { writeFiles } from '../../src/formats/output.js';
import { sampleRows } from '../../src/formats/tables/table-rows.js';
import { load, stats } from '../../src/index.js';
import { fileOf, fixture, folderOf, listener } from '../helpers/environment.js';

const graph = (name) => fixture(`graphs/${name}`);
const read = async (file, options = {}) => [...(await load(file, options)).facts()];
const clean = readFileSync(graph('clean.tsv'), 'utf8');
const cleanFacts = clean
  .trim()
  .split('\n')
  .map((line) => line.split('\t'))
  .map(([head, relation, tail]) => ({ head, relation, tail }));

it.each([
  ['clean.tsv', 4, 4, 3],
  ['odd-names.tsv', 9, 15, 6],
  ['closing-dots.tsv', 3, 3, 2],
])('counts %s', async (name, facts, entities, relations) => {
  expect(stats(await load(graph(name)))).toMatchObject({ facts, entities, relations });
});

it.each(['dataframe-export.csv', 'edge-list.csv', 'spreadsheet-cp1252.csv', 'spreadsheet-utf16.txt'])(
  'reads %s as its clean twin',
  async (name) => {
    expect(await read(graph(name))).toEqual(cleanFacts);
  },
);

it.each([
  ['a byte-order mark', 'a.tsv', `\uFEFF${clean}`],
  ['CRLF', 'a.tsv', clean.replaceAll('\n', '\r\n')],
  ['CR', 'a.tsv', clean.replaceAll('\n', '\r')],
  ['no last line end', 'a.tsv', clean.trimEnd()],
  ['blank lines and padding', 'a.tsv', `\n${clean.replaceAll('\t', ' \t ').replaceAll('\n', '\t\n\n')}`],
  ['gzip', 'a.tsv.gz', gzipSync(clean)],
  ['gzip under a plain name', 'a.tsv', gzipSync(clean)],
  ['UTF-16 without a mark', 'a.txt', Buffer.from(clean, 'utf16le')],
  ['a title and a header', 'a.tsv', `Staff export\n\nSUBJECT\tPREDICATE\tOBJECT\n${clean}`],
  ['semicolons and a sep line', 'a.csv', `sep=;\n${clean.replaceAll('\t', ';')}`],
  ['every cell quoted', 'a.tsv', clean.replace(/[^\t\n]+/g, '"$&"')],
  ['a Neo4j header', 'a.csv', `:START_ID|:END_ID|:TYPE\n${clean.replace(/(.*)\t(.*)\t(.*)/g, '$1|$3|$2')}`],
])('reads a table with %s as its clean twin', async (_kind, name, content) => {
  expect(await read(fileOf(name, content))).toEqual(cleanFacts);
});

it('takes the column order from --columns, and names that flag when the order looks wrong', async () => {
  expect(await read(graph('relation-first.tsv'), { columns: ['relation', 'head', 'tail'] })).toEqual(cleanFacts);
  const progress = listener();
  await load(fileOf('a.tsv', Array.from({ length: 200 }, (_, i) => `r${i % 3}\te${i}\te${i + 1}\n`).join('')), {
    progress,
  });
  expect(progress.warnings.join()).toContain('--columns relation,head,tail');
});

it.each(['short-row.tsv', 'one-bad-iri.nt'])('names the bad line of %s, and skips it on request', async (name) => {
  await expect(load(graph(name))).rejects.toMatchObject({ name: 'InputError', file: graph(name), line: 2 });
  const progress = listener();
  expect(await read(graph(name), { skipBadLines: true, progress })).toHaveLength(2);
  expect(progress.warnings).toEqual([expect.stringContaining('line 2')]);
});

it.each([
  ['empty.ttl', '', /no facts in this file/],
  ['cut.tsv.gz', gzipSync(clean.repeat(50)).subarray(0, 60), /cut short/],
  ['cut.ttl', '@prefix : <http://a/> .\n:a :b :c .\n:a :b', /line 3/],
  ['page.tsv', '<!DOCTYPE html><html></html>', /web page/],
  ['open.csv', 'a,b,c\nd,"e,f\n', /line 2.*not closed/],
  ['wide.tsv', 'a\tb\tc\td\ne\tf\tg\th\n', /--columns/],
  ['both.tsv', 'a\tb\tc\na\t!b\tc\n', /both true and false/],
  ['long.tsv', `a\tb\t${'c'.repeat(18 * 2 ** 20)}\n`, /longer than/],
])('refuses %s with the cause', async (name, content, message) => {
  await expect(load(fileOf(name, content))).rejects.toThrow(message);
});

it.each(['tsv', 'csv', 'nt', 'ttl', 'tsv.gz'])('reads back odd names from a .%s file', async (ending) => {
  const facts = await read(graph('odd-names.tsv'));
  facts.push({ head: '=1+1', relation: '@home', tail: "'-x" }, { head: '<script>', relation: 'a;b', tail: '"quoted"' });
  const path = join(folderOf(), `out.${ending}`);
  await writeFiles(factFile(path, facts));
  expect(await read(path)).toEqual(facts);
});

it('keeps a spreadsheet from running a name', () => {
  const { content } = factFile('a.csv', [{ head: '=1+1', relation: 'r', tail: '-5' }]);
  expect([...content][1]).toBe("'=1+1,r,-5,1\n");
});

it('keeps the blank nodes of two files apart, merges named graphs, and counts literals', async () => {
  const folder = folderOf({
    'a.nq': '_:x <http://a/p> <http://a/o> <http://a/g> .\n_:x <http://a/name> "X" .\n',
    'b.trig': '@prefix : <http://a/> . :g { _:x :p :o }',
  });
  expect(stats(await load(folder))).toMatchObject({ facts: 2, entities: 3, attributes: 1 });
});

it('cuts TSV as csv-parse does', () => {
  const cell = fc.string({ unit: fc.constantFrom(..."ab ,\\é#'"), maxLength: 5 });
  const table = fc.array(fc.array(cell, { minLength: 1, maxLength: 5 }), { minLength: 1 });
  fc.assert(
    fc.property(table, (rows) => {
      const text = rows.map((row) => `${row.join('\t')}\n`).join('');
      const expected = parse(text, { delimiter: '\t', quote: false, relax_column_count: true }).map((row) =>
        row.map((c) => c.trim()),
      );
      expect(sampleRows(text, { separator: 'tab', everyCellQuoted: false }).map(({ cells }) => cells)).toEqual(
        expected,
      );
    }),
    { seed: 1 },
  );
});
