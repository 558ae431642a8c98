// New facts, explanations and suspects as a person reads them.
import type { Audit } from '../completion/audit.js';
import type { Pattern } from '../completion/patterns.js';
import type { Explanation } from '../completion/questions.js';
import type { Completion, Prediction } from '../completion/result.js';
import type { Display } from '../rules/display.js';
import { counted, percent, whole } from '../support/wording.js';
import { table } from './text.js';

const SHOWN = { facts: 5, patterns: 5, relations: 15, contributions: 6, violations: 20 };

export function predictionText(predictions: Prediction[], display: Display): string {
  if (predictions.length === 0) return 'Every entity is an answer already.';
  const [hasReasons, hasScores] = [predictions[0].reason !== undefined, predictions[0].score !== undefined];
  const rows = predictions.map((fact) => [
    fact.probability.toFixed(3),
    ...(hasScores ? [fact.score?.toFixed(2) ?? ''] : []),
    display.fact(fact),
    ...(hasReasons ? [fact.reason ?? ''] : []),
  ]);
  return table([['probability', ...(hasScores ? ['score'] : []), 'fact', ...(hasReasons ? ['reason'] : [])], ...rows]);
}

export function assumptionText({
  completeness,
  passedOver = 0,
}: Partial<Pick<Completion, 'completeness' | 'passedOver'>>): string[] {
  if (completeness === undefined) return [];
  return [
    `Probabilities take the graph to record ${percent(completeness)} of what is true; --completeness changes that.`,
    ...(passedOver > 0
      ? [
          `Passed over ${counted(passedOver, 'query', 'queries')} like others that gave nothing; a higher --patience asks more.`,
        ]
      : []),
  ];
}

export function completionText(completion: Completion, file: string, display: Display): string {
  const { facts, rejected, constraints } = completion;
  const predicted = facts.filter(({ entailed }) => !entailed);
  const entailed = facts.length - predicted.length;
  return [
    ...(predicted.length > 0 ? [predictionText(predicted.slice(0, SHOWN.facts), display), ''] : []),
    ...patternText(completion),
    ...outlookText(completion, display),
    `Wrote ${counted(facts.length, 'new fact')} to ${file}${entailed > 0 ? `: ${whole(predicted.length)} predicted, and ${whole(entailed)} entailed by constraints` : ''}.`,
    ...(facts.length === 0 ? ['A lower --min-probability shows weaker candidates.'] : []),
    ...(constraints > 0
      ? [`${counted(constraints, 'constraint')} ruled out ${counted(rejected, 'probable fact')}.`]
      : []),
    ...assumptionText(completion),
  ].join('\n');
}

export function explanationText(explanation: Explanation, display: Display): string {
  const { score, probability, recorded, inferred, contributions, lookUp } = explanation;
  const signed = (value: number): string => `${value < 0 ? '-' : '+'}${Math.abs(value).toFixed(2)}`.padStart(7);
  const lines = contributions
    .slice(0, SHOWN.contributions)
    .flatMap(({ value, rule, because, counts, groundings }) => [
      `${signed(value)}  ${rule}${counts?.cases ? `  (recorded in ${whole(counts.holds)} of ${counted(counts.cases, 'case')})` : ''}${groundings ? `  (${value < 0 ? 'violates' : 'satisfies'} ${counted(groundings, 'grounding')})` : ''}`,
      ...(because ? [`         ${because}`] : []),
    ]);
  const rest = contributions.slice(SHOWN.contributions);
  if (rest.length > 0)
    lines.push(
      `${signed(rest.reduce((sum, { value }) => sum + value, 0))}  ${counted(rest.length, 'smaller part')} (--json lists all)`,
    );
  const note = recorded
    ? '\nThe graph records this fact. It is scored as if it did not.'
    : lookUp
      ? `\nThe probability is a look-up's: ${lookUp}.`
      : inferred === undefined
        ? ''
        : `\nMAP ${inferred ? 'adds this fact' : 'leaves this fact out'}. The figures take every other atom as MAP has it.`;
  return `${display.fact(explanation)}\nprobability ${probability.toFixed(3)}, score ${score.toFixed(2)}${note}\n\n${lines.join('\n')}`;
}

export function auditText(
  { suspects, checked, checkedCells = 0, violations, excused, failures }: Audit,
  display: Display,
): string {
  const all = [checked > 0 && counted(checked, 'fact'), checkedCells > 0 && counted(checkedCells, 'cell')]
    .filter(Boolean)
    .join(' and ');
  const lines = [
    !all
      ? 'No relation has enough facts to say what is usual. Name one with --relation to check it anyway.'
      : suspects.length === 0
        ? `Nothing${excused ? ' new' : ''} speaks against any of ${all}.`
        : `The ${whole(suspects.length)} least supported of ${all}. A support of 1 is what chance would give.\n`,
  ];
  for (const { support, probability = 0, replacement, reason, ...fact } of suspects) {
    const verdict =
      probability < 0.5
        ? ''
        : `  (wrong with probability ${probability.toFixed(2)}${replacement === undefined ? '' : `; better is ${display.entity(replacement)}`})`;
    lines.push(
      `${Number(support.toPrecision(2)).toString().padStart(9)}  ${display.fact(fact)}${verdict}`,
      `           ${reason}`,
    );
  }
  if (violations.length > 0)
    lines.push('', `Recorded facts break a constraint in ${counted(violations.length, 'place')}:`, '');
  for (const { constraint, because, learned } of violations.slice(0, SHOWN.violations))
    lines.push(
      `  ${constraint}${learned ? ` (true in ${whole(learned.holds)} of ${counted(learned.cases, 'case')})` : ''}: ${because}`,
    );
  if (violations.length > SHOWN.violations)
    lines.push(`  … and ${whole(violations.length - SHOWN.violations)} more (--json lists all)`);
  if (excused !== undefined) lines.push('', `The baseline excuses ${counted(excused, 'finding')}.`);
  if (failures !== undefined)
    lines.push(
      '',
      failures === 0
        ? 'The audit passed.'
        : `The audit failed on ${counted(failures, 'finding')}. To excuse them, write them with --out, and pass that file to --baseline.`,
    );
  return lines.join('\n');
}

function patternText({ patterns = [] }: Completion): string[] {
  const counts = ({ holds, otherAnswer, noAnswer, cases }: Pattern): string[] =>
    [holds, otherAnswer, noAnswer].map((count) => (cases > 0 ? whole(count) : ''));
  const rows = patterns
    .toSorted((a, b) => b.facts - a.facts)
    .slice(0, SHOWN.patterns)
    .map((pattern) => [whole(pattern.facts), ...counts(pattern), pattern.sentence]);
  return rows.length === 0
    ? []
    : [
        table([
          ['new', 'agree', 'other answer', 'none', `the largest of ${counted(patterns.length, 'pattern')}`],
          ...rows,
        ]),
        '',
      ];
}

export function outlookText({ relations = [] }: Pick<Completion, 'relations'>, display: Display): string[] {
  if (relations.length === 0) return [];
  const shown = relations.slice(0, SHOWN.relations);
  const rows = shown.map((own) => [
    display.relation(own.relation),
    whole(own.recorded),
    whole(own.missing),
    own.isSettled ? '' : 'a guess',
    percent(own.found / own.rehearsed),
    whole(own.offered),
  ]);
  const more =
    relations.length > shown.length ? [`… and ${whole(relations.length - shown.length)} more (--json lists all)`] : [];
  return [table([['relation', 'recorded', 'seem missing', '', 'found in rehearsal', 'offered'], ...rows]), ...more, ''];
}
