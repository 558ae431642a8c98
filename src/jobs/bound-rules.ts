import { readClosedRelations } from '../formats/relation-info.js';
import { formatFormula } from '../formats/rule-printer.js';
import type { Graph } from '../graph/graph.js';
import type { Vocabulary } from '../graph/vocabulary.js';
import { OutgrewMemory } from '../inference/sparse-state.js';
import { bindRules, unaryRelations } from '../logic/binding.js';
import type { WeightedClause } from '../logic/clause.js';
import type { RuleSet } from '../logic/rule.js';
import { describePosition, InputError, type Position } from '../support/errors.js';
import type { Progress } from '../support/progress.js';
import { counted } from '../support/wording.js';
import type { Dataset } from './dataset.js';
import { requireName, warnOfUnknownNames } from './names.js';
import type { SEARCH } from './option-table.js';
import type { Settings } from './settings.js';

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

/** Folds the relations that an `info` file closes into `closed`, so that no path needs keeping. */
export async function withInfoRead<S extends Settings<typeof SEARCH>>(settings: S): Promise<S> {
  if (settings.info === undefined) return settings;
  const closed = [...(settings.closed ?? []), ...(await readClosedRelations(settings.info))];
  return { ...settings, info: undefined, closed: closed.length > 0 ? closed : undefined };
}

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

export function unweighted(kind: 'rule' | 'formula', position: Position): InputError {
  const remedy = 'Write a weight before it, end it with a dot to make it hard, or run "lacuna learn" first.';
  return new InputError(`the ${kind} has no weight`, remedy, position);
}

/** Sparse search needs every soft rule to have a weight of zero or more. With `learning`, a missing one is to be learned. */
export function checkWeights({ rules, file }: RuleSet, learning = false): void {
  for (const { weight, hard, pinned, line } of rules) {
    if (!hard && weight === undefined && !learning) throw unweighted('rule', { file, line });
    if (weight !== undefined && weight < 0 && (pinned || !learning)) {
      const remedy = 'To discourage a conclusion, negate it and give a positive weight: a(x) => !b(x).';
      throw new InputError('MAP search takes no negative weights', remedy, { file, line });
    }
  }
}

const CULPRITS_SHOWN = 3;

/** Runs a search, and turns running out of memory into an error that names the rules responsible. */
export function withinMemory<T>({ rules, file }: RuleSet, megabytes: number, search: () => T): T {
  try {
    return search();
  } catch (error) {
    if (!(error instanceof OutgrewMemory)) throw error;
    const { counts } = error;
    const worst = rules
      .map((_, i) => i)
      .sort((a, b) => counts[b] - counts[a])
      .slice(0, CULPRITS_SHOWN);
    const culprits = worst
      .filter((i) => counts[i] > 0)
      .map(
        (i) =>
          `\n  ${describePosition({ file, line: rules[i].line })}${formatFormula(rules[i])} (${counted(counts[i], 'grounding')})`,
      );
    throw new InputError(
      `the violated groundings would outgrow ${megabytes} MB`,
      `Most come from:${culprits.join('')}\nRemove or narrow these rules, close their relations with --closed, ` +
        'cap the search with --max-facts-per-relation, or raise --max-memory.',
    );
  }
}
