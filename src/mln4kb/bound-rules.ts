import type { Dataset } from '../graph/dataset.js';
import type { Graph } from '../graph/graph.js';
import { requireName, type Vocabulary } from '../graph/vocabulary.js';
import { bindRules, unaryRelations } from '../rules/binding.js';
import type { WeightedClause } from '../rules/clause.js';
import type { RuleSet } from '../rules/rule.js';
import { warnOfUnknownNames } from '../rules/unknown-names.js';
import type { SEARCH } from '../search/options.js';
import { InputError } from '../support/errors.js';
import type { Settings } from '../support/options.js';
import type { Progress } from '../support/progress.js';

/** Rules bound to the training facts. */
export interface BoundRules {
  ruleSet: RuleSet;
  clauses: WeightedClause[];
  names: Vocabulary;
  evidence: Graph;
  falseFacts: Graph;
  unary: Set<number>;
  /** For each relation, whether its unlisted atoms are unknown rather than false. */
  open: boolean[];
}

type Openness = Pick<Settings<typeof SEARCH>, 'query' | 'closed'>;

/** `names` is a fork of the dataset's, and gains the names that only the rules have. */
export function bindToGraph(
  dataset: Dataset,
  names: Vocabulary,
  ruleSet: RuleSet,
  openness: Openness,
  progress: Progress,
): BoundRules {
  warnOfUnknownNames(ruleSet, names, progress);
  const clauses = bindRules(ruleSet, names);
  const evidence = dataset.graph(names, 'train');
  const unary = new Set([...unaryRelations(ruleSet)].map((relation) => names.resolve(names.relations, relation)));
  for (const relation of unary) {
    const pairs = evidence.facts(relation).filter((head, _relation, tail) => head !== tail);
    if (pairs.size === 0) continue;
    const fact = names.fact(pairs.head(0), relation, pairs.tail(0));
    throw new InputError(
      `the rules give "${fact.relation}" one argument, but the data has "${Object.values(fact).join(' ')}"`,
      `Write a unary fact as "${fact.head} ${fact.relation} ${fact.head}", or give the relation two arguments.`,
      { file: ruleSet.file },
    );
  }
  const [query, closed] = [openness.query, openness.closed].map((list) =>
    list?.map((name) => requireName(names, 'relation', name)),
  );
  const both = query?.find((relation) => closed?.includes(relation));
  if (both !== undefined) {
    throw new InputError(
      `"${names.relations.name(both)}" is both a query and closed`,
      'Take it out of one of the lists.',
    );
  }
  const open = Array.from(names.relations, (_, id) => (query?.includes(id) ?? true) && !closed?.includes(id));
  return { ruleSet, clauses, names, evidence, falseFacts: dataset.graph(names, 'falseFacts'), unary, open };
}
