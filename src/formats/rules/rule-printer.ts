// Writes rules in our own syntax.
import { formatFormula } from '../../rules/rule-text.js';
import type { Rule, RuleSet } from '../../rules/rule.js';
import { formatNotes } from './rule-notes.js';

/** The line that gives a file AnyBURL's meaning of a variable. */
const DISTINCT_VARIABLES = '@variables distinct';

export function formatRule(rule: Rule): string {
  const weight = rule.weight === undefined || rule.hard ? '' : `${rule.weight} `;
  return `${weight}${formatFormula(rule)}${rule.hard ? '.' : ''}${formatNotes(rule)}`;
}

export function* lacunaLines({ rules, variables }: RuleSet): Iterable<string> {
  if (variables === 'distinct') yield `${DISTINCT_VARIABLES}\n`;
  for (const rule of rules) yield `${formatRule(rule)}\n`;
}
