import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fixture, folderOf, lacunaJson } from '../helpers/environment.js';

it('saves the seed and the split with the settings, so that run learns the same model', () => {
  const [data, tuned, out] = [fixture('models/facts.tsv'), folderOf(), folderOf()];
  lacunaJson('tune', data, '--trials', '1', '--paths', '5', '--seed', '7', '--valid-share', '0.2', '--out', tuned);
  lacunaJson('run', data, '--settings', join(tuned, 'settings.json'), '--skip', 'complete', '--out', out);
  const { settings } = JSON.parse(readFileSync(join(out, 'model', 'model.json'), 'utf8'));
  expect(settings).toMatchObject({ seed: 7, validShare: 0.2, paths: 5 });
});
