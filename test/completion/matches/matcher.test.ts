import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { fill, load, match } from '../../../src/index.js';
import { Random } from '../../../src/support/random.js';
import { fileOf, folderOf, lacuna } from '../../helpers/environment.js';
import { range } from '../../helpers/random-programs.js';
import { csvOf, SHOP, truthOf } from '../../helpers/shop.js';

const random = new Random(1);
const word = (letters = 'abcdefghiklmnoprstuvw') =>
  range(5 + random.below(4))
    .map(() => random.pick(letters))
    .join('');
const PEOPLE = range(120).map((i) => ({
  first: word(),
  last: word(),
  street: `${i} ${word()} Road`,
  town: ['Oslo', 'Porto', 'Kobe', 'Lyon'][random.below(4)],
}));
const tableOf = (name, text) => load(fileOf(name, text), { records: true });
const keysOf = ({ changes }) =>
  changes.map(({ cell, other }) => [cell.key, other.key].sort((a, b) => a - b).join()).sort();
const pairsOf = ({ changes }) => changes.map(({ cell, other }) => `${cell.key},${other.key}`).sort();
const peopleCsv = (more = []) =>
  csvOf(
    'name,street,town',
    120 + more.length,
    (i) => more[i - 120] ?? [`${PEOPLE[i].first} ${PEOPLE[i].last}`, PEOPLE[i].street, PEOPLE[i].town],
  );
const clientsCsv = () =>
  csvOf('city,client,address', 100, (i) => [
    PEOPLE[i + 20].town,
    `${PEOPLE[i + 20].last} ${PEOPLE[i + 20].first.slice(0, -1)}`.toUpperCase(),
    PEOPLE[i + 20].street.replace('Road', 'Rd'),
  ]);

let shop, matches;
beforeAll(async () => {
  shop = await load(SHOP);
  matches = await match(shop);
});

it("finds the sample's repeated customers, leaves its orders, and says what agrees", () => {
  const personOf = new Map(truthOf('merge').map(([, key, , , , other]) => [other, key]));
  expect(matches.changes).toHaveLength(personOf.size);
  for (const { cell, other } of matches.changes)
    expect(personOf.get(cell.key) ?? cell.key).toBe(personOf.get(other.key) ?? other.key);
  expect(matches.changes[0]).toMatchObject({
    action: 'merge',
    relation: 'owl:sameAs',
    reason: expect.stringMatching(/^the same .*postcode/),
  });
});

it('gives the same bytes on one thread and on two', () => {
  const folder = folderOf();
  lacuna('generate', 'shop', '--entities', '3200', '--out', folder);
  const [one, two] = ['1', '2'].map(
    (threads) => lacuna('match', join(folder, 'tables/customers.csv'), '--json', '--threads', threads).stdout,
  );
  expect(JSON.parse(one).changes.length).toBeGreaterThan(50);
  expect(two).toBe(one);
});

it('compares names without regard to accents, case or word order, in any script', async () => {
  const more = [
    ['Zoë Müller-Ødegård', '7 Þing Way', 'Oslo'],
    ['ODEGARD Muller ZOE', '7 thing way', 'OSLO'],
    ['Γιώργος Παπαδάκης', '9 Ερμού', 'Porto'],
    ['ΠΑΠΑΔΑΚΗΣ ΓΙΩΡΓΟΣ', '9 ΕΡΜΟΥ', 'Porto'],
    ['山田 太郎', '神戸市中央区', 'Kobe'],
    ['太郎 山田', '神戸市中央区', 'Kobe'],
  ];
  expect(keysOf(await match(await tableOf('people.csv', peopleCsv(more))))).toEqual(['121,122', '123,124', '125,126']);
});

it('takes invoices that look alike for different things, and says by what', async () => {
  const text = csvOf('name,street,day,total', 400, (i) => [
    `${PEOPLE[i % 40].first} ${PEOPLE[i % 40].last}`,
    PEOPLE[i % 40].street,
    `2024-0${1 + (i % 9)}-${10 + (i % 19)}`,
    (i * 37.13).toFixed(2),
  ]);
  const { changes, tables } = await match(await tableOf('invoices.csv', text));
  expect([changes, tables[0].toldApartBy]).toEqual([[], ['day', 'total']]);
});

it('merges no rows that are the same by chance, and says by what', async () => {
  const random = new Random(1);
  const text = csvOf('postcode,town,county,contact', 2000, () => {
    const place = random.below(100);
    return [`P${place}`, `Town ${place % 40}`, `County ${place % 20}x`, random.pick(['post', 'mail', 'phone'])];
  });
  const { changes, tables } = await match(await tableOf('visits.csv', text));
  expect([changes.length, tables[0].toldApartBy]).toEqual([0, ['contact']]);
});

it('finds duplicates that differ in when they were entered', async () => {
  const text = csvOf('name,street,town,entered', 130, (i) => [
    ...peopleCsv().split('\n')[1 + (i % 120)].split(',').slice(1),
    `2024-01-01 ${10 + (i % 13)}:${10 + (i % 47)}:00`,
  ]);
  expect(keysOf(await match(await tableOf('people.csv', text)))).toEqual(
    range(10)
      .map((i) => `${i + 1},${i + 121}`)
      .sort(),
  );
});

it('pairs the columns of two sources by their values, and gives each record one partner', async () => {
  const found = await match(await tableOf('people.csv', peopleCsv()), {
    other: await tableOf('clients.csv', clientsCsv()),
  });
  expect(found.tables[0].columns.sort()).toEqual([
    ['name', 'client'],
    ['street', 'address'],
    ['town', 'city'],
  ]);
  expect(pairsOf(found)).toEqual(
    range(100)
      .map((i) => `${i + 21},${i + 1}`)
      .sort(),
  );
});

it('tells apart the tables of two sources that have one name', async () => {
  const { changes } = await match(await tableOf('people.csv', peopleCsv()), {
    other: await tableOf('people.csv', clientsCsv()),
  });
  expect(changes[0]).toMatchObject({ cell: { table: 'people' }, other: { table: 'other:people' } });
});

it('gives a record several partners where a source repeats its records', async () => {
  const twice = csvOf('name,street,town', 240, (i) => peopleCsv().split('\n')[1 + (i % 120)].split(',').slice(1));
  const found = await match(await tableOf('people.csv', peopleCsv()), { other: await tableOf('twice.csv', twice) });
  expect(pairsOf(found)).toEqual(
    range(240)
      .map((i) => `${(i % 120) + 1},${i + 1}`)
      .sort(),
  );
});

it('obeys verdicts, and never joins two records that are known to differ', async () => {
  const copy = peopleCsv().split('\n')[1].split(',').slice(1);
  const dataset = await tableOf('people.csv', peopleCsv([copy, copy]));
  const verdict = (head, tail, given) => ({
    action: 'merge',
    head: `people/${head}`,
    relation: 'owl:sameAs',
    tail: `people/${tail}`,
    verdict: given,
  });
  expect(keysOf(await match(dataset))).toHaveLength(2);
  expect(keysOf(await match(dataset, { decisions: [verdict(1, 121, 'accept'), verdict(121, 122, 'reject')] }))).toEqual(
    [],
  );
});

it('takes matched authors for evidence that two papers are one, and obeys owl:differentFrom', async () => {
  const name = (i) => `${PEOPLE[i].first} ${PEOPLE[i].last}`;
  const lines = [
    ...range(120).map((i) => `:a${i} a :Author ; :name "${name(i)}" ; :street "${PEOPLE[i].street}" .`),
    ...range(12).map((i) => `:b${i} a :Author ; :name "${name(i)}" ; :street "${PEOPLE[i].street}" .`),
    ...range(120).map(
      (i) => `:p${i} a :Paper ; :title "${PEOPLE[119 - i].last} ${PEOPLE[(7 * i) % 120].first}" ; :by :a${i} .`,
    ),
    ...range(12).map(
      (i) => `:q${i} a :Paper ; :title "${PEOPLE[119 - i].last} ${PEOPLE[(7 * i) % 120].first}" ; :by :b${i} .`,
    ),
    ':a0 owl:differentFrom :b0 .',
  ];
  const dataset = await load(
    fileOf(
      'g.ttl',
      `@prefix : <http://example.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n${lines.join('\n')}`,
    ),
  );
  const { changes } = await match(dataset, { type: ['Paper'], minProbability: 0.8 });
  expect(changes.map(({ head, tail }) => `${head} ${tail}`.replaceAll('http://example.org/', '')).sort()).toEqual(
    range(11)
      .map((i) => `p${i + 1} q${i + 1}`)
      .sort(),
  );
  await expect(match(dataset, { type: ['Papr'] })).rejects.toThrow(/no table or class "Papr".*Paper/s);
});

it("lets one source fill the other's gaps", async () => {
  const gapped = csvOf('name,street,town', 120, (i) => [
    `${PEOPLE[i].first} ${PEOPLE[i].last}`,
    PEOPLE[i].street,
    i % 10 === 5 ? '' : PEOPLE[i].town,
  ]);
  const files = ['people.csv', 'clients.csv'].map((name, i) => fileOf(name, [gapped, clientsCsv()][i]));
  const [first, other] = await Promise.all(files.map((file) => load(file, { records: true })));
  const decisions = (await match(first, { other })).changes.map((change) => ({ ...change, verdict: 'accept' }));
  const { changes } = await fill(await load(files), { decisions });
  expect(changes.map(({ cell }) => `${cell.key} ${cell.value}`).sort()).toEqual(
    range(10)
      .map((i) => `${26 + 10 * i} ${PEOPLE[25 + 10 * i].town}`)
      .sort(),
  );
  expect(changes[0].reason).toMatch(/match's city/);
});

it('treats the merged records of one table as one', async () => {
  const decisions = matches.changes.map((change) => ({ ...change, verdict: 'accept' }));
  const gone = new Set(matches.changes.map(({ tail }) => tail));
  const [before, after] = [await fill(shop), await fill(shop, { decisions })].map(
    ({ changes }) => changes.filter(({ head }) => gone.has(head)).length,
  );
  expect([before > 0, after]).toEqual([true, 0]);
});
