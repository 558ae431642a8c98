// How the work grows with the graph, and what a hub does to it.
import { writeFileSync } from 'node:fs';
import { formatFormula } from '../../dist/rules/rule-text.js';
import { loadRules } from '../../dist/index.js';
import { lacuna, met, print, rows, scratch, USAGE } from './harness.js';

/** A planted rule counts as found if it is the most confident of all the model's rules for its relation. */
function isFound(planted, learned) {
  const rivals = learned.filter(({ head }) => head[0].relation === planted.head[0].relation);
  const [best] = rivals.sort((a, b) => (b.confidence ?? 0) - (a.confidence ?? 0));
  return best !== undefined && formatFormula(best) === formatFormula(planted);
}

export async function scale() {
  const body = [];
  let first;
  for (const facts of [1e6, 1e7]) {
    lacuna('generate', 'scale', '--facts', facts, '--out', scratch('scale'));
    const { wall, megabytes, usage, completion } = lacuna('run', scratch('scale'), '--out', scratch('run'));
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
      met(growth <= 13 && megabytes < 4000 && found === planted.length),
    ]);
  }
  print(
    'run on generate scale',
    ['facts', ...USAGE, 'times as long', 'planted rules found', 'new facts', 'precision', 'recall', 'met'],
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
