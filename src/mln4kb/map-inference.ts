import type { Dataset } from '../graph/dataset.js';
import type { FactList } from '../graph/fact-list.js';
import { World } from '../graph/world.js';
import type { RuleSet } from '../rules/rule.js';
import { search, type SearchSettings, type SearchSummary } from '../search/budget.js';
import { checkWeights, withinMemory } from '../search/sparse/rule-checks.js';
import { SparseState } from '../search/sparse/sparse-state.js';
import type { Progress } from '../support/progress.js';
import { bindToGraph, type BoundRules } from './bound-rules.js';

export function findMap(
  program: BoundRules,
  settings: SearchSettings,
  progress: Progress,
): { inferred: FactList; summary: SearchSummary } {
  const { evidence, falseFacts, open } = program;
  const started = performance.now();
  const world = new World(evidence);
  // A rule of weight 0 costs nothing, and would only draw the search away.
  const live = program.clauses.map((_, i) => i).filter((i) => program.clauses[i].weight > 0);
  const ruleSet = { ...program.ruleSet, rules: live.map((i) => program.ruleSet.rules[i]) };
  const problem = {
    world,
    clauses: live.map((i) => program.clauses[i]),
    isOpen: (head: number, relation: number, tail: number) =>
      open[relation] && (falseFacts.relationSize(relation) === 0 || !falseFacts.has(head, relation, tail)),
    maxFactsPerRelation: settings.maxFactsPerRelation ?? Infinity,
    maxBytes: settings.maxMemory * 2 ** 20,
  };
  return withinMemory(ruleSet, settings.maxMemory, () => {
    const step = progress.start('Finding violations', live.length);
    const state = new SparseState(problem, () => step.advance());
    step.finish();
    const summary = search(state, settings, progress, started);
    return { inferred: world.inferred(), summary };
  });
}

/** The atoms that MAP makes true. A graph's own index serves the sparse engine as it is, however large. */
export function inferOnGraph(
  data: Dataset,
  rules: RuleSet,
  settings: SearchSettings,
  progress: Progress,
): SearchSummary & { atoms: { predicate: string; args: string[]; probability: number }[] } {
  checkWeights(rules);
  const program = bindToGraph(data, data.trainingNames(), rules, settings, progress);
  const { inferred, summary } = findMap(program, settings, progress);
  const atoms: ReturnType<typeof inferOnGraph>['atoms'] = [];
  inferred.forEach((from, id, to) => {
    const { head, relation, tail } = program.names.fact(from, id, to);
    atoms.push({ predicate: relation, args: program.unary.has(id) ? [head] : [head, tail], probability: 1 });
  });
  return { ...summary, atoms };
}
