import type { Vocabulary } from '../../graph/vocabulary.js';
import { unaryRelations } from '../../rules/binding.js';
import { type Atom, constant, type Rule, type RuleSet, type Term } from '../../rules/rule.js';
import { InputError } from '../../support/errors.js';
import type { Formula, Program } from './formula.js';

/** Rules as a program whose one type is the entities. Names that the vocabulary lacks are added to it. */
export function programOfRules(ruleSet: RuleSet, names: Vocabulary): Program {
  const unary = unaryRelations(ruleSet);
  const arities = new Map<string, number>();
  const termOf = (term: Term): Term =>
    term.kind === 'variable' ? term : constant(names.entities.name(names.resolveOrAdd(names.entities, term.name)));
  const atomOf = ({ relation, terms }: Atom): Formula => {
    if (relation === undefined) return { kind: 'atom', terms: terms.map(termOf) };
    const predicate = names.relations.name(names.resolveOrAdd(names.relations, relation));
    arities.set(predicate, unary.has(relation) ? 1 : 2);
    return { kind: 'atom', predicate, terms: terms.map(termOf) };
  };
  const formulas = ruleSet.rules.map(({ body, head, weight, hard, pinned, line }) => {
    const terms = [
      ...new Map(
        [...body, ...head].flatMap((atom) => atom.terms).map((term) => [term.kind + term.name, term]),
      ).values(),
    ];
    const pairs = ruleSet.variables === 'shared' ? [] : terms.flatMap((a, i) => terms.slice(0, i).map((b) => [a, b]));
    const same = pairs
      .filter((pair) => pair.some(({ kind }) => kind === 'variable'))
      .map((pair) => atomOf({ terms: pair }));
    const parts = [...body.map((atom): Formula => ({ kind: 'not', part: atomOf(atom) })), ...head.map(atomOf), ...same];
    return { formula: { kind: 'or', parts } satisfies Formula, weight, hard, pinned, perConstant: [], line };
  });
  const predicates = Array.from(arities, ([name, arity]) => ({
    name,
    types: ['entity', 'entity'].slice(0, arity),
    exactlyOne: [false, false].slice(0, arity),
    closed: false,
  }));
  return { types: new Map([['entity', [...names.entities]]]), predicates, formulas, file: ruleSet.file };
}

/** The reverse, for a program of clauses over predicates of one or two arguments. Types and closed predicates are not kept. */
export function rulesOfProgram({ formulas, predicates, file }: Program): RuleSet {
  const rules = formulas.map(({ formula, weight, hard, pinned, perConstant, line }): Rule => {
    const rule: Rule = { body: [], head: [], weight, hard, pinned, line };
    const refuse = (): never => {
      throw new InputError(
        'this formula is no rule over a graph',
        'Only infer, count, learn and cross-validate take such a program.',
        { file, line },
      );
    };
    const add = (part: Formula, isTrue: boolean): void => {
      if (part.kind === 'not') add(part.part, !isTrue);
      else if (part.kind === (isTrue ? 'or' : 'and'))
        for (const own of 'parts' in part ? part.parts : []) add(own, isTrue);
      else if (part.kind === 'implies' && isTrue) part.parts.forEach((own, i) => add(own, i > 0));
      else if (part.kind !== 'atom' || part.terms.length > 2) refuse();
      else if (
        part.predicate !== undefined &&
        !predicates.some((own) => own.name === part.predicate && !own.isFunction && !own.exactlyOne.includes(true))
      )
        refuse();
      else (isTrue ? rule.head : rule.body).push({ relation: part.predicate, terms: part.terms });
    };
    if (perConstant.length > 0) refuse();
    add(formula, true);
    return rule;
  });
  return { rules, variables: 'shared', file };
}
