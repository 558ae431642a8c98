import { GAP_FINDING } from '../completion/options.js';
import { findGaps, type Gap } from '../completion/slots/gaps.js';
import { type Dataset, PARTS } from '../graph/dataset.js';
import { isSchemaStatement } from '../graph/standard-names.js';
import { requireName } from '../graph/vocabulary.js';
import { COMMON } from '../parallel/options.js';
import { type Options, settle } from '../support/options.js';
import { warnOfIdleSeed } from './runtime/idle-options.js';

export const GAPS_OPTIONS = { ...GAP_FINDING, ...COMMON };
export type GapsOptions = Options<typeof GAPS_OPTIONS>;

/** Lists the entities that probably lack a relation, the surest first, even where no answer can be named. It needs no model. */
export function gaps(dataset: Dataset, options: GapsOptions = {}): Gap[] {
  const { minProbability, top, relation } = settle(GAPS_OPTIONS, options);
  warnOfIdleSeed(options);
  const names = dataset.content.names.fork();
  const all = Array.from(names.relations, (_, id) => id).filter((id) => !isSchemaStatement(names.relations.name(id)));
  const relations = relation?.map((name) => requireName(names, 'relation', name)) ?? all;
  return findGaps(dataset, names, dataset.instanceGraph(names, ...PARTS), relations, minProbability).slice(0, top);
}
