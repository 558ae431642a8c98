import type { QueryRanker } from '../../evaluation/protocol.js';
import type { Dataset } from '../../graph/dataset.js';
import { relationOf } from '../../graph/direction.js';
import type { Context } from '../../parallel/runner.js';
import { bindRules } from '../../rules/binding.js';
import { isDefinite, type Rule, type RuleSet, variablesOf } from '../../rules/rule.js';
import { warnOfUnknownNames } from '../../rules/unknown-names.js';
import { InputError } from '../../support/errors.js';
import { groupBy } from '../../support/lists.js';
import type { Settings } from '../../support/options.js';
import type { AGGREGATING } from '../options.js';
import { rankByConfidences } from '../tasks.js';

/** The defaults of AnyBURL 23: unseen wrong cases, and the factors for a rule with no body and for one that names an answer and ends in the open. */
const ANYBURL = { unseen: 5, noBody: 0.01, openEnded: 0.1 };

type Measure = NonNullable<Settings<typeof AGGREGATING>['confidence']>;

const MEASURES: Record<Measure, { words: string; of: (rule: Rule) => number | undefined }> = {
  standard: { words: 'standard confidences', of: ({ confidence }) => confidence },
  pca: { words: 'PCA confidences', of: ({ pcaConfidence }) => pcaConfidence },
  anyburl: {
    words: 'confidences as AnyBURL applies them',
    of({ head, body, support, bodySize }) {
      if (support === undefined || bodySize === undefined) return undefined;
      const isNamed = (atoms: Rule['body']): boolean =>
        atoms.some(({ terms }) => terms.some(({ kind }) => kind === 'constant'));
      const isOpenEnded = variablesOf(head).length === 1 && !isNamed(body) && variablesOf(body).length > 1;
      return (
        ((body.length === 0 ? ANYBURL.noBody : isOpenEnded ? ANYBURL.openEnded : 1) * support) /
        (bodySize + ANYBURL.unseen)
      );
    },
  },
};

/** Rules as they stand, with a dataset's training facts as their evidence. */
export function applyRules(
  dataset: Dataset,
  ruleSet: RuleSet,
  { aggregation, confidence }: Settings<typeof AGGREGATING>,
  context: Context,
): QueryRanker & { description: string } {
  const { rules, file } = ruleSet;
  const fits = (measure: Measure): boolean => rules.every((rule) => MEASURES[measure].of(rule) !== undefined);
  const { words, of } =
    MEASURES[
      confidence ?? (fits('pca') ? 'pca' : ruleSet.variables === 'distinct' && fits('anyburl') ? 'anyburl' : 'standard')
    ];
  const unfit = rules.find((rule) => !isDefinite(rule) || of(rule) === undefined);
  if (unfit)
    throw new InputError(
      isDefinite(unfit) ? `this rule gives no ${words}` : 'this rule does not conclude exactly one atom',
      'Use the rules that AnyBURL, AMIE or "lacuna mine" wrote. "lacuna rules" measures others.',
      { file, line: unfit.line },
    );
  const names = dataset.content.names.fork();
  warnOfUnknownNames(ruleSet, names, context.progress);
  const clauses = bindRules(ruleSet, names).map((clause, i) => ({ ...clause, weight: of(rules[i]) ?? 0 }));
  const byRelation = groupBy(
    clauses.filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight),
    ({ head }) => head[0].relation,
  );
  return {
    names,
    description: `rules by their ${words}, with ${aggregation} aggregation`,
    rank: (queries, known, top) =>
      context.runner.run(rankByConfidences, {
        label: 'Ranking',
        graphs: [dataset.graph(names, 'train'), known],
        shared: { aggregation, top },
        inputs: queries.map((batch) => ({ ...batch, clauses: byRelation.get(relationOf(batch.directed)) ?? [] })),
        size: ({ sources }) => sources.length,
      }),
  };
}
