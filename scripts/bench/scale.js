// How the work grows with the graph, and what a hub does to it.
import { mkdirSync, writeFileSync } from 'node:fs';
import { formatFormula } from '../../dist/rules/rule-text.js';
import { loadRules } from '../../dist/index.js';
import { lacuna, met, print, rows, runRelease, scratch, timesAsFast, USAGE } from './harness.js';

/** A planted rule counts as found if it is the most confident of all the model's rules for its relation. */
function isFound(planted, learned) {
  const rivals = learned.filter(({ head }) => head[0].relation === planted.head[0].relation);
  const [best] = rivals.sort((a, b) => (b.confidence ?? 0) - (a.confidence ?? 0));
  return best !== undefined && formatFormula(best) === formatFormula(planted);
}

export async function scale(_data, { release }) {
  const body = [];
  let first;
  for (const facts of [1e6, 1e7]) {
    lacuna('generate', 'scale', '--facts', facts, '--out', scratch('scale'));
    const { wall, megabytes, usage, serial, completion } = lacuna('run', scratch('scale'), '--out', scratch('run'));
    const earlier = release && runRelease(release, ['run', scratch('scale'), '--out', scratch('release')]);
    const rulesOf = async (...path) => (await loadRules(scratch(...path))).rules;
    const learned = await rulesOf('run', 'model', 'rules.txt');
    const planted = await rulesOf('scale', 'rules.txt');
    const found = planted.filter((rule) => isFound(rule, learned)).length;
    const hidden = new Set(rows(scratch('scale', 'truth', 'hidden.tsv')).map((cells) => cells.join()));
    const right = rows(scratch('run', 'facts.tsv')).filter((cells) => hidden.has(cells.slice(0, 3).join())).length;
    const growth = wall / (first ??= wall);
    const shares = [right / completion.facts, right / hidden.size].map((share) => share.toFixed(3));
    body.push([
      facts,
      ...usage,
      growth.toFixed(1),
      `${found} of ${planted.length}`,
      completion.facts,
      ...shares,
      serial.toFixed(3),
      timesAsFast({ wall }, earlier),
      earlier?.megabytes ?? '',
      met(growth <= 13 && megabytes < 3900 && found === planted.length && right >= 0.73 * hidden.size),
    ]);
  }
  print(
    'run on generate scale',
    [
      'facts',
      ...USAGE,
      'times as long',
      'planted rules found',
      'new facts',
      'precision',
      'recall',
      'share on one thread',
      'times as fast',
      "the release's MB",
      'met',
    ],
    body,
  );
}

export function oewn(data) {
  const { wall, usage, metrics, completion } = lacuna('run', data('oewn'), '--out', scratch('run'));
  print(
    'run',
    ['', ...USAGE, 'MRR', 'new facts', 'met'],
    [['oewn', ...usage, metrics.both.mrr.toFixed(3), completion.facts, met(wall <= 120)]],
  );
}

/** A million people who are members of one club and also of a small one, beside the same with no large club. */
export function hub() {
  const rules = scratch('clubs.rules');
  writeFileSync(rules, '1 member(x,c) ^ seat(c,y) => visits(x,y)\n1 seat(c,y) ^ visits(x,y) => member(x,c)\n');
  const times = [1, 100_000].map((clubs) => {
    const lines = [];
    for (let i = 0; i < 1e6; i++) {
      const [club, local] = [i % clubs, (i * 7919) % 50_000];
      lines.push(`p${i}\tmember\tc${club}\n`, `p${i}\tmember\tl${local}\n`);
      if (i % 23 > 0) lines.push(`p${i}\tvisits\tt${club}\n`);
      if (i < clubs) lines.push(`c${i}\tseat\tt${i}\n`);
    }
    const file = scratch('clubs.tsv');
    writeFileSync(file, lines.join(''));
    return [
      lacuna('mine', file, '--min-relation-size', 1, '--out', scratch('mined.txt')),
      lacuna('run', file, '--skip', 'complete', '--out', scratch('run')),
      lacuna('infer', file, '--rules', rules, '--out', scratch('inferred.tsv')),
    ];
  });
  print(
    'Seconds on 3 million facts',
    ['', 'a club of a million', 'clubs of ten', 'met'],
    ['mine', 'run --skip complete', 'infer'].map((name, i) => {
      const [large, small] = times.map((own) => own[i].wall);
      return [name, large.toFixed(1), small.toFixed(1), met(large <= 10 * small)];
    }),
  );
}

const linesOf = (count, line) => Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');
const written = (name, text) => writeFileSync(scratch(name), text) ?? scratch(name);

/** For each thing that grows: the smaller count, and the command to time at a count. */
const GROWING = {
  literals: [
    20_000,
    (count) => {
      const facts = linesOf(4000, (i) => `<x:p${i}> <x:in> <x:t${i % 200}> ; <x:at> <x:o${i % 20}> .`);
      const texts = linesOf(
        count,
        (i) => `<x:p${i % 4000}> <x:note${i % 7}> "word${i % 911} of ${(i * 31) % 50_021}" .`,
      );
      return ['complete', written('literals.ttl', facts + texts), '--out', scratch('new.tsv')];
    },
  ],
  tables: [
    30,
    (count) => {
      mkdirSync(scratch(`tables${count}`));
      for (let table = 0; table < count; table++) {
        const body = linesOf(500, (i) => `k${table}-${i},k${table >> 1}-${(i * 7) % 500},Thing ${i}`);
        written(`tables${count}/part${table}.csv`, `id,part${table >> 1}_id,name\n${body}`);
      }
      return ['stats', scratch(`tables${count}`)];
    },
  ],
  decisions: [
    1000,
    (count) => {
      const facts = linesOf(50_000, (i) => `p${i}\tin\tt${i % 2000}${i % 5 > 0 ? `\np${i}\tat\to${i % 20}` : ''}`);
      const verdicts = linesOf(count, (i) => `p${5 * i}\tat\to${(5 * i) % 20}\t${i % 9 > 0 ? 'accept' : 'reject'}`);
      const decisions = written('decisions.tsv', `head\trelation\ttail\tverdict\n${verdicts}`);
      return ['complete', written('people.tsv', facts), '--decisions', decisions, '--out', scratch('new.tsv')];
    },
  ],
};

export function growth() {
  const body = Object.entries(GROWING).map(([name, [count, command]]) => {
    const [small, large] = [count, 10 * count].map((own) => lacuna(...command(own)).wall);
    return [
      `${count} ${name}`,
      ...[small, large, large / small].map((own) => own.toFixed(1)),
      met(large <= 13 * small),
    ];
  });
  print('Ten times as many', ['', 'seconds', 'with ten times as many', 'times as long', 'met'], body);
}
