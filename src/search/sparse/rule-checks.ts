// What the sparse search demands of rules, said in terms of their file.
import { formatFormula } from '../../rules/rule-text.js';
import type { RuleSet } from '../../rules/rule.js';
import { describePosition, InputError, type Position } from '../../support/errors.js';
import { counted } from '../../support/wording.js';
import { OutgrewMemory } from './sparse-state.js';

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
