import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { visitJsonLists } from '../../../src/formats/documents/json-lists.js';
import { sampleRows } from '../../../src/formats/tables/table-rows.js';
import { audit, complete, convert, InputError, load, loadRules, stats } from '../../../src/index.js';
import { contentOf } from '../../helpers/choirs.js';
import { COMMAND, fileOf, fixture, folderOf, lacuna, listener } from '../../helpers/environment.js';
import { range } from '../../helpers/random-programs.js';
import { validated } from '../../helpers/shacl.js';
import { workbookOf } from '../../helpers/workbooks.js';

const own = (name) => fixture(`containers/${name}`);
const column = async (name, end, options) => [...(await load(own(name), options)).facts()].map((fact) => fact[end]);

it.each([
  ['decimal-ids.parquet', 'head', [1, 2, 3, 4].map((i) => `123456789012345670${i}`)],
  ['d1904-true.xlsx', 'tail', ['2020-05-17', '1999-01-01']],
  ['iso.xlsx', 'tail', ['2020-05-17', '1999-01-01 00:30:00']],
  ['zeros.xlsx', 'head', ['00501', '02134', '90210']],
  ['composite.csv', 'head', ['ann;lee', 'ann;kim']],
])('reads the names of %s as they are shown', async (name, end, names) => {
  expect(await column(name, end)).toEqual(names);
});

it('reads a time to the second', async () => {
  expect(await column('times.xlsx', 'tail')).toContain('2020-05-17 10:10:00');
});

it.each([
  ['list-tail.parquet', /holds a list/],
  ['crc.parquet', /checksum is wrong/],
  ['flip.tsv.zst', /checksum is wrong/],
])('refuses %s', async (name, message) => {
  await expect(load(own(name))).rejects.toThrow(message);
});

it.each([
  ['chartsheet.xlsx', {}, 2, /sheet chart \(a chart\)/],
  ['hidden.xlsx', {}, 2, /sheet old \(hidden\)/],
  ['merged-wide.xlsx', { wide: true }, 10, /^$/],
  ['formula-wide.xlsx', { wide: true }, 7, /2 formulas have no stored value/],
  ['cp437.zip', {}, 4, /^$/],
  ['hardlink.tgz', {}, 4, /first.dat/],
])('finds the facts of %s, and names what it leaves out', async (name, options, count, said) => {
  const progress = listener();
  const dataset = await load(own(name), { ...options, progress });
  expect(stats(dataset).facts).toBe(count);
  expect([...dataset.content.leftOut, ...progress.warnings].join()).toMatch(said);
});

it('converts a private language, a repeated fact and id spaces as they were read', async () => {
  const written = async (source, name) => {
    const out = join(folderOf(), name);
    await convert(source, out);
    return readFileSync(out, 'utf8');
  };
  expect(await written(own('lang.nt'), 'a.ttl')).toContain('"q"@x-private');
  expect(await written(own('dup.tsv'), 'a.tsv')).toBe('head\trelation\ttail\na\tr\tb\nb\tr\tc\n');
  const spaces = fileOf('a.csv', ':START_ID(Person),:END_ID(Firm),:TYPE\n1,1,r\n');
  expect(await written(spaces, 'a.neo4j.csv')).toBe(':START_ID(Person),:END_ID(Firm),:TYPE\n"1","1","r"\n');
});

it('takes the subject of a literal for a target, and a literal that is stated twice for one', async () => {
  const dataset = await load(own('staff.ttl'));
  const sites = async (constraints) =>
    (await complete(dataset, { constraints, threads: 1, completeness: 0.7 })).facts.map(({ tail }) => tail.slice(-2));
  const [free, bound] = [await sites(), await sites(await loadRules(own('badge-holders.ttl')))];
  expect(free).toContain('s0');
  expect(bound).toEqual(free.filter((site) => /s[123]/.test(site)));
  const constraints = await loadRules(own('one-badge.ttl'));
  const violations = async (more) =>
    (
      await audit(await load([own('staff.ttl'), more]), {
        constraints,
        threads: 1,
        learnedConstraints: false,
        effort: 'quick',
      })
    ).violations;
  expect(await violations(own('badge-again.ttl'))).toEqual([]);
  expect(await violations(fileOf('a.ttl', '@prefix : <http://e.org/> . :p1 :badge "B1"@en .'))).toHaveLength(1);
});

it('writes SHACL that holds on years that are texts', async () => {
  const out = join(folderOf(), 'shapes.ttl');
  expect(lacuna('constraints', own('years-as-text.ttl'), '--out', out).stdout).toContain('never above');
  expect(await validated(readFileSync(out, 'utf8'), readFileSync(own('years-as-text.ttl'), 'utf8'))).toEqual([]);
});

it('clears what a killed run left in the folder', async () => {
  const { pid } = spawnSync(process.execPath, ['--version']);
  const folder = folderOf({ [`.a.tsv.${pid}-0.tmp`]: '', [`.b.tsv.${process.ppid}-0.tmp`]: '' });
  await convert(own('dup.tsv'), join(folder, 'c.tsv'));
  expect(readdirSync(folder)).toEqual([`.b.tsv.${process.ppid}-0.tmp`, 'c.tsv']);
});

it('fails when standard output is cut short', () => {
  const script = 'ulimit -f 1; "$@" --json > "$0"';
  const { status, stderr } = spawnSync('sh', [
    '-c',
    script,
    join(folderOf(), 'out'),
    process.execPath,
    COMMAND,
    'stats',
    fixture('owners/pipe-parts'),
  ]);
  expect([status, String(stderr)]).toEqual([1, expect.stringContaining('could not be written in full')]);
});

it.each([
  [
    'a long prefix',
    'a.ttl',
    `@prefix p: <http://a/${'x'.repeat(2 ** 20)}> .\n${range(3000)
      .map((i) => `p:a${i} <r:r> <b:b> .\n`)
      .join('')}`,
    2,
  ],
  [
    'a field for each row',
    'a.json',
    JSON.stringify(range(7000).map((i) => ({ head: 'a', relation: 'r', tail: `b${i}`, [`k${i}`]: 1 }))),
    2,
  ],
  [
    'cells in the last column',
    'a.xlsx',
    workbookOf({
      a: [
        ['head', 'relation', 'tail', { column: 'XFD', value: 0 }],
        ...range(3000).map((i) => ['a', 'r', `b${i}`, { column: 'XFD', value: i }]),
      ],
    }),
    0,
  ],
  [
    'a long list',
    'a.json',
    JSON.stringify({
      edges: range(150_000).map((i) => ({
        head: `a${i % 99}`,
        relation: 'r',
        tail: `b${i % 97}`,
        note: 'x'.repeat(400),
      })),
    }),
    0,
  ],
])('reads or refuses %s in little memory', (_kind, name, content, status) => {
  expect(
    spawnSync(process.execPath, ['--max-old-space-size=100', COMMAND, 'stats', fileOf(name, content)]).status,
  ).toBe(status);
});

it('finds the items of JSON however its text arrives', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.jsonValue({ maxDepth: 2 })), fc.integer({ min: 1, max: 9 }), async (list, size) => {
      const asText = (_, value) => (typeof value === 'number' ? JSON.stringify(value) : value);
      const [pieces, items] = [
        JSON.stringify({ a: '[', b: list }, null, 1).match(new RegExp(`[^]{1,${size}}`, 'g')),
        [],
      ];
      await visitJsonLists('a.json', pieces, (_list, read) => items.push(read()));
      expect(items).toEqual(JSON.parse(JSON.stringify(list, asText)));
    }),
    { seed: 1 },
  );
});

it('cuts CSV as csv-parse does', () => {
  const cell = fc.string({ unit: fc.constantFrom(...'ab ,"\n'), maxLength: 5 });
  const written = fc.oneof(
    cell.map((text) => `"${text.replaceAll('"', '""')}"`),
    cell.map((text) => `x${text.replace(/[,\n]/g, '')}`),
    fc.constantFrom('', ' "a" '),
  );
  fc.assert(
    fc.property(fc.array(fc.array(written, { minLength: 2, maxLength: 4 }), { minLength: 1 }), (rows) => {
      const text = rows.map((row) => `${row}\n`).join('');
      const expected = parse(text, { relax_column_count: true, relax_quotes: true, trim: true }).map((row) =>
        row.map((one) => one.trim()),
      );
      expect(sampleRows(text, { separator: 'comma', everyCellQuoted: false }).map(({ cells }) => cells)).toEqual(
        expected,
      );
    }),
    { seed: 1, numRuns: 500 },
  );
});

it('refuses a file that is overwritten while it is read', async () => {
  const file = fileOf(
    'a.tsv',
    range(300_000)
      .map((i) => `a${i}\tr\tb\n`)
      .join(''),
  );
  const progress = {
    ...listener(),
    start: () => ({ advance: () => writeFileSync(file, 'x', { flag: 'r+' }), finish() {} }),
  };
  await expect(load(file, { progress })).rejects.toThrow(/changed while it was read/);
});

it.each(['tsv', 'csv', 'nt', 'ttl', 'nq', 'ru', 'db'])(
  'gives any name back from .%s, or refuses it before writing',
  async (ending) => {
    const name = fc.string({
      unit: fc.constantFrom(...'a1 \t\n\r\0\u2028\u0085\ufeff\x1a\ud800"\'\\,;|#=!<>/:_@()%é'),
      minLength: 1,
      maxLength: 4,
    });
    await fc.assert(
      fc.asyncProperty(name, fc.constantFrom('head', 'relation', 'tail'), async (text, end) => {
        const facts = [
          { head: 'a', relation: 'r', tail: 'b' },
          { head: 'b', relation: 'r', tail: 'c', [end]: text },
        ];
        const folder = folderOf();
        const given = await convert(facts, join(folder, `a.${ending}`)).catch((error) => error);
        if (given instanceof InputError) expect(readdirSync(folder)).toEqual([]);
        else if (!text.startsWith('_:'))
          expect(contentOf(await load(join(folder, `a.${ending}`)))).toEqual(contentOf(given));
      }),
      { seed: 1, numRuns: 250 },
    );
  },
);

it.each([[[]], [['--json']]])("lets no name's control characters reach the terminal: %j", (flags) => {
  const { stdout, stderr } = lacuna(
    'stats',
    fileOf('a.csv', 'head,relation,tail\n"a\nfake","r\nfake\u009b",b\n'),
    ...flags,
  );
  expect(stdout + stderr).toContain('fake');
  expect(stdout + stderr).not.toMatch(/^fake|\u009b/m);
});
