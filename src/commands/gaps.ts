import { GAP_FINDING } from '../completion/options.js';
import { type Decision, lastVerdicts, withDecided } from '../completion/review/decisions.js';
import { findGaps, type Gap, shapeGaps } from '../completion/gaps.js';
import { type Dataset } from '../graph/dataset.js';
import { isSchemaStatement } from '../graph/standard-names.js';
import { requireName } from '../graph/vocabulary.js';
import { COMMON } from '../parallel/options.js';
import type { RuleSet } from '../rules/rule.js';
import { shapesIn } from '../rules/shapes.js';
import { groupBy } from '../support/lists.js';
import { type Options, settle } from '../support/options.js';

export const GAPS_OPTIONS = { ...GAP_FINDING, ...COMMON };
export type GapsOptions = Options<typeof GAPS_OPTIONS> & {
  /** Accepted facts become evidence, and rejected ones are false. */
  decisions?: readonly Decision[];
  /** SHACL shapes, whose `sh:minCount` makes a gap certain. */
  constraints?: RuleSet;
};

/** Lists the entities that probably lack a relation, the surest first, even where no answer can be named. It needs no model. */
export function gaps(given: Dataset, { decisions, constraints, ...options }: GapsOptions = {}): Gap[] {
  const dataset = withDecided(given, lastVerdicts(given, decisions, options.progress));
  const { minProbability, top, relation, seed } = settle(GAPS_OPTIONS, options);
  const names = dataset.content.names.fork();
  const all = Array.from(names.relations, (_, id) => id).filter((id) => !isSchemaStatement(names.relations.name(id)));
  const relations = relation?.map((name) => requireName(names, 'relation', name)) ?? all;
  const shapes = [...(constraints?.shapes ?? []), ...shapesIn(dataset, (message) => options.progress?.warn(message))];
  const asked = shapeGaps(shapes, dataset, names).filter(
    (gap) => !relation || relations.includes(names.relations.find(gap.relation)),
  );
  const found = [...asked, ...findGaps(dataset, names, relations, { minProbability, seed })];
  return Array.from(
    groupBy(found, (gap) => JSON.stringify([gap.entity, gap.relation, gap.side])).values(),
    ([first]) => first,
  ).slice(0, top);
}
