import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { complete, explain, learn, load, stats } from '../../src/index.js';
import { folderOf, lacuna, lacunaJson, lineOf } from '../helpers/environment.js';

describe('on a generated graph', () => {
  let folder, dataset, model;
  beforeAll(async () => {
    folder = folderOf();
    lacunaJson('generate', 'scale', '--facts', '8000', '--out', folder);
    dataset = await load(folder);
    model = await learn(dataset, { paths: 20, queries: 300 });
  });

  it('has just the facts asked for, and a hub', () => {
    const { facts, duplicates, byRelation } = stats(dataset);
    expect([facts, duplicates]).toEqual([8000, 0]);
    expect(byRelation.find(({ relation }) => relation === 'isA')).toMatchObject({
      tails: 1,
      heads: expect.toSatisfy((heads) => heads > 800),
    });
    expect(lacuna('generate', 'scale', '--entities', '50', '--out', folder).stderr).toContain('--facts');
  });

  it('finds nearly what asking every query finds, with the probabilities that explain gives', async () => {
    const [usual, all] = [
      await complete(dataset, { model, patience: 50, learnedConstraints: false }),
      await complete(dataset, { model, patience: 1e9, learnedConstraints: false }),
    ];
    expect(all.passedOver).toBe(0);
    expect(usual.passedOver).toBeGreaterThan(2000);
    const linesOf = ({ facts }) => facts.map((fact) => `${lineOf(fact)} ${fact.probability}`);
    expect(linesOf(all)).toEqual(expect.arrayContaining(linesOf(usual)));
    expect(usual.facts.length).toBeGreaterThan(0.9 * all.facts.length);
    expect(new Set(all.facts.map(lineOf)).size).toBe(all.facts.length);
    for (const fact of usual.facts.filter((_, i) => i % 40 === 0))
      expect(explain(dataset, model, fact).probability).toBe(fact.probability);
    const hidden = new Set(readFileSync(join(folder, 'truth/hidden.tsv'), 'utf8').split('\n'));
    expect(usual.facts.filter((fact) => hidden.has(lineOf(fact))).length).toBeGreaterThan(
      Math.max(0.8 * usual.facts.length, hidden.size / 3),
    );
  });
});
