import { randomUUID } from 'node:crypto';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { Queue } from 'bullmq';
import { beforeAll, expect, it } from 'vitest';
import { TASK_KINDS } from '../../src/commands/runtime/task-kinds.js';
import { TASK_SCHEMAS } from '../../src/commands/runtime/task-schemas.js';
import { hashOfBytes, snapshotHash, snapshotOf } from '../../src/graph/snapshot.js';
import { audit, evaluate, infer, learn, load, loadEvidence, loadProgram, mine } from '../../src/index.js';
import { PREFIX, queueName, RunStore } from '../../src/parallel/redis/store.js';
import { fileOf, folderOf, inProject, lacuna, listener } from '../helpers/environment.js';
import {
  freePort,
  itWithRedis,
  PASSWORD,
  start,
  startLacuna,
  startRedis,
  startWorker,
  until,
} from '../helpers/processes.js';
import { graphOf } from '../helpers/random-programs.js';

const GRAPH = inProject('datasets/company/graph.ttl');
const QUICK = { effort: 'quick', queries: 40, paths: 10, rerank: false };
const FLAGS = ['--effort', 'quick', '--queries', '60', '--paths', '20', '--min-probability', '0.8'];

let dataset, local;
beforeAll(async () => {
  dataset = await load(GRAPH);
  local = await learn(dataset, { ...QUICK, threads: 1 });
});

/** A listener that acts when each of these steps has finished its first task, while others are under way. */
function during(actions) {
  const start = (label) => ({ advance: () => (actions[label]?.(), delete actions[label]), finish() {} });
  return { ...listener(), start };
}

/** The keys that are left, other than those of the workers and their empty queue. */
async function leftovers(client) {
  return (await client.keys('*')).filter((key) => !/:(workers|meta|id|events|marker|stalled-check|stalled)$/.test(key));
}

/** A copy of the package, whose dependencies are those for which `keep` holds. */
function installation(changes, keep = () => true) {
  const folder = folderOf();
  cpSync(inProject('dist'), join(folder, 'dist'), { recursive: true });
  writeFileSync(
    join(folder, 'package.json'),
    JSON.stringify({ ...JSON.parse(readFileSync(inProject('package.json'))), ...changes }),
  );
  mkdirSync(join(folder, 'node_modules'));
  for (const name of readdirSync(inProject('node_modules')).filter(keep))
    symlinkSync(inProject(`node_modules/${name}`), join(folder, 'node_modules', name));
  return join(folder, 'dist/cli/main.js');
}

it('has a schema for every kind of task', () => {
  expect([...TASK_SCHEMAS.keys()].sort()).toEqual(TASK_KINDS.map(({ name }) => name).sort());
});

itWithRedis('fills, repairs and matches on a worker, with the bytes of a local run', async () => {
  const { url } = await startRedis();
  const [worker, folder] = [await startWorker(url), folderOf()];
  for (const command of ['fill', 'repair', 'match']) {
    const [words, here, there] = [
      [command, inProject('datasets/shop/tables'), '--out'],
      join(folder, 'a.csv'),
      join(folder, 'b.csv'),
    ];
    expect(lacuna(...words, here).status).toBe(0);
    const run = startLacuna(...words, there, '--redis', url);
    expect(await run.ended, run.stderr).toBe(0);
    expect(readFileSync(there, 'utf8')).toBe(readFileSync(here, 'utf8'));
    expect(readFileSync(there, 'utf8').split('\n').length).toBeGreaterThan(10);
  }
  await worker.kill();
  expect(lacuna('match', inProject('datasets/shop/tables'), '--redis', url, '--redis-wait', '1').status).not.toBe(0);
});

itWithRedis('writes the files of a local run, fetches each graph once, and tells nobody the password', async () => {
  const { url, client } = await startRedis();
  const workers = [await startWorker(url), await startWorker(url)];
  const [here, there] = [folderOf(), folderOf()];
  expect(lacuna('run', GRAPH, '--out', here, ...FLAGS).status).toBe(0);
  const sent = [];
  const monitor = await client.monitor();
  monitor.on('monitor', (_time, words) => /^(auth|hello)$/i.test(words[0]) || sent.push(words.join()));
  const run = startLacuna('run', GRAPH, '--out', there, '--redis', url, ...FLAGS);
  expect(await run.ended, run.stderr).toBe(0);
  monitor.disconnect();
  const files = (folder) =>
    ['model/model.json', 'model/rules.txt', 'metrics.json', 'facts.tsv', 'report.html'].map((name) =>
      readFileSync(join(folder, name), 'utf8'),
    );
  expect(files(there)).toEqual(files(here));
  await until(async () => (await leftovers(client)).length === 0);
  for (const worker of workers) {
    expect(await worker.kill('SIGTERM')).toBe(0);
    expect(JSON.parse(worker.stdout).tasks).toBeGreaterThan(0);
    const fetched = worker.stderr.match(/Fetched graph \w+/g);
    expect(fetched).toEqual([...new Set(fetched)]);
  }
  expect(sent.length).toBeGreaterThan(100);
  const seen = [...files(there), ...sent, ...[run, ...workers].flatMap(({ stdout, stderr }) => [stdout, stderr])];
  expect(seen.filter((text) => text.includes(PASSWORD))).toEqual([]);
  expect([...files(there), ...sent].filter((text) => text.includes(GRAPH))).toEqual([]);
});

itWithRedis('gives the local result for the other kinds of task', async () => {
  const { url } = await startRedis();
  await startWorker(url);
  const kinship = await load([], {
    train: inProject('datasets/kinship/facts.tsv'),
    test: inProject('datasets/kinship/facts.tsv'),
  });
  const program = await loadProgram(
    fileOf('p.mln', 'p = {A, B, C}\nS(p)\nF(p, p)\n1.1 F(x, y) ^ S(x) => S(y)\n!F(x, x).\n'),
  );
  const evidence = await loadEvidence(fileOf('e.db', 'S(A)\n'));
  const results = async (options) => {
    const rules = await mine(kinship, options);
    const model = await learn(kinship, {
      ...options,
      preset: 'mln4kb',
      flips: 100,
      rules: { ...rules, rules: rules.rules.slice(0, 5) },
    });
    const sampling = { ...options, method: 'gibbs', samples: 50, query: ['S', 'F'] };
    return [
      rules,
      model,
      await evaluate(kinship, model, options),
      await audit(dataset, { ...options, model: local, relation: [':livesIn'] }),
      (await infer(evidence, program, sampling)).atoms,
      (await infer(evidence, program, { ...sampling, engine: 'junction-tree' })).atoms,
    ];
  };
  expect(await results({ redis: url })).toEqual(await results({ threads: 1 }));
});

itWithRedis('loses nothing when a worker is killed in the middle of a task', async () => {
  const { url, client } = await startRedis();
  const doomed = await startWorker(url);
  let stranded;
  const kill = async () => {
    // Stopped first, so that the test can see that it holds a task.
    doomed.kill('SIGSTOP');
    await startWorker(url);
    stranded = await client.llen(`${PREFIX}:${queueName()}:active`);
    await doomed.kill();
  };
  expect(await learn(dataset, { ...QUICK, redis: url, progress: during({ 'Learning weights': kill }) })).toEqual(local);
  expect(stranded).toBeGreaterThan(0);
});

itWithRedis('loses nothing and counts nothing twice when Redis restarts, empty or with an old state', async () => {
  const redis = await startRedis();
  await startWorker(redis.url);
  let restarts = 0;
  const restart = () =>
    redis
      .kill()
      .then(redis.boot)
      .then(() => restarts++);
  const progress = during({
    'Mining paths': restart,
    'Learning weights': () => redis.client.save(),
    'Estimating what is missing': restart,
  });
  expect(await learn(dataset, { ...QUICK, redis: redis.url, progress })).toEqual(local);
  expect(restarts).toBe(2);
});

itWithRedis('warns of a Redis that evicts keys, and ends when tasks vanish', async () => {
  const { url, client } = await startRedis();
  const worker = await startWorker(url);
  await client.config('SET', 'maxmemory-policy', 'volatile-lru');
  await client.config('SET', 'maxmemory', String(Number(/used_memory:(\d+)/.exec(await client.info())[1]) + 450_000));
  const progress = listener();
  await expect(learn(dataset, { ...QUICK, redis: url, redisWait: 4, progress })).rejects.toThrow(/noeviction/);
  expect(progress.warnings[0]).toContain('maxmemory-policy volatile-lru');
  await worker.kill();
});

itWithRedis('keeps two runs apart, and each cleans up its keys', async () => {
  const { url, client } = await startRedis();
  await startWorker(url);
  const other = await learn(dataset, { ...QUICK, seed: 2, threads: 1 });
  expect(other).not.toEqual(local);
  expect(await Promise.all([1, 2].map((seed) => learn(dataset, { ...QUICK, seed, redis: url })))).toEqual([
    local,
    other,
  ]);
  await until(async () => (await leftovers(client)).length === 0);
});

itWithRedis('says that there is no worker, or only one of another version, or that Redis has gone', async () => {
  const redis = await startRedis();
  const progress = listener();
  await expect(mine(dataset, { redis: redis.url, redisWait: 3, progress })).rejects.toThrow(
    /^No worker is connected .* Start one/,
  );
  expect(progress.warnings).toEqual([expect.stringMatching(/No worker .* Waiting up to 3 s/)]);
  await startWorker(redis.url, installation({ version: '99.0.0' }));
  await expect(mine(dataset, { redis: redis.url, redisWait: 2 })).rejects.toThrow(
    /are of version 99\.0\.0.* Install the same release/,
  );
  expect(await leftovers(redis.client)).toEqual([]);
  const worker = await startWorker(redis.url);
  await expect(
    learn(dataset, { redis: redis.url, redisWait: 2, progress: during({ 'Mining paths': redis.kill }) }),
  ).rejects.toThrow(/does not answer/);
  await until(() => worker.stderr.includes('Cannot use Redis'));
  expect(await worker.kill('SIGTERM')).toBe(0);
});

itWithRedis('refuses a wrong password, address or URL at once, without repeating it', async () => {
  const { port } = await startRedis();
  for (const [words, message] of [
    [['--redis', `redis://:hunter2@127.0.0.1:${port}`], 'refused the password'],
    [['--redis', `redis://127.0.0.1:${port}`], 'or needs one'],
    [['--redis', `redis://:hunter2@127.0.0.1:${await freePort()}`], 'ECONNREFUSED'],
    [['--redis', `redis://:hunter2/x@127.0.0.1:${port}`], 'not a Redis URL'],
    [[`redis://:hunter2@127.0.0.1:${port}`], 'lacuna: '],
  ]) {
    for (const command of [['worker'], ['mine', GRAPH, '--out', join(folderOf(), 'rules')]]) {
      const { status, stderr } = lacuna(...command, ...words);
      expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
      expect(stderr).not.toContain('hunter2');
    }
  }
});

it('works without the optional packages, and names them when they are needed', async () => {
  const command = installation({}, (name) => name !== 'bullmq');
  const words = [command, 'mine', GRAPH, '--out', join(folderOf(), 'rules')];
  expect(await start(process.execPath, words).ended).toBe(0);
  const remote = start(process.execPath, [...words, '--redis', `redis://127.0.0.1:${await freePort()}`]);
  expect([await remote.ended, remote.stderr]).toEqual([2, expect.stringContaining('npm install bullmq')]);
});

itWithRedis('runs only tasks that are valid, and goes on after one that is not', async () => {
  const { url, client } = await startRedis();
  const worker = await startWorker(url);
  const run = randomUUID();
  const store = new RunStore(client, run);
  const upload = async (pieces, hash = hashOfBytes(pieces)) => (await store.provide(hash, pieces, () => {}), hash);
  const { index } = graphOf(
    [
      [0, 0, 1],
      [1, 0, 0],
    ],
    2,
    1,
  );
  const settings = {
    maxAtoms: 2,
    minHeadCoverage: 0,
    minSupport: 1,
    minPcaConfidence: 0.1,
    minConfidence: 0,
    constants: false,
    skyline: false,
  };
  const good = {
    run,
    batch: 0,
    task: 0,
    kind: 'mine closed rules',
    graphs: [await upload(snapshotOf(index), snapshotHash(index))],
    shared: await upload([serialize(settings)]),
    input: serialize(0).toString('base64'),
  };
  const queue = new Queue(queueName(), { connection: client, prefix: PREFIX });
  const answer = async (changes) => (
    await queue.add('task', { ...good, ...changes }),
    deserialize(await store.takeResult(20))
  );
  for (const [changes, failure] of [
    [{ kind: './task.js' }, 'no such kind'],
    [{ input: serialize('relation 0').toString('base64') }, 'input is not valid'],
    [{ shared: await upload([serialize({ ...settings, file: 'rules.txt' })]) }, 'shared is not valid'],
    [{ graphs: [await upload(snapshotOf({ ...index, targets: index.targets.map(() => 7) }))] }, 'not that of a graph'],
    [{ graphs: [await upload(snapshotOf(index), '0'.repeat(64))] }, 'does not match its hash'],
  ])
    expect((await answer(changes)).failure).toContain(failure);
  await queue.add('task', { ...good, graphs: ['graph.tsv'] });
  await until(() => worker.stderr.includes('not a task'));
  expect((await answer({})).output).toMatchObject([{ measures: { support: 2 } }]);
  await queue.close();
});

itWithRedis('refuses a user who may not run INFO, and does not hang', async () => {
  const { client, port } = await startRedis();
  await client.acl('SETUSER', 'meek', 'on', '>pw', '~*', '&*', '+@all', '-info');
  const worker = startLacuna('worker', '--redis', `redis://meek:pw@127.0.0.1:${port}`);
  expect([await worker.ended, worker.stderr]).toEqual([2, expect.stringContaining('run INFO')]);
});
