import { nameClause } from '../logic/binding.js';
import type { RuleSet } from '../logic/rule.js';
import { mineClosedRules } from '../parallel/tasks.js';
import { counted } from '../support/wording.js';
import { type Context, withContext } from './context.js';
import type { Dataset } from './dataset.js';
import { COMMON, MINING, SPREADING } from './option-table.js';
import { type Options, type Settings, settle } from './settings.js';

export const MINE_OPTIONS = { ...MINING, ...COMMON, ...SPREADING };
export type MineOptions = Options<typeof MINE_OPTIONS>;

/** Finds every closed rule of the training facts that meets the thresholds. The defaults are AMIE's. */
export async function mine(dataset: Dataset, options: MineOptions = {}): Promise<RuleSet> {
  const settings = settle(MINE_OPTIONS, options);
  return withContext(options, (context) => mineRules(dataset, settings, context));
}

/** @internal */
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
