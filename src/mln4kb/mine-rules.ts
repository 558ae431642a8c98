import type { Dataset } from '../graph/dataset.js';
import type { Context } from '../parallel/runner.js';
import { nameClause } from '../rules/binding.js';
import type { RuleSet } from '../rules/rule.js';
import type { Settings } from '../support/options.js';
import { counted } from '../support/wording.js';
import type { MINING } from './options.js';
import { mineClosedRules } from './tasks.js';

export async function mineRules(
  dataset: Dataset,
  settings: Settings<typeof MINING>,
  context: Context,
): Promise<RuleSet> {
  const names = dataset.trainingNames();
  const graph = dataset.graph(names, 'train');
  const size = (relation: number): number => graph.relationSize(relation);
  const relations = Array.from(names.relations, (_, id) => id).filter((id) => size(id) >= settings.minRelationSize);
  if (relations.length === 0) {
    const least = counted(settings.minRelationSize, 'fact');
    context.progress.warn(`No relation has ${least}, so no rules were mined. Lower --min-relation-size.`);
  }
  const { maxAtoms, minHeadCoverage, minSupport, minPcaConfidence, minConfidence, constants, skyline } = settings;
  const shared = { maxAtoms, minHeadCoverage, minSupport, minPcaConfidence, minConfidence, constants, skyline };
  const batch = { label: 'Mining rules', graphs: [graph], shared, inputs: relations, size };
  const mined = await context.runner.run(mineClosedRules, batch);
  return {
    rules: mined.flat().map(({ clause, measures }) => ({ ...nameClause(clause, names), ...measures })),
    variables: 'shared',
  };
}
