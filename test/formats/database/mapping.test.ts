import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { complete, convert, load } from '../../../src/index.js';
import { folderOf, itWithData, lineOf, publicData } from '../../helpers/environment.js';

const TABLES = {
  'people.csv':
    'id,first_name,last_name,manager,age\n1,Ada,Orr,NULL,3\n2,Bo,Lind,1,2\n3,Cy,Moss,1.0,1\n4,Di,Vance,2,2\n',
  'carriers.csv': 'carrier_id,name\n1,Fast\n2,Slow\n',
  'skills.csv': 'code,title\nsq,Queries\nxl,Sheets\n',
  'people_skills.csv': 'person_id,skill_code\n1,sq\n2,xl\n',
  'parcels.csv': 'parcelID,carriedBy,signedBy,quantity,warehouse_id\n10,1,4,2,1\n11,2,3,1,2\n12,,3,3,1\n',
};
const linksOf = (dataset) =>
  [...dataset.facts()]
    .filter(({ relation }) => !relation.endsWith('#type'))
    .map((fact) => lineOf(fact).replaceAll('\t', ' '));

it('finds keys, links by role and joins, and takes no measure for a link', async () => {
  const dataset = await load(folderOf(TABLES));
  expect(linksOf(dataset)).toEqual([
    'parcels/10 parcels.carriedBy carriers/1',
    'parcels/10 parcels.signedBy people/4',
    'parcels/11 parcels.carriedBy carriers/2',
    'parcels/11 parcels.signedBy people/3',
    'parcels/12 parcels.signedBy people/3',
    'people/2 people.manager people/1',
    'people/3 people.manager people/1',
    'people/4 people.manager people/2',
    'people/1 people_skills skills/sq',
    'people/2 people_skills skills/xl',
  ]);
  expect(dataset.content.labels.get('people/2')).toBe('Bo Lind');
});

it('writes its mapping as a data package, and obeys one that was edited', async () => {
  const folder = folderOf(TABLES);
  const file = join(folder, 'datapackage.json');
  const guessed = linksOf(await convert(folder, file));
  expect(linksOf(await load(folder))).toEqual(guessed);
  const text = JSON.parse(readFileSync(file, 'utf8'));
  const parcels = text.resources.find(({ name }) => name === 'parcels').schema;
  parcels.foreignKeys = [{ fields: 'quantity', reference: { resource: 'people', fields: 'id' } }];
  writeFileSync(file, JSON.stringify(text));
  expect(linksOf(await load(folder))).toContain('parcels/10 parcels.quantity people/2');
  parcels.primaryKey = 'parcelId';
  writeFileSync(file, JSON.stringify(text));
  await expect(load(folder)).rejects.toThrow(/no column "parcelId". Did you mean "parcelID"/);
});

it('refuses a ragged row, and keeps the links to one that is skipped', async () => {
  const folder = folderOf({ ...TABLES, 'carriers.csv': 'carrier_id,name\n1,Fast\n2,Slow, but sure\n' });
  await expect(load(folder)).rejects.toMatchObject({ file: join(folder, 'carriers.csv'), line: 3 });
  expect(linksOf(await load(folder, { skipBadLines: true }))).toContain('parcels/11 parcels.carriedBy carriers/2');
});

itWithData("finds the customers of Northwind's orders where they were emptied", async () => {
  const source = publicData('real/northwind/tables');
  const files = Object.fromEntries(readdirSync(source).map((name) => [name, readFileSync(join(source, name), 'utf8')]));
  const hidden = new Set();
  files['orders.csv'] = files['orders.csv'].replace(
    /^(\d+7),([A-Z]+),/gm,
    (_, order, customer) => (hidden.add(`orders/${order}\torders.customerID\tcustomers/${customer}`), `${order},,`),
  );
  const dataset = await load(folderOf(files), { skipBadLines: true });
  expect(new Set([...dataset.facts()].map(({ relation }) => relation)).size).toBe(11);
  const { facts } = await complete(dataset, { relation: ['orders.customerID'], queries: 150, rerank: false });
  const right = facts.filter((fact) => hidden.has(lineOf(fact))).length;
  expect(right / hidden.size).toBeGreaterThan(0.7);
  expect(right / facts.length).toBeGreaterThan(0.9);
});
