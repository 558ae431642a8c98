import { existsSync, readdirSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { withContext } from '../../src/commands/runtime/context.js';
import { fingerprint } from '../../src/parallel/fingerprint.js';
import { fileOf, folderOf, inProject, lacuna, listener } from '../helpers/environment.js';
import { startLacuna, until } from '../helpers/processes.js';
import { graphOf } from '../helpers/random-programs.js';

it('goes on after a kill, to the files of a run that was never stopped', async () => {
  const words = ['run', inProject('datasets/company/graph.ttl'), '--effort', 'quick', '--out'];
  const [whole, cut] = [folderOf(), folderOf()];
  expect(lacuna(...words, whole).status).toBe(0);
  const killed = startLacuna(...words, cut, '--threads', '1');
  await until(() => killed.stderr.includes('Mining paths') && existsSync(join(cut, 'checkpoint')));
  await killed.kill();
  expect(readdirSync(cut)).toEqual(['checkpoint']);
  expect(lacuna(...words, cut, '--resume').stderr).toMatch(/Mining paths \(\d+ of \d+ tasks resumed\)/);
  const files = (folder) =>
    readdirSync(folder, { recursive: true })
      .sort()
      .map((name) => [name, name === 'model' || readFileSync(join(folder, name), 'utf8')]);
  expect(files(cut)).toEqual(files(whole));
});

/** Doubles 0 to 3 as tasks that each take a second, and then fails, which keeps the checkpoint. Returns the tasks that ran. */
async function attempt(options, { factor = 2, graph = graphOf([[0, 0, 1]], 2, 1) } = {}) {
  const ran = [];
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => 1000 * ran.length);
  const kind = { name: 'multiply', prepare: (_graphs, by) => (input) => (ran.push(input), by * input) };
  const job = async ({ runner }) => {
    throw await runner.run(kind, { label: '', graphs: [graph], shared: factor, inputs: [0, 1, 2, 3], size: () => 1 });
  };
  await expect(withContext({ threads: 1, ...options }, job)).rejects.toEqual(
    [0, 1, 2, 3].map((input) => factor * input),
  );
  clock.mockRestore();
  return ran;
}

it('repeats only the task whose record was cut short, and saves it again', async () => {
  const checkpoint = join(folderOf(), 'saved');
  await attempt({ checkpoint });
  truncateSync(checkpoint, statSync(checkpoint).size - 1);
  expect(await attempt({ checkpoint, resume: true })).toEqual([3]);
  expect(await attempt({ checkpoint, resume: true })).toEqual([]);
});

it('takes nothing from a run on other settings or facts, or unless asked, and says so', async () => {
  const [checkpoint, progress] = [join(folderOf(), 'saved'), listener()];
  const all = await attempt({ checkpoint, progress, resume: true });
  expect(await attempt({ checkpoint, progress })).toEqual(all);
  expect(await attempt({ checkpoint, progress, resume: true }, { factor: 3 })).toEqual(all);
  expect(await attempt({ checkpoint, progress, resume: true }, { graph: graphOf([[1, 0, 0]], 2, 1) })).toEqual(all);
  expect(progress.warnings).toEqual(
    ['no finished tasks', '--resume would', 'other data', 'other data'].map((text) => expect.stringContaining(text)),
  );
});

it('leaves a file that is not a checkpoint as it is', async () => {
  const checkpoint = fileOf('notes', 'keep me');
  await expect(withContext({ checkpoint }, async () => {})).rejects.toThrow('not a checkpoint');
  expect(readFileSync(checkpoint, 'utf8')).toBe('keep me');
});

it('gives different data different fingerprints', () => {
  const values = [
    1,
    '1',
    [1],
    [[1]],
    [1, 2],
    [12],
    { a: 1 },
    { b: 1 },
    Infinity,
    null,
    Int32Array.of(0),
    Float32Array.of(0),
    new Map([[1, 2]]),
    new Map([[1, 3]]),
  ];
  expect(new Set(values.map((value) => fingerprint(value).toString('hex'))).size).toBe(values.length);
});
