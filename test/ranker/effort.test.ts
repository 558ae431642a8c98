import { expect, it } from 'vitest';
import { complete, learn, load, loadModel, run } from '../../src/index.js';
import { budgetsOf, EFFORTS, queriesByRelation } from '../../src/ranker/effort.js';
import { fixture, folderOf, listener } from '../helpers/environment.js';
import { graphOf, range } from '../helpers/random-programs.js';

const factsOf = (sizes) =>
  graphOf(
    sizes.flatMap((size, relation) => range(size).map((i) => [i, relation, i + 1])),
    10_000,
    sizes.length,
  );

it('gives more queries to the relations that are asked about more, within the total', () => {
  const heldOut = { graph: factsOf([9000, 9000, 9000, 20]), facts: factsOf([900, 225, 0, 0]), growth: 1 };
  const sharesIn = (allQueries) =>
    queriesByRelation([0, 1, 2, 3], heldOut, { ...EFFORTS.default, queries: 1000, allQueries });
  const [often, sometimes, never, tiny] = sharesIn(1e6);
  expect([often, never, tiny]).toEqual([1000, expect.toSatisfy((own) => own >= 300 && own < sometimes), 1000]);
  expect(sometimes).toBeCloseTo(1000 * Math.sqrt(320 / 995), -1);
  const tight = sharesIn(1200).slice(0, 3);
  expect(2 * tight.reduce((sum, own) => sum + own)).toSatisfy((total) => total <= 1200 && total > 1050);
});

it('takes its budgets from the effort, unless one is given outright', async () => {
  const graph = await load(fixture('completion/kind.ttl'));
  const { settings } = await learn(graph, { effort: 'quick', paths: 7 });
  expect(settings).toMatchObject({ effort: 'quick', paths: 7, pathWork: EFFORTS.quick.pathWork });
});

it('says when a model was rehearsed only briefly, and completes without learning again', async () => {
  const [graph, folder, progress] = [await load(fixture('completion/kind.ttl')), folderOf(), listener()];
  await run(graph, folder, { skip: 'complete', effort: 'quick' });
  const steps = [];
  const start = (label, ...rest) => steps.push(label) && progress.start(label, ...rest);
  await complete(graph, { model: await loadModel(`${folder}/model`), progress: { ...progress, start } });
  expect(progress.warnings.join()).toMatch(/rehearsed only briefly/);
  expect(steps.join()).toMatch(/Finding/);
  expect(steps.join()).not.toMatch(/Mining|Learning|Rehearsing|gaps/);
});

it('eases the default budgets on a small graph, unless it is a benchmark with many entities', () => {
  const pathsOf = (effort, sizes, growth) => budgetsOf(effort, { graph: factsOf(sizes), growth }).paths;
  const eased = pathsOf('default', [5000], 1.1);
  expect(eased).toSatisfy((own) => own > EFFORTS.quick.paths && own < EFFORTS.default.paths);
  expect([
    pathsOf('default', [100], 1),
    pathsOf('default', [5000], 1),
    pathsOf('default', Array(7).fill(9000), 1.1),
    pathsOf('best', [100], 1),
  ]).toEqual([eased, EFFORTS.default.paths, EFFORTS.default.paths, EFFORTS.best.paths]);
});
