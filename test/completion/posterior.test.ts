import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { complete, explain, learn, load, parseRules, predict, serve } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { factsOf, fixture, folderOf, lineOf, listener } from '../helpers/environment.js';
import { range } from '../helpers/random-programs.js';

const FREE = { learnedConstraints: false, schema: false };
let graph, model;
beforeAll(async () => {
  graph = await load(fixture('completion/dates.ttl'));
  model = await learn(graph);
});

async function reviewed(options, work) {
  const server = await serve(graph, { model, threads: 1, decisions: join(folderOf(), 'd.tsv'), ...options });
  const { origin, href } = new URL(server.url);
  const headers = { authorization: `Bearer ${/token=([\w-]+)/.exec(href)[1]}`, 'content-type': 'application/json' };
  const call = async (path, body) =>
    (
      await fetch(`${origin}/api/${path}`, { headers, ...(body && { method: 'POST', body: JSON.stringify(body) }) })
    ).json();
  return work(call).finally(() => server.close());
}

const byLine = (facts) => new Map(facts.map((fact) => [lineOf(fact), fact.probability]));

it.each([0, 3])(
  'gives a fact one probability in predict, explain, complete and serve, after %i verdicts',
  async (count) => {
    const options = { ...FREE, minProbability: 0.1 };
    const all = (await complete(graph, { model, ...options })).facts;
    const decisions = all
      .slice(0, count)
      .map(({ head, relation, tail }, i) => ({ head, relation, tail, verdict: i ? 'reject' : 'accept' }));
    const { facts } = await complete(graph, { model, decisions, ...options, minProbability: 0.01 });
    const [expected, before] = [byLine(facts), byLine(all)];
    await reviewed(options, async (call) => {
      if (count > 0) await call('decisions', decisions);
      const served = (await call('facts')).facts;
      expect(served).toHaveLength(all.length - count);
      for (const { head, relation, tail, probability } of served) {
        const fact = { head, relation, tail };
        const asked = (await call(`predict?${new URLSearchParams({ head, relation })}`)).predictions;
        expect([
          expected.get(lineOf(fact)),
          explain(graph, model, fact, { decisions }).probability,
          byLine(predict(graph, model, { head, relation }, { decisions })).get(lineOf(fact)),
          byLine(predict(graph, model, { relation, tail }, { decisions, top: 50 })).get(lineOf(fact)),
          byLine(asked).get(lineOf(fact)),
        ]).toEqual(Array(5).fill(expect.closeTo(probability, 9)));
        expect(probability === before.get(lineOf(fact))).toBe(count === 0);
      }
    });
  },
);

it('comes, verdict by verdict and under constraints, to what complete finds from all of them at once', async () => {
  const [random, options] = [new Random(1), { minProbability: 0.02 }];
  await reviewed(options, async (call) => {
    const all = (await call('facts')).facts.map(({ head, relation, tail }) => ({ head, relation, tail }));
    const batches = [];
    for (let step = 0; step < 8; step++) {
      const decision = { ...random.pick(all), verdict: random.pick(['accept', 'reject']) };
      if (step % 3 === 2) await call('undo', batches.pop());
      else batches.push({ decision, ...(await call('decisions', [decision])) });
      const decisions = batches.map((own) => own.decision);
      const expected = byLine((await complete(graph, { model, decisions, threads: 1, ...options })).facts);
      const served = (await call('facts')).facts.filter(({ probability }) => probability >= 0.02);
      expect(served.length).toBeGreaterThan(3);
      for (const fact of served) expect(expected.get(lineOf(fact)), `step ${step}`).toBeCloseTo(fact.probability, 9);
    }
  });
});

it('offers what an accepted fact leads to, also for a new entity, and warns where one breaks a hard constraint', async () => {
  const lines = range(200).flatMap((i) => [
    `p${i} age a${i % 7}`,
    ...(i === 0 ? [] : [`p${i} team t${i % 10}`]),
    ...(i < 20 ? [] : [`p${i} town c${i % 10}`]),
  ]);
  const people = await load(factsOf(lines.join()));
  const own = await learn(people, { values: false });
  const decisions = factsOf('p0 team t3, p50 team fresh').map((fact) => ({ ...fact, verdict: 'accept' }));
  const [progress, constraints] = [
    listener(),
    parseRules('team(x,a) ^ team(x,b) => a = b.\nteam(x,y) => member(y,x).'),
  ];
  const lifted = (
    await complete(people, { model: own, decisions: decisions.slice(0, 1), constraints, ...FREE })
  ).facts.filter(({ head, tail }) => head === 'p0' || tail === 'p0');
  expect(lifted.map(lineOf)).toEqual(['t3\tmember\tp0', 'p0\ttown\tc3']);
  expect(predict(people, own, { head: 'p0', relation: 'town' })[0].probability).toBeLessThan(0.5);
  await complete(people, { model: own, decisions, constraints, progress });
  expect(progress.warnings.join()).toContain('broken by 1 accepted fact');
  expect(predict(people, own, { head: 'p0', relation: 'town' }, { decisions })[0]).toMatchObject({
    tail: 'c3',
    probability: expect.closeTo(lifted[1].probability, 1),
  });
});
