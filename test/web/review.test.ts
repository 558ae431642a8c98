import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { evaluate, learn, load, loadDecisions, loadModel, saveModel, serve, split } from '../../src/index.js';
import { HOSTILE, itWithChromium, launchBrowser } from '../helpers/browser.js';
import { fileOf, fixture, folderOf, lineOf } from '../helpers/environment.js';
import { startLacuna, until } from '../helpers/processes.js';
import { startReview } from '../helpers/review.js';

const TEXT = readFileSync(fixture('completion/plain-gaps.tsv'), 'utf8');
const BADGE = /badge/i;
const [GRAPH, MODEL] = [fileOf('club.tsv', TEXT.replace(/(?<=badge\w*\t)(.*)/gi, `$1${HOSTILE}`)), folderOf()];
let dataset, model;
beforeAll(async () => {
  dataset = await load(GRAPH);
  await saveModel((model = await learn(dataset, { queries: 100 })), MODEL);
});

const apiOf = () => startReview(dataset, { model });

it('lets nobody in without the token, from another origin or under another name, and names a bad request', async () => {
  const { call, facts } = await apiOf();
  const [fact] = await facts();
  const answers = await Promise.all([
    call('facts', undefined, { authorization: 'Bearer wrong' }),
    call('facts', undefined, { origin: 'http://example.org' }),
    call('facts', undefined, { host: 'example.org' }),
    call('decisions', '[', { 'content-length': '9000000' }),
    call('decisions', '[{'),
    call('decisions', [{ ...fact, verdict: 'maybe' }]),
    call('decisions', [
      { ...fact, verdict: 'accept' },
      { ...fact, relation: 'nothing', verdict: 'accept' },
    ]),
    call('models', { edits: [], name: '../elsewhere' }),
  ]);
  expect(answers.map(({ status }) => status)).toEqual([401, 403, 403, 413, 400, 400, 400, 400]);
  expect(answers[5].text).toContain('0.verdict');
  expect((await facts())[0]).toEqual(fact);
});

it('learns from six rejected badges at once, and leaves the buildings alone', async () => {
  const { call, facts } = await apiOf();
  const before = await facts();
  await call(
    'decisions',
    before
      .filter(({ relation }) => BADGE.test(relation))
      .slice(0, 6)
      .map((fact) => ({ ...fact, verdict: 'reject' })),
  );
  const after = await facts();
  const badges = after.filter(({ relation }) => BADGE.test(relation));
  expect([badges.length, badges.filter(({ probability }) => probability >= 0.5)]).toEqual([24, []]);
  expect(after.filter((fact) => !badges.includes(fact))).toEqual(
    before.filter(({ relation }) => !BADGE.test(relation)),
  );
});

it('keeps two tabs from overwriting each other, and refuses a second server', async () => {
  const { call, facts, decisions } = await apiOf();
  const [first, second] = await facts();
  const { batch } = (
    await call(
      'decisions',
      [first, second].map((fact) => ({ ...fact, verdict: 'accept' })),
    )
  ).json();
  expect((await call('decisions', [{ ...first, verdict: 'reject', was: null }])).status).toBe(409);
  await call('decisions', [{ ...first, verdict: 'reject', was: 'accept' }]);
  await call('undo', { batch });
  expect((await loadDecisions(decisions)).map((own) => [lineOf(own), own.verdict])).toEqual([
    [lineOf(first), 'reject'],
  ]);
  await expect(serve(dataset, { model, decisions })).rejects.toThrow(/another server/);
});

it('measures an edit of the rules, and saves it as a new model', async () => {
  const { call } = await apiOf();
  const { items } = (await call('rules?q=badge&limit=9999')).json();
  expect((await call(`rule-examples?id=${items[0].id}`)).json()).toHaveLength(5);
  const edits = items.map(({ id }) => ({ id, weight: -30 }));
  const { before, after } = (await call('rule-trial', { edits })).json();
  expect(after).toBeLessThan(before - 0.05);
  expect(before).toBe((await evaluate(split(dataset), model, { split: 'valid' })).metrics.both.mrr);
  const { folder } = (await call('models', { edits: [{ id: items[0].id }], name: 'mine' })).json();
  expect((await loadModel(folder)).rules.rules).toHaveLength(model.rules.rules.length - 1);
});

itWithChromium('reviews by keyboard, undoes, outlives a kill, and exports what loads back', async () => {
  const decisions = join(folderOf(), 'decisions.tsv');
  const page = await (await launchBrowser()).newPage();
  const strays = [];
  page.on('request', (own) => /^(http:\/\/127\.0\.0\.1|blob):/.test(own.url()) || strays.push(own.url()));
  page.on('pageerror', (error) => strays.push(error.message));
  const open = async () => {
    const server = startLacuna('serve', GRAPH, '--model', MODEL, '--decisions', decisions, '--threads', '1');
    await until(() => server.stdout.includes('\n'));
    await page.goto(`${server.stdout.trim()}#changes?kind=add`);
    await page.locator('.row.current').waitFor();
    return server;
  };
  const counts = (text) => page.locator('#counts', { hasText: text }).waitFor();
  const server = await open();
  await page.locator('.drawing').waitFor();
  for (const key of 'aar') await page.keyboard.press(key);
  await counts('57 open · 2 accepted · 1 rejected');
  await page.keyboard.press('u');
  await counts('58 open · 2 accepted · 0 rejected');
  await page.getByRole('button', { name: /^Accept the/ }).press('Enter');
  await page.getByRole('button', { name: 'Accept them' }).press('Enter');
  await page.getByText(/^Accepted \d+ changes?\./).waitFor();
  const accepted = (await loadDecisions(decisions)).map(lineOf);
  expect(accepted.length).toBeGreaterThan(2);

  await server.kill();
  appendFileSync(decisions, Buffer.from('torn\tlivé').subarray(0, -1));
  await open();
  await counts(`${accepted.length} accepted`);
  await page.keyboard.press('7');
  await page.getByLabel('Format').selectOption('ttl');
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'Download the links' }).click(),
  ]);
  const file = join(folderOf(), download.suggestedFilename());
  await download.saveAs(file);
  expect([...(await load(file)).facts()].map(lineOf)).toEqual(accepted);

  await page.keyboard.press('3');
  await page.getByLabel('Find a record').fill('<script>');
  await page.locator('a.choice', { hasText: HOSTILE }).first().click();
  await page.locator('h2', { hasText: HOSTILE }).waitFor();
  await page.setViewportSize({ width: 360, height: 700 });
  expect([
    await page.locator('img').count(),
    await page.evaluate('document.documentElement.scrollWidth'),
    strays,
  ]).toEqual([0, 360, []]);
});
