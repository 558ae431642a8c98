import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { strFromU8, unzipSync } from 'fflate';
import iconv from 'iconv-lite';
import { Store } from 'oxigraph';
import { expect, it } from 'vitest';
import { apply, complete, load, saveChanges } from '../../../src/index.js';
import { choirTables, contentOf, csvOf } from '../../helpers/choirs.js';
import { fileOf, fixture, folderOf, lacuna, listener } from '../../helpers/environment.js';
import { workbookOf } from '../../helpers/workbooks.js';

const cell = (action, key, column, value, old) => ({ action, old, cell: { table: 'people', key, column, value } });
const filesIn = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

/** The copy's path. Undoing must give back the input, to the byte unless `isSame` judges. */
async function applied(file, changes, isSame) {
  const ending = /\.\w+$/.exec(file)?.[0] ?? '';
  const name = ending ? file.replace(/.*\//, '') : 'tables';
  const [out, back, undo] = [join(folderOf(), name), join(folderOf(), name), join(folderOf(), 'undo.csv')];
  await apply(file, changes, out, { undo });
  await apply(out, undo, back);
  const read = isSame ?? ((path) => (ending ? readFileSync(path, 'latin1') : filesIn(path)));
  expect(await read(back)).toEqual(await read(file));
  return out;
}
const graphOf = async (path) => contentOf(await load(path));

it('finds hidden links again in a folder of tables, and touches nothing else', async () => {
  const folder = folderOf({ ...csvOf(choirTables(true)), 'README.md': 'Ours.' });
  const changes = join(folderOf(), 'changes.csv');
  await saveChanges((await complete(await load(folder), { threads: 1, effort: 'quick' })).facts, changes);
  const [made, wanted] = [filesIn(await applied(folder, changes)), csvOf(choirTables(false))];
  expect(made['singer_song.csv'].split('\n').sort()).toEqual(wanted['singer_song.csv'].split('\n').sort());
  expect({ ...made, 'singer_song.csv': '' }).toEqual({ ...wanted, 'singer_song.csv': '', 'README.md': 'Ours.' });
});

it.each([
  [
    'utf-8',
    '\uFEFFid;name;town\r\n1; Zoë ;NULL\r\n"2";"B;\r\no";Oslo\r\n3;Cy;Rome',
    '\uFEFFid;name;town\r\n1; Zoë ;"Å;s"\r\n"2";"B;\r\no";NULL\r\n3;Cy;\'=Ro',
  ],
  [
    'windows-1252',
    '"id","name","town"\r"1","Zoë",""\r"2","Bo","Oslo"\r"3","Cy","Rome"\r',
    '"id","name","town"\r"1","Zoë","Å;s"\r"2","Bo",""\r"3","Cy","\'=Ro"\r',
  ],
  [
    'utf-16le',
    '\uFEFFid\tname\ttown\n1\tZoë\t\n# note\n2\tBo\tOslo\n3\tCy\tRome\n',
    "\uFEFFid\tname\ttown\n1\tZoë\tÅ;s\n# note\n2\tBo\t\n3\tCy\t'=Ro\n",
  ],
])('keeps the separator, the quoting and the line ends of a table in %s', async (encoding, before, after) => {
  const changes = [
    cell('add', '1', 'town', 'Å;s'),
    cell('remove', '2', 'town', ''),
    cell('replace', '3', 'town', '=Ro', 'Rome'),
  ];
  const out = await applied(fileOf('people.csv', iconv.encode(before, encoding)), changes);
  expect(iconv.decode(readFileSync(out), encoding, { stripBOM: false })).toBe(after);
});

it('writes any value into CSV so that another reader finds it', async () => {
  const text = fc
    .string({ unit: fc.constantFrom(...'ab ,;"\né'), minLength: 1, maxLength: 6 })
    .filter((own) => own === own.trim());
  await fc.assert(
    fc.asyncProperty(text, text, async (first, value) => {
      const file = fileOf(
        'people.csv',
        `id,name,town,age\n1,"${first.replaceAll('"', '""')}",,3\n2,Bo,Oslo,4\n3,Cy,Rome,5\n`,
      );
      const out = await applied(file, [cell('add', '1', 'town', value)]);
      expect(parse(readFileSync(out))[1]).toEqual(['1', first, value, '3']);
    }),
    { seed: 1, numRuns: 40 },
  );
});

it('puts a deleted row of a join table back in its place, with its timestamp', async () => {
  const out = await applied(fixture('owners/dated-join'), [
    { head: 'singers/1', relation: 'singer_song', tail: 'songs/2', verdict: 'reject' },
    { head: 'singers/1', relation: 'singer_song', tail: 'songs/24', verdict: 'accept' },
    { head: 'singers/2', relation: 'singer_song', tail: 'songs/24', verdict: 'reject' },
  ]);
  expect(filesIn(out)['singer_song.csv']).toBe(
    `${filesIn(fixture('owners/dated-join'))['singer_song.csv'].replace(/^1,2,.*\n/m, '')}1,24,\n`,
  );
});

it('follows a row without a key through its change', async () => {
  const folder = fixture('owners/keyless-rows/week1');
  const { head } = [...(await load(folder)).facts()].find(({ relation }) => relation === 'bookings.town_id');
  const out = await applied(folder, [
    { action: 'replace', head, relation: 'bookings.town_id', tail: 'towns/2', old: 'towns/1' },
  ]);
  expect(filesIn(out)['bookings.csv']).toContain('\n1,1,2,25\n');
});

it.each([
  ['owners/reference.tsv', 'Jornessa', 'Yarnholt', 'Rynlark', 'Moorlight'],
  ['owners/ids-within-type.csv', 'singer/4', 'town/4', 'singer/6', 'choir/6'],
  ['owners/pipe-parts', 'Singer/4', 'Town/4', 'Singer/6', 'Choir/6'],
  ['owners/separate-headers', 'n3', 'n59', 'n5', 'n53'],
])('adds and removes the rows of %s', async (name, head, tail, singer, choir) => {
  const changes = [
    { head, relation: 'livesIn', tail },
    { action: 'remove', head: singer, relation: 'singsIn', tail: choir },
  ];
  const kept = (await graphOf(fixture(name))).filter((line) => line !== `${singer} singsIn ${choir}`);
  expect(await graphOf(await applied(fixture(name), changes))).toEqual([...kept, `${head} livesIn ${tail}`].sort());
});

it('changes the cells of a workbook, and keeps its other parts and its formulas', async () => {
  const file = fileOf(
    'choirs.xlsx',
    workbookOf({
      ...choirTables(true),
      sums: [
        ['id', 'what', 'sum'],
        [1, 'ids', { formula: 'SUM(towns!A2:A5)', value: 10 }],
      ],
    }),
  );
  const { facts } = await complete(await load(file, { records: true }), { threads: 1, effort: 'quick' });
  const out = await applied(file, facts, graphOf);
  expect(await graphOf(out)).toEqual(expect.arrayContaining(await graphOf(folderOf(csvOf(choirTables(false))))));
  const [before, after] = [file, out].map((path) => unzipSync(readFileSync(path)));
  expect(Object.keys(before).filter((name) => strFromU8(before[name]) !== strFromU8(after[name]))).toEqual([
    'xl/worksheets/sheet3.xml',
    'xl/worksheets/sheet5.xml',
  ]);
  expect(strFromU8(after['xl/worksheets/sheet3.xml'])).toContain('<c r="D4"><v>1</v></c>');
  const formula = [{ action: 'replace', cell: { table: 'sums', key: '1', column: 'sum', value: '3' } }];
  await expect(apply(file, formula, out)).rejects.toThrow(/has a formula/);
});

const TURTLE = `@prefix : <http://e.org/> . # ours
@base <http://e.org/> .
:a :p :b, <c> , :d ; # kept
   :name "A"@en ; :age 3 .
:b :p :c .
:c :p [ :p :b ] ; :said """x ; y . "z" """ .
`;
const XML = `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://e.org/" xml:base="http://e.org/">
  <rdf:Description rdf:about="a">
    <p rdf:resource="b"/><p rdf:resource="c"/>
    <name xml:lang="en">A</name>
  </rdf:Description>
  <rdf:Description rdf:about="b"><p rdf:resource="c"/></rdf:Description>
</rdf:RDF>`;
const JSON_LD = JSON.stringify({
  '@context': { '@vocab': 'http://e.org/', e: 'http://e.org/', p: { '@type': '@id' }, name: { '@language': 'en' } },
  '@graph': [
    { '@id': 'e:a', p: ['e:b', 'e:c'], name: 'A' },
    { '@id': 'e:b', p: 'e:c' },
  ],
});
const QUADS = '<:a> <:p> <:b> .\n<:a> <:p> <:c> <:g> .\n<:a> <:name> "A"@en <:g> .\n<:b> <:p> <:c> .\n'.replaceAll(
  '<:',
  '<http://e.org/',
);
const named = (action, ...names) => ({
  action,
  ...Object.fromEntries(
    ['head', 'relation', 'tail', 'old'].map((key, i) => [key, names[i]?.replace(/^:/, 'http://e.org/')]),
  ),
});
const EDITS = [
  named('remove', ':a', ':p', ':c'),
  named('remove', ':b', ':p', ':c'),
  named('add', ':c', ':p', ':a'),
  named('replace', ':a', ':name', 'B "<x>"', 'A'),
];

function storeOf(text, format) {
  const store = new Store();
  store.load(text, { format });
  return store;
}
const quadsIn = (store) =>
  store
    .match()
    .map((quad) => String(quad).replace(/_:\w+/g, '_:').replaceAll('http://e.org/', ''))
    .sort();

it.each([
  ['ttl', TURTLE],
  ['trig', TURTLE.replace(':b :p :c .', 'GRAPH :g { :b :p :c }')],
  ['nq', QUADS],
  ['rdf', XML],
  ['jsonld', JSON_LD],
])('changes a .%s file in place, and in a store through SPARQL', async (ending, text) => {
  const [file, update] = [fileOf(`graph.${ending}`, text), join(folderOf(), 'do.ru')];
  const read = (path) => quadsIn(storeOf(readFileSync(path, 'utf8'), ending));
  const wanted = [
    ...read(file)
      .filter((line) => !/^<[ab]> <p> <c>/.test(line))
      .map((line) => line.replace('"A"@en', '"B \\"<x>\\""@en')),
    '<c> <p> <a>',
  ].sort();
  expect(read(await applied(file, EDITS, read))).toEqual(wanted);
  await apply(file, EDITS, update);
  const store = storeOf(text, ending);
  store.update(readFileSync(update, 'utf8'));
  expect(quadsIn(store)).toEqual(wanted);
});

it('keeps the layout and the comments of Turtle', async () => {
  const out = await applied(fileOf('graph.ttl', TURTLE), EDITS.slice(0, 3), graphOf);
  expect(readFileSync(out, 'utf8')).toBe(`${TURTLE.replace('<c> , ', '').replace(':b :p :c .\n', '')}:c :p :a .\n`);
});

it('replaces a value in a store only where the old one stands', async () => {
  const update = join(folderOf(), 'do.ru');
  await apply(fileOf('graph.nq', QUADS), EDITS.slice(3), update);
  const store = storeOf(QUADS.replace('"A"', '"Edited"'), 'nq');
  const before = quadsIn(store);
  store.update(readFileSync(update, 'utf8'));
  expect(quadsIn(store)).toEqual(before);
});

const PEOPLE = 'id,name,town\n1,Ada,\n2,Bo,Oslo\n3,Cy,\n';

it('reads the actions of changes that stand under a title, and refuses a change above the header', async () => {
  const rows = 'head,relation,tail,action,verdict\npeople/2,people.town,Oslo,remove,accept\n';
  const [file, out] = [fileOf('people.csv', PEOPLE), join(folderOf(), 'people.csv')];
  await apply(file, fileOf('changes.csv', `Reviewed in May,,,,\n,,,,\n${rows}`), out);
  expect(readFileSync(out, 'utf8')).toBe(PEOPLE.replace('Oslo', ''));
  await expect(
    apply(file, fileOf('changes.csv', `people/1,people.town,Rome,add,accept\n${rows}`), out),
  ).rejects.toThrow(/line 1: this row stands above the header/);
});

it('lists every change that conflicts or no longer fits, and writes nothing', async () => {
  const changes = fileOf(
    'changes.csv',
    'table,key,column,value\npeople,1,town,Rome\npeople,1,town,Pisa\npeople,2,town,Rome\npeople,9,town,Rome\npeople,3,id,7\n',
  );
  const [file, out, progress] = [fileOf('people.csv', PEOPLE), join(folderOf(), 'people.csv'), listener()];
  const { status, stderr } = lacuna('apply', file, changes, '--out', out);
  expect([status, existsSync(out)]).toEqual([2, false]);
  expect(stderr).toMatch(
    /line 3: .*line 2, is for the same cell\n.*line 4: .*holds "Oslo" now\n.*line 5: .*no row.*\n.*line 6: .*no column "id"/,
  );
  expect(await apply(file, changes, out, { skipConflicts: true, progress })).toMatchObject({
    applied: 1,
    conflicts: { length: 4 },
  });
  expect(readFileSync(out, 'utf8')).toBe(PEOPLE.replace('Ada,', 'Ada,Rome'));
  await expect(apply(file, [], file)).rejects.toThrow(/one of the inputs/);
});

it.each([
  ['the probable rows', 'probability\n0.9\n0.4', 'Rome,'],
  ['the accepted rows, however probable', 'probability,verdict\n0.9,\n0.4,accept', ',Pisa'],
  ['none of a file whose verdicts were taken back', 'verdict\n\n', ','],
])('takes %s', async (_kind, columns, towns) => {
  const rows = ['head,relation,tail', 'people/1,people.town,Rome', 'people/3,people.town,Pisa'].map(
    (row, i) => `${row},${columns.split('\n')[i]}\n`,
  );
  const out = await applied(fileOf('people.csv', PEOPLE), fileOf('changes.csv', rows.join('')));
  expect(
    parse(readFileSync(out))
      .filter((_, i) => i % 2)
      .map((row) => row[2])
      .join(),
  ).toBe(towns);
});
