// The experiments of Fang et al. (2023).
import { readFileSync } from 'node:fs';
import { lacuna, met, print, rows, scratch, USAGE } from './harness.js';

/** Their Table 3: percent of genders right, open and closed, by the share of facts dropped. */
const TABLE_3 = [
  [0, 100, 100],
  [0.1, 99.5, 98.8],
  [0.2, 98.08, 95.68],
  [0.3, 96.48, 91.42],
  [0.4, 92.18, 83.94],
  [0.5, 86.36, 75.16],
];

export function markov(data) {
  const rules = data('mln4kb/kinship/rules.txt');
  /** `truth` lists [person, whether male]. A person is right if given their gender and not the other. */
  const genders = (facts, truth, ...flags) => {
    const result = lacuna('infer', facts, '--rules', rules, '--out', scratch('inferred.tsv'), ...flags);
    const inferred = new Set(rows(scratch('inferred.tsv')).map(([head, relation]) => `${relation} ${head}`));
    const right = truth.filter(
      ([p, male]) => inferred.has(`male ${p}`) === male && inferred.has(`female ${p}`) !== male,
    );
    return { ...result, percent: (100 * right.length) / truth.length };
  };
  const generated = (people, drop, ...flags) => {
    lacuna('generate', 'kinship', '--entities', people, '--drop', drop, '--out', scratch('kinship'));
    const truth = rows(scratch('kinship', 'genders.tsv')).map(([person, gender]) => [person, gender === 'male']);
    return genders(scratch('kinship', 'facts.tsv'), truth, ...flags);
  };

  const labels = readFileSync(data('mln4kb/kinship/queries'), 'utf8').matchAll(/(!?)male\((\w+)\)/g);
  const truth = Array.from(labels, ([, not, person]) => [person, not === '']);
  const small = genders(data('mln4kb/kinship/facts.txt'), truth);
  const large = generated(100_000, 0);
  const row = (name, r, ok) => [name, r.percent.toFixed(2), r.cost, r.seconds.toFixed(1), ...r.usage, met(ok)];
  print(
    'Kinship, open world',
    ['', '% of genders', 'cost', 'search seconds', ...USAGE, 'met'],
    [
      row("the paper's 5,000 people", small, small.percent >= 99.9 && small.cost === 0),
      row('100,000 generated people', large, large.cost === 0 && large.seconds <= 3 && large.megabytes <= 400),
    ],
  );

  print(
    'Kinship, 5,000 generated people with facts dropped: % of genders right',
    ['dropped', 'open', 'closed', 'paper, open', 'paper, closed', 'met'],
    TABLE_3.map(([drop, ...paper]) => {
      const [open, closed] = [[], ['--query', 'male,female']].map((flags) => generated(5000, drop, ...flags).percent);
      return [`${100 * drop}%`, ...[open, closed, ...paper].map((percent) => percent.toFixed(2)), met(open >= closed)];
    }),
  );

  const ranked = (name, paper, ...words) => {
    const { metrics, wall, usage } = lacuna('run', ...words, '--preset', 'mln4kb', '--out', scratch('run'));
    return [name, metrics.tail.mrr.toFixed(3), paper, ...usage, met(metrics.tail.mrr >= paper && wall <= 30)];
  };
  print(
    'run --preset mln4kb',
    ['', 'tail MRR', 'paper', ...USAGE, 'met'],
    [
      ranked("UMLS, the paper's split and rules", 0.483, data('mln4kb/umls'), '--rules', data('mln4kb/umls/rules.txt')),
      ranked('WN18', 0.694, data('wn18')),
    ],
  );
}
