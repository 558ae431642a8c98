// The look-ups that nearly always hold, as constraints: a column that decides another, and two routes that must agree.
import { trustIn } from '../../cells/dependencies.js';
import { firstKey, rowsByKey } from '../../cells/keys.js';
import type { LookUp } from '../../cells/look-ups.js';
import type { Question } from '../../cells/plan.js';
import { dependencyRule } from '../../rules/dependency.js';
import { type Atom, variable } from '../../rules/rule.js';
import { countBy } from '../../support/lists.js';
import { rounded } from '../../support/numeric.js';
import { CONSTRAINTS } from '../constants.js';
import type { LearnedConstraint } from '../constraints/learn-constraints.js';
import type { CellJob } from './cell-job.js';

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
    return [...routes, ...deciding].map((lookUp) => constraintOf(job, question, lookUp));
  });
  const sound = all.filter(
    ({ support = 0, bodySize = 0 }) => bodySize >= CONSTRAINTS.fewestCases && support >= 0.85 * bodySize,
  );
  return [...new Map(sound.map((own) => [own.origin, own])).values()];
}

function constraintOf(
  { sentences }: CellJob,
  { target, pooled: { codes } }: Question,
  lookUp: LookUp,
): LearnedConstraint {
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
  const groups = rowsByKey(lookUp);
  for (let key = 0; key < lookUp.count; key++) {
    const counts = new Map<number, number>();
    for (const row of groups.rows.subarray(groups.starts[key], groups.starts[key + 1]))
      if (codes[row] >= 0) countBy(counts, codes[row]);
    const sizes = [...counts.values()].sort((a, b) => b - a);
    const size = sizes.reduce((sum, count) => sum + count, 0);
    if (size > 1) [holds, cases] = [holds + (sizes[0] > (sizes[1] ?? 0) ? sizes[0] : 0), cases + size];
  }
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
