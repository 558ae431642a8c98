// Each stored model was written by the release of its format version, and is never written again.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { modelScores } from '../../scripts/release/model-scores.js';
import * as api from '../../src/index.js';
import { fixture, folderOf } from '../helpers/environment.js';

const MODELS = readdirSync(fixture('models')).filter((name) => /^v\d+-/.test(name));
const read = (...path) => readFileSync(join(...path), 'utf8');

it.each(MODELS.filter((name) => name.includes('kinship')))('%s gives the scores that it gave', async (name) => {
  const folder = fixture(`models/${name}`);
  const recorded = Object.entries(JSON.parse(read(folder, 'scores.json')));
  expect(recorded.length).toBeGreaterThan(50);
  expect(await modelScores(api, fixture('models/kinship'), folder)).toEqual(
    Object.fromEntries(recorded.map(([key, value]) => [key, expect.closeTo(value, 9)])),
  );
});

it('explains a fact with a small stored model as its release did', async () => {
  const folder = fixture('models/v1-ranking');
  const { score, probability, ...fact } = JSON.parse(read(folder, 'explained.json'));
  expect(api.explain(await api.load(fixture('models/facts.tsv')), await api.loadModel(folder), fact)).toMatchObject({
    score: expect.closeTo(score, 6),
    probability: expect.closeTo(probability, 6),
  });
});

it.each(MODELS)('%s loses nothing when it is opened and saved', async (name) => {
  const [stored, saved] = [fixture(`models/${name}`), folderOf()];
  await api.saveModel(await api.loadModel(stored), saved);
  expect(JSON.parse(read(saved, 'model.json'))).toEqual(JSON.parse(read(stored, 'model.json')));
  expect(read(saved, 'rules.txt')).toBe(read(stored, 'rules.txt'));
});

it('refuses a model of a later format version', async () => {
  await expect(api.loadModel(folderOf({ 'model.json': '{"formatVersion": 99}' }))).rejects.toThrow(/Update lacuna-kg/);
});
