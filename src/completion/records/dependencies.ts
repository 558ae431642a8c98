// The look-ups that nearly always hold, as constraints: a column that decides another, and two routes that must agree.
import { trustIn } from '../../cells/dependencies.js';
import { firstKey, rowsByKey } from '../../cells/keys.js';
import type { LookUp } from '../../cells/look-ups.js';
import type { Question } from '../../cells/plan.js';
import { dependencyRule } from '../../rules/dependency.js';
import { type Atom, variable } from '../../rules/rule.js';
import { countBy, groupBy } from '../../support/lists.js';
import { rounded } from '../../support/numeric.js';
import { CONSTRAINTS } from '../constants.js';
import type { LearnedConstraint } from '../constraints/learn-constraints.js';
import type { CellJob } from './cell-job.js';

interface Found {
  question: Question;
  lookUp: LookUp;
  rule: LearnedConstraint;
}

export function dependenciesOf(job: CellJob, questions: Question[]): LearnedConstraint[] {
  const all = questions.flatMap((question) => {
    const sure = question.trials
      .filter((trial) => trustIn(trial) >= CONSTRAINTS.dependencyTrust)
      .map(({ lookUp }) => lookUp);
    const isOwn = ({ source, part }: LookUp): boolean => !source.link && part === 'value';
    // A pair says nothing new if one of its two decides alone.
    const deciding = sure.filter((own) =>
      own.both ? own.both.every((one) => isOwn(one) && !sure.includes(one)) : isOwn(own),
    );
    const routes = sure.filter(({ isVote, source }) => isVote && !source.isBack);
    // Nor does a link that decides the column because a route runs along it.
    const news = deciding.filter(
      ({ both, source }) =>
        both ?? !routes.some((route) => (route.source.link ?? route.source.column) === source.column),
    );
    return [...routes, ...news].flatMap((lookUp): Found[] => {
      const rule = constraintOf(job, question, lookUp);
      const { support = 0, bodySize = 0 } = rule ?? {};
      return rule && bodySize >= CONSTRAINTS.fewestCases && support >= CONSTRAINTS.dependencyShare * bodySize
        ? [{ question, lookUp, rule }]
        : [];
    });
  });
  return [...new Map(withoutImplied(all).map(({ rule }) => [rule.origin, rule])).values()];
}

/** If the postcode decides the town and the town the county, then that the postcode decides the county is not said as well. */
function withoutImplied(all: Found[]): Found[] {
  const isStep = ({ lookUp }: Found): boolean => !lookUp.isVote && !lookUp.both;
  const kept = new Set(all);
  const steps = groupBy(all.filter(isStep), ({ lookUp }) => lookUp.source.column);
  for (const own of all.filter(isStep).sort((a, b) => (a.rule.weight ?? 0) - (b.rule.weight ?? 0))) {
    const reached = new Set([own.lookUp.source.column]);
    for (const column of reached)
      for (const step of steps.get(column) ?? [])
        if (step !== own && kept.has(step)) reached.add(step.question.target.column);
    if (reached.has(own.question.target.column)) kept.delete(own);
  }
  return [...kept];
}

function constraintOf(
  { sentences }: CellJob,
  { target, pooled: { codes } }: Question,
  lookUp: LookUp,
): LearnedConstraint | undefined {
  const { column, table } = target;
  const [rows, own] = [sentences.rows(table), sentences.column(column)];
  let [holds, cases] = [0, 0];
  const counted = (rule: Pick<LearnedConstraint, 'body' | 'head'>, origin: string): LearnedConstraint => ({
    ...rule,
    origin,
    weight: rounded(Math.log((holds + 1) / (cases - holds + 1)), 2),
    support: holds,
    bodySize: cases,
  });
  if (lookUp.isVote) {
    codes.forEach((code, row) => {
      if (code >= 0 && firstKey(lookUp, row) >= 0)
        [holds, cases] = [holds + Number(firstKey(lookUp, row) === code), cases + 1];
    });
    const { link, column: other } = lookUp.source;
    const atom = (relation: string, ...names: string[]): Atom => ({ relation, terms: names.map(variable) });
    const route = link
      ? [atom(link.relation, 'x', 'y'), atom(other.relation, 'y', 'w')]
      : [atom(other.relation, 'x', 'w')];
    return counted(
      { body: [atom(column.relation, 'x', 'v'), ...route], head: [{ terms: ['v', 'w'].map(variable) }] },
      `among ${rows}, the ${own} is the ${sentences.source(lookUp)}`,
    );
  }
  const [groups, decided] = [rowsByKey(lookUp), [] as number[]];
  for (let key = 0; key < lookUp.count; key++) {
    const counts = new Map<number, number>();
    for (const row of groups.rows.subarray(groups.starts[key], groups.starts[key + 1]))
      if (codes[row] >= 0) countBy(counts, codes[row]);
    const sizes = [...counts.values()].sort((a, b) => b - a);
    if (sizes[0] > 1) decided.push([...counts].find(([, count]) => count === sizes[0])?.[0] ?? -1);
    const size = sizes.reduce((sum, count) => sum + count, 0);
    if (size > 1) [holds, cases] = [holds + (sizes[0] > (sizes[1] ?? 0) ? sizes[0] : 0), cases + size];
  }
  // Rows come in batches that agree in much, so the evidence is counted by keys and not by rows.
  const nats = [...groupBy(decided, (value) => value).values()].reduce(
    (sum, { length }) => sum - length * Math.log(length / decided.length),
    0,
  );
  if (nats < CONSTRAINTS.dependencyNats) return undefined;
  const keys = lookUp.both ?? [lookUp];
  const origin = `among ${rows}, the ${keys.map((one) => sentences.source(one)).join(' and the ')} ${keys.length > 1 ? 'decide' : 'decides'} the ${own}`;
  return counted(
    dependencyRule(
      keys.map(({ source }) => source.column.relation),
      column.relation,
    ),
    origin,
  );
}
