import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { audit, constraints, load, loadRules, repair } from '../../../src/index.js';
import { Random } from '../../../src/support/random.js';
import { fileOf, folderOf, lacuna, lineOf } from '../../helpers/environment.js';
import { range } from '../../helpers/random-programs.js';
import { cellLine, csvOf, SHOP, trueCells } from '../../helpers/shop.js';

let shop, repairs;
beforeAll(async () => {
  shop = await load(SHOP);
  repairs = await repair(shop);
});

const TOWNS = [
  'Drammel',
  'Larkrise',
  'Emberton',
  'Hollowbell',
  'Reedsong',
  'Ashfold',
  'Quillmoor',
  'Tarnwick',
  'Belhaven',
  'Osmere',
];
const townsCsv = (written = {}) =>
  csvOf('postcode,town', 200, (i) => [`P${100 + 37 * (i % 20)}`, written[i] ?? TOWNS[i % 10]]);
const repairsOf = async (text) =>
  (await repair(await load(fileOf('t.csv', text), { records: true }))).changes.map(({ cell }) => cellLine(cell)).sort();

it("mends the sample's misspellings, and nothing else", () => {
  expect(repairs.changes.filter(({ cell }) => !trueCells('replace').has(cellLine(cell)))).toEqual([]);
  expect(repairs.changes.length).toBeGreaterThan(20);
});

it('mends a typo, one that is made again and again, and a value that belongs to other rows', async () => {
  const text = townsCsv({ 0: 'Dramel', 1: 'Lxrkrise', 11: 'Lxrkrise', 21: 'Lxrkrise', 2: 'Osmere', 5: 'Tarnwick' });
  expect(await repairsOf(text)).toEqual(
    [
      't,1,town,Drammel',
      't,2,town,Larkrise',
      't,12,town,Larkrise',
      't,22,town,Larkrise',
      't,3,town,Emberton',
      't,6,town,Ashfold',
    ].sort(),
  );
});

it('leaves values that are merely rare, and numbers that are near each other', async () => {
  const random = new Random(1);
  const text = csvOf('name,stay', 400, (i) => [
    i === 7 ? 'Zebedee' : random.pick(TOWNS),
    `${Math.floor(1 / (random.next() + 0.004))} patients`,
  ]);
  expect(await repairsOf(text)).toEqual([]);
});

it('leaves the exceptions that all rows of one region make', async () => {
  const text = csvOf('region,test,code', 420, (i) => {
    const region = i < 20 ? 'ak' : 'al';
    return [region, `test ${TOWNS[i % 10]} ${i % 20}`, `${region}_${TOWNS[i % 10]}${i % 20}`];
  });
  expect(await repairsOf(text)).toEqual([]);
});

it('believes careful sources over more that copy each other', async () => {
  const random = new Random(2);
  const wrong = range(60).map((thing) => thing % 3 === 0);
  const text = csvOf('source,flight,arrival', 60 * 9, (i) => {
    const [thing, source] = [Math.floor(i / 9), i % 9];
    const minute = source >= 4 ? 30 * Number(wrong[thing]) : random.next() < 0.08 ? 1 + source : 0;
    return [`site ${TOWNS[source]}`, `F${thing}`, `${thing}h${minute}`];
  });
  const changes = (await repairsOf(text)).map((line) => line.split(','));
  expect(changes.filter(([, , , value]) => !value.endsWith('h0'))).toEqual([]);
  expect(changes.length).toBeGreaterThan(80);
});

it('does not offer a decided repair again, and audits from the same scores', async () => {
  const [first, second] = repairs.changes;
  const { changes } = await repair(shop, { decisions: [{ ...first, verdict: 'reject' }] });
  expect(changes.map(lineOf)).not.toContain(lineOf(first));
  const { suspects } = await audit(shop, { top: 200, effort: 'quick', rerank: false, paths: 2 });
  const suspect = suspects.find(({ head, relation }) => head === second.head && relation === second.relation);
  expect(suspect).toMatchObject({ tail: second.old, replacement: second.tail });
  expect(suspect.probability).toBeGreaterThanOrEqual(second.probability);
});

it('writes dependencies and routes with their counts, and nothing that a key declares', async () => {
  const origins = constraints(shop).rules.map(({ origin }) => origin);
  expect(origins).toContain('among customers, the postcode decides the town');
  expect(origins).toContain("among orders, the currency is the customer's currency");
  expect(origins.filter((origin) => /^(nothing is the head|the (head|tail) of)/.test(origin))).toEqual([]);

  const [data, out] = [fileOf('t.csv', townsCsv({ 2: 'Osmere' })), join(folderOf(), 'own.rules')];
  expect(lacuna('constraints', data, '--records', '--out', out).stdout).toMatch(
    /199 +200 +among .* the postcode decides the town/,
  );
  const { violations } = await audit(await load(data, { records: true }), {
    constraints: await loadRules(out),
    learnedConstraints: false,
  });
  expect(violations.map(({ facts }) => facts[0].head)).toEqual(['t/3']);
});

it('fails a build on new findings alone', () => {
  const [known, grown] = [{ 0: 'Dramel' }, { 0: 'Dramel', 3: 'Holowbell' }].map((own) =>
    fileOf('t.csv', townsCsv(own)),
  );
  const baseline = join(folderOf(), 'known.tsv');
  const statusOf = (data, ...flags) => lacuna('audit', data, '--records', ...flags).status;
  expect(statusOf(known)).toBe(0);
  expect(statusOf(fileOf('t.csv', townsCsv()), '--fail-on', 'suspects,violations')).toBe(0);
  expect(statusOf(known, '--fail-on', 'suspects,violations', '--out', baseline)).toBe(3);
  for (const kind of ['suspects', 'violations'])
    expect([known, grown].map((data) => statusOf(data, '--fail-on', kind, '--baseline', baseline))).toEqual([0, 3]);
  expect(statusOf(known, '--fail-on', 'suspect')).toBe(2);
});
