// The review of every kind of change, in a real browser.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { unzipSync } from 'fflate';
import { beforeAll, expect, it } from 'vitest';
import { learn, load, loadDecisions } from '../../src/index.js';
import { itWithChromium, launchBrowser } from '../helpers/browser.js';
import { fileOf, folderOf } from '../helpers/environment.js';
import { range } from '../helpers/random-programs.js';
import { startReview } from '../helpers/review.js';
import { SHOP } from '../helpers/shop.js';

/** Forty families. Some children lack their mother, and two people are called Zoë Ray. */
const FAMILIES = `@prefix : <http://example.org/> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
  :m0 rdfs:label "Zoë Ray" ; :born "1950" . :m1 rdfs:label "Zoë Ray" ; :born "1961" .
  ${range(40)
    .map(
      (i) =>
        `:f${i} a :Man ; :spouse :m${i} . :m${i} a :Woman . ${range(3)
          .map((j) => `:c${i}_${j} :father :f${i} ${j === 0 && i < 8 ? '' : `; :hasMother :m${i}`} .`)
          .join(' ')}`,
    )
    .join('\n')}`;
const QUICK = { effort: 'quick', rerank: false, paths: 6, queries: 100 };
const own = (name) => `http://example.org/${name}`;

let shop, families;
beforeAll(async () => {
  const withModel = async (dataset) => ({ dataset, model: await learn(dataset, QUICK) });
  [shop, families] = [await withModel(await load(SHOP)), await withModel(await load(fileOf('families.ttl', FAMILIES)))];
});

async function open({ dataset, model }, hash = '') {
  const [browser, review] = [await launchBrowser(), await startReview(dataset, { model })];
  const page = await browser.newPage({ bypassCSP: true });
  page.setDefaultTimeout(30_000);
  await page.goto(review.server.url + hash);
  const counts = (text) => page.locator('#counts', { hasText: text }).waitFor();
  const button = (name) => page.getByRole('button', { name });
  return {
    ...review,
    browser,
    page,
    counts,
    button,
    verdicts: async () => (await loadDecisions(review.decisions)).map(({ verdict }) => verdict),
  };
}

itWithChromium('saves one verdict for one press or click, and tells a second tab', async () => {
  const { page, browser, server, counts, button, verdicts } = await open(families, '#changes?kind=add');
  await page.locator('.detail').waitFor();
  expect(await page.locator('#pattern h2').innerText()).toBe('Its “has mother” is the spouse of its father');
  await page.locator('.row.current').getByRole('button', { name: 'Accept', exact: true }).dblclick();
  await page.keyboard.press('Enter');
  for (let i = 0; i < 5; i++) await page.keyboard.down('A');
  await page.keyboard.up('A');
  for (const key of 'akr') await page.keyboard.press(key);
  await counts('2 accepted · 1 rejected');
  await button(/^Accept the/).dblclick();
  await button('Cancel').press('Enter');
  expect(await verdicts()).toEqual(['accept', 'accept', 'reject']);

  const cursor = await page.locator('.row.current .fact').innerText();
  await page.reload();
  expect(await page.locator('.row.current .fact').innerText()).toBe(cursor);
  const other = await browser.newPage();
  await other.goto(page.url());
  await other.locator('.detail').waitFor();
  await other.route('**/api/status*', () => {});
  await page.keyboard.press('a');
  await counts('3 accepted');
  await other.keyboard.press('r');
  await other.getByText('was decided elsewhere meanwhile').waitFor();
  await page.keyboard.press('u');
  await page.getByText(`Undone. Accepted: ${cursor}`).waitFor();
  for (const key of 'ko') await page.keyboard.press(key);
  await counts('2 accepted · 0 rejected');
  await page.goto(`${server.url}#changes?pattern=0&offset=5000`);
  await page.locator('.row').first().waitFor();
});

itWithChromium('takes typed answers, warns of a broken constraint, and never accepts two rivals', async () => {
  const { page, server, counts, button, verdicts } = await open(families, '#entities/100%');
  await server.ready;
  await page.getByLabel('Find a record').fill('zoe 1961');
  await page.locator('a.choice', { hasText: 'Zoë Ray (1961, m1)' }).waitFor();
  await page.getByRole('link', { name: 'Gaps' }).click();
  const gap = page.locator('.row', { hasText: 'c3_0' }).filter({ hasText: 'mother' });
  await gap.getByRole('button', { name: 'Answer' }).click();
  await page.keyboard.type('f7');
  await button('f7').click();
  await page.getByText(/It breaks "the tail of has mother is a Woman"/).waitFor();
  await button('Cancel').click();
  await gap.getByRole('textbox').fill('Arra Rau');
  await button(/New entity/).click();
  await counts('1 accepted');
  expect(await verdicts()).toEqual(['accept']);

  await page.goto(`${server.url}#changes?kind=add`);
  await button(/^Accept the/).click();
  await button('Accept them').click();
  await page.getByText(/Accepted 7 changes. 1 other stays open/).waitFor();
  await page.goto(`${server.url}#entities?name=${encodeURIComponent(own('c9_0'))}`);
  await page.locator('.row', { hasText: 'father' }).getByRole('button', { name: 'Wrong' }).click();
  await page.reload();
  await page.getByText('marked as wrong').waitFor();
  await page.goto(`${server.url}#entities?name=Arra+Rau`);
  await button('Reopen').click();
  await counts('7 accepted');
});

itWithChromium('keeps edits of the rules over a reload, and uses no mistyped weight', async () => {
  const { page, button, get } = await open(families, '#rules?q=spouse+mother');
  const weight = page.getByLabel('Weight').first();
  await weight.fill('1,x');
  await weight.blur();
  await page.getByText('A weight is a number').waitFor();
  expect((await get('rule-edits')).edits).toEqual([]);
  await page.getByLabel('Use this rule').first().click();
  await page.locator('#edits').waitFor();
  await page.reload();
  const { edits } = await get('rule-edits');
  expect(edits.map(({ id }) => id)).toEqual(edits[0].rule.twins);
  await button(/^Measure/).click();
  await page.getByText(/^The MRR on/).waitFor();
  await page.getByLabel('Use this rule').last().click();
  await page.getByText(/^The MRR on/).waitFor({ state: 'detached' });
});

itWithChromium(
  'reviews fills, repairs and merges at 400 pixels, with no serious fault for axe, and exports them',
  async () => {
    const { page, server, counts, button } = await open(shop);
    await server.ready;
    await page.setViewportSize({ width: 400, height: 800 });
    const faults = [];
    const check = async (hash, selector) => {
      await page.goto(server.url + hash);
      await page.locator(selector).first().waitFor();
      await page.evaluate(axe.source);
      for (const colorScheme of ['light', 'dark']) {
        await page.emulateMedia({ colorScheme });
        const { violations } = await page.evaluate('axe.run({ resultTypes: ["violations"] })');
        faults.push(
          ...violations
            .filter(({ impact }) => /serious|critical/.test(impact))
            .map(({ id, nodes }) => `${hash} ${colorScheme} ${id} ${nodes[0].html}`),
        );
      }
      expect(await page.evaluate('document.documentElement.scrollWidth'), hash).toBe(400);
    };
    await check('#start', 'a.primary');
    await check('#changes?kind=fill&q=discount', '.records .basis');
    const [, key] = /customers%2F(\d+)/.exec(page.url());
    await page.keyboard.press('e');
    await page.getByLabel('Type the discount').waitFor();
    await page.keyboard.type('77\n');
    await counts('1 accepted · 1 rejected');
    await check('#changes?kind=repair&q=plan', '.records del');
    await page.keyboard.press('a');
    await check('#changes?kind=merge', '.pair mark');
    const going = new URLSearchParams((await page.locator('.pair thead a').first().getAttribute('href')).split('?')[1])
      .get('name')
      .split('/')[1];
    await button('Merge, and keep this one').last().press('Enter');
    await counts('3 accepted');
    await check('#entities?name=customers/3', 'dl');
    await check('#export', 'table');
    expect(faults).toEqual([]);

    await button('A corrected copy').press('Enter');
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      button('Download corrected.zip').press('Enter'),
    ]);
    const folder = folderOf();
    for (const [name, bytes] of Object.entries(unzipSync(readFileSync(await download.path()))))
      writeFileSync(join(folder, name), bytes);
    const text = readFileSync(join(folder, 'customers.csv'), 'utf8');
    expect([new RegExp(`^${key},.*,77,\\w*$`, 'm').test(text), new RegExp(`^${going},`, 'm').test(text)]).toEqual([
      true,
      false,
    ]);
    expect((await load(folder)).content.tables).toHaveLength(3);
  },
);

it('lets verdicts teach fills, repairs and merges, refuses what cannot be, and has them all after a restart', async () => {
  const { server, call, get, decisions } = await startReview(shop.dataset, { model: shop.model });
  await server.ready;
  for (const kind of ['fill', 'repair', 'merge']) {
    const [{ id, probability }] = (await get(`groups?kind=${kind}`)).items.sort((a, b) => b.open - a.open);
    const { items } = await get(`changes?pattern=${id}&limit=4`);
    await call('verdicts', { verdicts: items.map((change) => ({ ...change, verdict: 'reject' })) });
    expect((await get(`changes?pattern=${id}`)).pattern.probability, kind).toBeLessThan(probability - 0.1);
  }
  const statusOf = async (relation, tail) =>
    (
      await call('verdicts', {
        verdicts: [{ head: 'customers/3', relation: `customers.${relation}`, tail, verdict: 'accept' }],
      })
    ).status;
  const statuses = [];
  for (const given of [
    ['currency', 'N\0K'],
    ['office_id', 'orders/1'],
    ['plan', 'basic'],
    ['currency', 'NOK'],
    ['currency', 'EUR'],
  ])
    statuses.push(await statusOf(...given));
  expect(statuses).toEqual([400, 400, 400, 200, 400]);
  const { counts } = await get('status');
  await server.close();
  const again = await startReview(shop.dataset, { model: shop.model, decisions });
  await again.server.ready;
  expect((await again.get('status')).counts).toEqual(counts);
});
