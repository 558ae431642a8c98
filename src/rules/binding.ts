import type { Fact, Vocabulary } from '../graph/vocabulary.js';
import { InputError } from '../support/errors.js';
import { type Clause, EQUALS, type SlotAtom, type WeightedClause } from './clause.js';
import { type Atom, constant, isCheck, type Rule, type RuleSet, type Term, variable, variablesOf } from './rule.js';

/** Turns rules into clauses, in the same order. Names that the vocabulary lacks are added to it. */
export function bindRules(ruleSet: RuleSet, names: Vocabulary): WeightedClause[] {
  return ruleSet.rules.map((rule) => {
    if (isCheck(rule))
      throw new InputError(
        'a rule with EXIST or <= can only check facts',
        'Give it to "complete" or "audit" with --constraints.',
        { file: ruleSet.file, line: rule.line },
      );
    const atoms = [...rule.head, ...rule.body];
    const variables = variablesOf(atoms);
    const constants: number[] = [];
    const slotOf = (term: Term): number => {
      if (term.kind === 'variable') return variables.indexOf(term.name);
      const entity = names.resolveOrAdd(names.entities, term.name);
      if (!constants.includes(entity)) constants.push(entity);
      return variables.length + constants.indexOf(entity);
    };
    const bind = ({ relation, terms }: Atom): SlotAtom => ({
      relation: relation === undefined ? EQUALS : names.resolveOrAdd(names.relations, relation),
      head: slotOf(terms[0]),
      tail: slotOf(terms[terms.length - 1]),
    });
    return {
      head: rule.head.map(bind),
      body: rule.body.map(bind),
      variableCount: variables.length,
      constants,
      distinct: ruleSet.variables === 'distinct',
      weight: rule.hard ? Infinity : (rule.weight ?? 0),
    };
  });
}

/** The rule that a clause of binary atoms stands for. Its head reads `r(x, y)`, and other variables are a, b, c. */
export function nameClause(
  clause: Clause,
  names: Vocabulary,
  nameOf = (id: number): string => names.entities.name(id),
): Rule {
  const letters = new Map<number, string>([
    [clause.head[0].tail, 'y'],
    [clause.head[0].head, 'x'],
  ]);
  let others = 0;
  const termOf = (slot: number): Term => {
    if (slot >= clause.variableCount) return constant(nameOf(clause.constants[slot - clause.variableCount]));
    const letter = letters.get(slot) ?? String.fromCharCode(97 + others++);
    letters.set(slot, letter);
    return variable(letter);
  };
  const name = ({ relation, head, tail }: SlotAtom): Atom => ({
    relation: names.relations.name(relation),
    terms: [termOf(head), termOf(tail)],
  });
  return { body: clause.body.map(name), head: clause.head.map(name) };
}

/** The facts that a grounding makes of some atoms. */
export function premises(atoms: SlotAtom[], slots: Int32Array, names: Vocabulary): Fact[] {
  return atoms
    .filter(({ relation }) => relation !== EQUALS)
    .map(({ head, relation, tail }) => names.fact(slots[head], relation, slots[tail]));
}

/** The relations that the rules use with one argument. Refuses one that they also use with two. */
export function unaryRelations(ruleSet: RuleSet): Set<string> {
  const arities = new Map<string, number>();
  for (const rule of ruleSet.rules) {
    for (const { relation, terms } of [...rule.body, ...rule.head]) {
      if (relation === undefined) continue;
      const earlier = arities.get(relation) ?? terms.length;
      if (earlier !== terms.length) {
        throw new InputError(
          `"${relation}" is used with one argument and with two`,
          'Give it the same number of arguments in every rule.',
          { file: ruleSet.file, line: rule.line },
        );
      }
      arities.set(relation, terms.length);
    }
  }
  return new Set([...arities].filter(([, arity]) => arity === 1).map(([relation]) => relation));
}
