// Each file here was written by the release that its folder names, and is never written again.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { apply, fill, load, loadBaseline, loadDecisions, loadModel } from '../../src/index.js';
import { fixture, folderOf, listener } from '../helpers/environment.js';

const stored = (path) => fixture(`stored/${path}`);
const read = (file) => readFileSync(file, 'utf8');

async function applied(table, changes) {
  const out = join(folderOf(), 'members.csv');
  await apply(stored(table), stored(changes), out);
  return read(out);
}

it('reads the decisions of release 0.2.0, with the later of two verdicts', async () => {
  expect(await loadDecisions(stored('0.2.0/decisions.tsv'))).toEqual([
    { head: 'p109', relation: 'father', tail: 'p18', verdict: 'accept' },
    { head: 'p123', relation: 'mother', tail: 'p37', verdict: 'reject' },
  ]);
});

it('applies the fill, repair and merge of release 0.3.0 as it did, and its undoing', async () => {
  const decisions = await loadDecisions(stored('0.3.0/decisions.tsv'));
  expect(decisions.map(({ action = 'add', verdict }) => `${verdict} ${action}`)).toEqual([
    'accept add',
    'accept replace',
    'accept merge',
    'reject add',
  ]);
  expect(await applied('0.3.0/members.csv', '0.3.0/decisions.tsv')).toBe(read(stored('0.3.0/corrected/members.csv')));
  expect(await applied('0.3.0/corrected/members.csv', '0.3.0/undo.csv')).toBe(read(stored('0.3.0/members.csv')));
});

it("fills cells by the look-ups of release 0.3.0's model", async () => {
  const [progress, model] = [listener(), await loadModel(stored('0.3.0/model'))];
  const { changes } = await fill(await load(stored('0.3.0/members.csv')), { model, progress, threads: 1 });
  expect(model.lookUps).toBeDefined();
  expect(changes.map(({ cell }) => `${cell.key} ${cell.value}`).sort()).toEqual(['21 Bergen', '42 Tromso']);
});

it("reads release 0.3.0's baseline of an audit", async () => {
  const { suspects } = await loadBaseline(stored('0.3.0/baseline.tsv'));
  expect(suspects).toContainEqual(expect.objectContaining({ head: 'members/7', tail: 'Stavangr' }));
});
