import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'vitest';
import { load, run } from '../../src/index.js';
import { HOSTILE, itWithChromium, launchBrowser } from '../helpers/browser.js';
import { fileOf, folderOf, inProject } from '../helpers/environment.js';

itWithChromium('works offline, in both themes and on a phone, and shows names as text', async () => {
  const out = folderOf();
  const graph = readFileSync(inProject('datasets/company/graph.ttl'), 'utf8').replace(
    /"(\w+) office"/g,
    `"$1 ${HOSTILE}"`,
  );
  const { metrics } = await run(await load(fileOf('staff.ttl', graph)), out, { effort: 'quick' });
  const browser = await launchBrowser();
  const page = await browser.newPage({ offline: true });
  const events = [];
  page.on('request', (request) => events.push(request.url()));
  page.on('console', (message) => events.push(message.text()));
  page.on('pageerror', (error) => events.push(error.message));
  const url = pathToFileURL(join(out, 'report.html')).href;
  await page.goto(url);

  expect(await page.locator('.tiles').innerText()).toContain(metrics.both.mrr.toFixed(3));
  expect(await page.locator('#curves svg').count()).toBe(3);
  expect([await page.title(), await page.locator('img').count()]).toEqual(['staff.ttl · Lacuna', 0]);

  const fact = page.locator('details', { has: page.locator('summary', { hasText: HOSTILE }) }).first();
  expect(await fact.locator('li').first().isVisible()).toBe(false);
  await fact.locator('summary').click();
  expect(await fact.locator('li').first().innerText()).toContain('=>');

  await page.getByLabel('Search these rules').fill('livesin speaks');
  const shown = await page.locator('#rules tbody tr:visible').allInnerTexts();
  expect(shown.length).toBeGreaterThan(0);
  expect(shown.filter((row) => !row.includes('livesIn') || !row.includes('speaks'))).toEqual([]);

  const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
  const light = await background();
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await background()).not.toBe(light);
  await page.setViewportSize({ width: 360, height: 700 });
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(360);
  expect(events).toEqual([url]);
});
