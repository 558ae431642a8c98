import { join } from 'node:path';
import { expect, it } from 'vitest';
import { load, run } from '../../src/index.js';
import { factsOf, fileOf, folderOf, lineOf } from '../helpers/environment.js';
import { range } from '../helpers/random-programs.js';

it('completes plain facts from all of them with mln4kb, and not from its training split', async () => {
  const facts = range(200).flatMap((i) =>
    factsOf(`a${i} parent b${i}, a${i} knows b${i}, a${i} likes b${i}${i < 100 ? `, b${i} child a${i}` : ''}`),
  );
  const [out, rules] = [folderOf(), fileOf('r.rules', '1 parent(x,y) => child(y,x) [pinned]')];
  await run(await load(facts), out, { preset: 'mln4kb', rules, threads: 1 });
  const written = [...(await load(join(out, 'facts.tsv'))).facts()];
  expect(written.map(lineOf).sort()).toEqual(range(100).map((i) => `b${100 + i}\tchild\ta${100 + i}`));
});
