// A reviewer who knows the hidden facts answers what the review asks, through its API.
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { load, serve } from '../../dist/index.js';
import { Random } from '../../dist/support/random.js';
import { met, print, scratch } from './harness.js';
import { chosen, hide } from './real.js';

const VERDICTS = 30;
const keyOf = ({ head, relation, tail }) => `${head}\t${relation}\t${tail}`;

/** Prints, for each fact on standard input, whether rehearse.py takes it as true or false; null if it is unsettled. */
const JUDGE = `
import json, sys
sys.path.insert(0, sys.argv[1])
from rehearse import SCENARIOS, Rehearsal, short
scenario = SCENARIOS[sys.argv[2]]
rehearsal = Rehearsal(scenario.source, scenario.hiding, int(sys.argv[3]))
print(json.dumps([next((right for _, right in rehearsal.judge({tuple(map(short, fact)): 1})), None) for fact in json.load(sys.stdin)]))
`;

/** A function that calls a server's API, and adds the milliseconds of each call to `times`. */
export function callerOf(server, times) {
  const url = new URL(server.url);
  const headers = { authorization: `Bearer ${url.searchParams.get('token')}` };
  return async (path, input) => {
    const started = performance.now();
    const response = await fetch(`${url.origin}/api/${path}`, {
      headers,
      ...(input && { method: 'POST', body: JSON.stringify(input) }),
    });
    const answer = await response.json();
    if (!response.ok) throw new Error(`${path}: ${answer.error}`);
    times.push(performance.now() - started);
    return answer;
  };
}

/** A third of 300,000 customers lack the town that their postcode gives. */
export async function longQueue() {
  const random = new Random(1);
  const lines = Array.from({ length: 300_000 }, (_, id) => {
    const postcode = random.below(3000);
    return `${id},P${postcode},${random.next() < 0.34 ? '' : `Town ${postcode % 400}`},${random.pick(['post', 'mail', 'phone'])}\n`;
  });
  writeFileSync(scratch('customers.csv'), `id,postcode,town,contact\n${lines.join('')}`);
  const server = await serve(await load(scratch('customers.csv')), { decisions: scratch('queue.tsv') });
  await server.ready;
  const times = [];
  const call = callerOf(server, times);
  const { counts } = await call('status');
  const steps = ['patterns', 'their changes', 'one change', 'a verdict', 'a record', 'a search', 'undo'];
  times.length = 0;
  for (let turn = 0; turn < VERDICTS; turn++) {
    const [{ id }] = (await call('groups?limit=50')).items;
    const { head, relation, tail } = (await call(`changes?pattern=${id}&offset=${turn}&limit=50`)).items[0];
    await call(`change?${new URLSearchParams({ head, relation, tail })}`);
    const { batch } = await call('verdicts', {
      verdicts: [{ head, relation, tail, verdict: 'accept' }],
      isConfirmed: true,
    });
    await call(`entity?${new URLSearchParams({ name: head })}`);
    await call(`records?q=P${turn}&limit=50`);
    await call('undo', { batch });
  }
  await server.close();
  const body = steps.map((name, step) => {
    const own = times.filter((_, i) => i % steps.length === step);
    const sorted = own.toSorted((a, b) => a - b);
    return [
      name,
      ...[own[0], sorted[own.length >> 1], sorted.at(-1)].map((ms) => ms.toFixed(0)),
      met(sorted.at(-1) <= 150),
    ];
  });
  print(`Milliseconds with ${counts.open} open changes`, ['', 'first', 'median', 'slowest', 'met'], body);
}

export async function review(data, { tenth, graphs }) {
  const body = [];
  for (const name of chosen(graphs)) {
    rmSync(scratch('decisions.tsv'), { force: true });
    const server = await serve(await load(hide(data, name, tenth)), {
      minProbability: 0.2,
      decisions: scratch('decisions.tsv'),
    });
    await server.ready;
    const times = [];
    const call = callerOf(server, times);
    const { facts } = await call('facts');
    const input = JSON.stringify(facts.map((fact) => keyOf(fact).split('\t')));
    const judged = JSON.parse(execFileSync('python3', ['-B', '-c', JUDGE, data('..'), name, tenth], { input }));
    const truth = new Map(facts.map((fact, i) => [keyOf(fact), judged[i]]));
    // Where the whole graph cannot settle a fact, the reviewer does not know it either, and takes the next question.
    for (let turn = 0; turn < VERDICTS; turn++) {
      let fact;
      for (const { id } of (await call('patterns?limit=1000')).items) {
        fact = (await call(`facts?pattern=${id}`)).facts.find((own) => !own.verdict && truth.get(keyOf(own)) !== null);
        if (fact) break;
      }
      if (!fact) break;
      const { head, relation, tail } = fact;
      await call(`fact?${new URLSearchParams({ head, relation, tail })}`);
      await call('decisions', [{ head, relation, tail, verdict: truth.get(keyOf(fact)) ? 'accept' : 'reject' }]);
    }
    const taught = (await call('facts')).facts;
    const open = new Set(taught.map(keyOf));
    const errors = (list) =>
      list.filter((own) => open.has(keyOf(own)) && truth.get(keyOf(own)) === own.probability < 0.5).length;
    body.push([
      name,
      facts.length,
      errors(facts),
      errors(taught),
      times.sort((a, b) => a - b)[times.length >> 1].toFixed(1),
      times.at(-1).toFixed(0),
    ]);
    await server.close();
  }
  const [plain, taught] = [2, 3].map((column) => body.reduce((sum, row) => sum + row[column], 0));
  const verdict = met(taught <= 0.9 * plain && body.every((row) => row[4] < 100));
  print(
    `wrong and missed facts among the undecided ones, after ${VERDICTS} verdicts`,
    ['', 'suggested', 'with no teaching', 'with it', 'median ms', 'slowest'],
    [...body, ['all', '', plain, taught, '', `met: ${verdict}`]],
  );
}
