// What a tuner of rules asks: sound weights, which rules help, and the rules in other systems' forms.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import {
  assessRules,
  count,
  evaluate,
  explain,
  infer,
  learn,
  load,
  loadEvidence,
  loadProgram,
  loadRules,
  parseRules,
  saveRules,
  split,
} from '../../src/index.js';
import {
  fileOf,
  fixture,
  folderOf,
  itWithData,
  lacuna,
  lacunaJson,
  listener,
  publicData,
} from '../helpers/environment.js';
import { range } from '../helpers/random-programs.js';

const ONE = { threads: 1 };
/** Everyone lives where their firm is, and nobody is the boss of their own boss. */
const STAFF = range(60).flatMap((i) => [
  `p${i}\tworksAt\tf${i % 12}`,
  `p${i}\tlivesIn\tt${i % 12}`,
  `p${i}\tbossOf\tp${(i + 7) % 60}`,
  ...(i < 12 ? [`f${i}\tbasedIn\tt${i}`] : []),
]);
const GRAPH = fileOf('staff.tsv', `${STAFF.join('\n')}\n`);
const GOOD = 'worksAt(x,z) ^ basedIn(z,y) => livesIn(x,y)';
const NEVER = 'bossOf(x,y) => bossOf(y,x)';

it('drops a rule that is never true, which the sampling of the paper keeps', async () => {
  const dataset = await load(GRAPH);
  const rules = parseRules(`${GOOD}\nworksAt(x,y) => livesIn(x,y)`);
  const weights = async (negativeSampling) =>
    (await learn(dataset, { rules, preset: 'mln4kb', negativeSampling, ...ONE })).rules.rules.map(
      ({ weight }) => weight > 0.5,
    );
  expect([await weights('stratified'), await weights('paper')]).toEqual([[true], [true, true]]);
});

itWithData('asserts no conclusion of a rule that never holds on UMLS', async () => {
  const dataset = await load(publicData('umls'));
  const rules = parseRules('isa(x,z) ^ isa(z,y) => isa(x,y)\npart_of(x,y) => causes(x,y)');
  const model = await learn(dataset, { rules, preset: 'mln4kb', ...ONE });
  expect(new Set((await infer(dataset, model.rules)).atoms.map(({ predicate }) => predicate))).toEqual(
    new Set(['isa']),
  );
});

it('says which rules help, which never fire and which repeat another', async () => {
  const dataset = split(await load(GRAPH), { validShare: 0.15, testShare: 0.05 });
  const text = [GOOD, NEVER, 'basedIn(x,z) ^ basedIn(z,y) => livesIn(x,y)', 'bossOf(a,b) => bossOf(b,a)'];
  const { rules, mrr, mrrWithoutRules } = await assessRules(dataset, parseRules(text.join('\n')), {
    preset: 'mln4kb',
    resamples: 2,
    ...ONE,
  });
  const [good, never, idle, twin] = rules;
  expect([good.loss > 0.1, good.spread > 0, good.confidence > 0.7]).toEqual([true, true, true]);
  expect([never, idle, twin]).toMatchObject([
    { support: 0, weight: 0, loss: 0 },
    { cases: 0, weight: 0 },
    { repeats: 2 },
  ]);
  expect(mrr - mrrWithoutRules).toBeCloseTo(good.loss, 9);
  const without = await learn(dataset, { rules: parseRules(''), preset: 'mln4kb', ...ONE });
  expect(mrrWithoutRules).toBeCloseTo(
    (await evaluate(dataset.withoutTest(), without, { split: 'valid', ...ONE })).metrics.both.mrr,
    9,
  );
});

it('writes an Alchemy program that costs a world what the rules do, and PSL rules', async () => {
  const text = `1.5 ${GOOD}\n0.25 ${NEVER}\n2 livesIn(x,"t1") => !worksAt(x,"f1")\nlivesIn(x,y) ^ livesIn(x,z) => y = z.`;
  const [rules, folder] = [fileOf('own.rules', text), folderOf()];
  for (const name of ['own.mln', 'own.psl']) lacunaJson('rules', '--rules', rules, '--out', join(folder, name));
  await saveRules(await loadRules(join(folder, 'own.mln')), join(folder, 'again.mln'), 'alchemy');
  expect(readFileSync(join(folder, 'again.mln'), 'utf8')).toBe(readFileSync(join(folder, 'own.mln'), 'utf8'));
  const violated = (file) => lacunaJson('count', GRAPH, '--rules', file).formulas.map((own) => Number(own.violated));
  expect(violated(join(folder, 'own.mln'))).toEqual(violated(rules));
  expect(violated(rules)).toEqual([0, 60, 5, 0]);
  expect(readFileSync(join(folder, 'own.psl'), 'utf8')).toMatch(
    /^1\.5: worksAt\(V1, V3\) & basedIn\(V3, V2\) -> livesIn\(V1, V2\)/m,
  );
});

it('explains a fact under an mln4kb model by the groundings that it mends and breaks', async () => {
  const dataset = await load(fileOf('g.tsv', `${STAFF.toSpliced(1, 1).join('\n')}\n`));
  const rules = parseRules(`2 ${GOOD} [pinned]\n0.5 bossOf(x,y) => !livesIn(x,"t0") [pinned]`);
  const model = await learn(dataset, { rules, preset: 'mln4kb', ...ONE });
  const { contributions } = explain(dataset, model, { head: 'p0', relation: 'livesIn', tail: 't0' });
  expect(contributions.map(({ value }) => value)).toEqual([2, -0.5]);
});

it("warns at once that a default model's weights are no Markov logic weights", async () => {
  const progress = listener();
  await infer(await load(GRAPH), parseRules(`0.2 ${GOOD} [ask=tail confidence=0.9]`), { progress });
  expect(progress.warnings).toEqual([expect.stringMatching(/no Markov logic weights.*lacuna complete/)]);
});

it('says why --max-atoms chose another model', () => {
  const { stderr } = lacuna(
    'run',
    fixture('models/kinship'),
    '--max-atoms',
    '2',
    '--skip',
    'complete',
    '--out',
    folderOf(),
  );
  expect(stderr).toMatch(/--max-atoms.*--path-length/);
});

it('gives a log Z that makes the probabilities of the printed counts sum to 1', async () => {
  const program = await loadProgram(
    fileOf('p.mln', 'day = {Mon}\nRain(day)\nWet(day)\n0.7 Rain(d) ^ Wet(d)\n-0.4 Rain(d) <=> Wet(d)\n'),
  );
  let total = 0;
  for (const world of [
    'Rain(Mon)\nWet(Mon)',
    '!Rain(Mon)\nWet(Mon)',
    'Rain(Mon)\n!Wet(Mon)',
    '!Rain(Mon)\n!Wet(Mon)',
  ]) {
    const { formulas, logPartition } = count(await loadEvidence(fileOf('w.db', world)), program, { partition: true });
    total += Math.exp(
      formulas.reduce((sum, { satisfied }, i) => sum + [0.7, -0.4][i] * Number(satisfied), -logPartition),
    );
  }
  expect(total).toBeCloseTo(1, 9);
});
