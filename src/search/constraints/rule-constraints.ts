// Rules as constraints: those of the schema, the user's, and the learned ones.
import type { Magnitudes } from '../../graph/attributes.js';
import { backward, forward } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import type { Vocabulary } from '../../graph/vocabulary.js';
import { bindRules, premises } from '../../rules/binding.js';
import type { SlotAtom } from '../../rules/clause.js';
import type { Display } from '../../rules/display.js';
import { Join } from '../../rules/join.js';
import { isCheck, type Rule, type RuleSet, variablesOf } from '../../rules/rule.js';
import type { SchemaRule } from '../../rules/schema.js';
import { InputError, suggestion } from '../../support/errors.js';
import { countBy } from '../../support/lists.js';
import { rounded } from '../../support/numeric.js';
import type { Constraint, Test } from './evaluator.js';

export interface RuleConstraint extends Constraint {
  rule: Rule & Partial<SchemaRule>;
}

/** Names that the vocabulary lacks are added to it. An order compares the `magnitudes`, which are asked for when it is first used. */
export function ruleConstraints(
  { rules, variables, file }: RuleSet,
  names: Vocabulary,
  display: Display,
  magnitudes: () => Magnitudes[],
): RuleConstraint[] {
  return rules.map((rule: RuleConstraint['rule']): RuleConstraint => {
    const { exists, order, dependency, disjointClasses, support: holds, bodySize: cases } = rule;
    const bound = (own: Rule): ReturnType<typeof bindRules>[0] =>
      bindRules({ rules: [own], variables: isCheck(rule) ? 'shared' : variables, file }, names)[0];
    const clause = bound(
      isCheck(rule)
        ? {
            ...rule,
            body: dependency ?? rule.body,
            head: [],
            exists: undefined,
            order: undefined,
            dependency: undefined,
          }
        : rule,
    );
    const origin = rule.origin ?? display.rule(rule);
    const valuesOf = order && orderedValues(rule, names, magnitudes);
    // The body's variables come first, so they have the same slots in both clauses.
    const witness = exists && bound({ head: rule.body, body: rule.head });
    const test: Constraint['test'] = dependency
      ? (world) => outvoted(world.evidence, clause.body)
      : witness
        ? (world, meter) => {
            const given = Array.from({ length: clause.variableCount }, (_, slot) => slot);
            const [join, [first]] = [new Join(world, witness, { present: witness.body, given }, meter), clause.body];
            return (slots, fact) => {
              // The other atoms only say when the first one needs a witness.
              if (fact && String(fact) !== String([slots[first.head], first.relation, slots[first.tail]])) return false;
              for (const slot of given) join.bind(slot, slots[slot]);
              return join.run(() => join.stop()) === 0;
            };
          }
        : valuesOf
          ? () => (slots) => valuesOf(slots)[0] > valuesOf(slots)[1]
          : disjointClasses &&
            (() =>
              ([, a, b]) =>
                a > b && disjointClasses.has(a) && disjointClasses.has(b));
    return {
      ...clause,
      rule,
      origin,
      test,
      describe(slots) {
        const facts = premises(clause.body, slots, names);
        const values = valuesOf?.(slots).map((value) => rounded(value, 2));
        const constraint = disjointClasses
          ? `${facts.map(({ tail }) => names.abbreviate(tail)).join(' and ')} are disjoint`
          : origin;
        return {
          key: JSON.stringify([constraint, facts.map((fact) => JSON.stringify(fact)).sort()]),
          constraint,
          facts,
          because: display.facts(facts) + (values ? ` (${values.join(' against ')})` : ''),
          ...(rule.origin && holds !== undefined && cases !== undefined && { learned: { holds, cases } }),
        };
      },
    };
  });
}

/** Whether, among the other entities with the same keys, some value is commoner than this one's. The last atom gives the value. */
function outvoted(graph: Graph, body: SlotAtom[]): Test {
  const [keys, value] = [body.slice(0, -1), body[body.length - 1]];
  const groups = new Map<string, Map<number, number>>();
  const isMember = (entity: number, slots: Int32Array): boolean =>
    keys.every(({ relation, tail }) => graph.has(entity, relation, slots[tail]));
  return (slots) => {
    const name = keys.map(({ tail }) => slots[tail]).join();
    const counts = groups.get(name) ?? new Map<number, number>();
    if (!groups.has(name)) {
      const holders = keys
        .map(({ relation, tail }) => graph.neighbours(slots[tail], backward(relation)))
        .reduce((a, b) => (b.length < a.length ? b : a));
      for (const entity of holders)
        if (isMember(entity, slots))
          for (const own of graph.neighbours(entity, forward(value.relation))) countBy(counts, own);
      groups.set(name, new Map([...counts].sort((a, b) => b[1] - a[1])));
    }
    const [entity, own] = [slots[value.head], slots[value.tail]];
    const others = (one: number): number =>
      (counts.get(one) ?? 0) - Number(isMember(entity, slots) && graph.has(entity, value.relation, one));
    let looked = 0;
    for (const rival of groups.get(name)?.keys() ?? []) {
      if (others(rival) > others(own)) return true;
      if (++looked === 2) break;
    }
    return false;
  };
}

/** The two values that an order compares in a grounding, or NaN where one is unknown. */
function orderedValues(
  { order, body, line }: Rule,
  names: Vocabulary,
  magnitudes: () => Magnitudes[],
): (slots: Int32Array) => number[] {
  const sides = (order ? [order.earlier, order.later] : []).map(({ relation = '', terms }) => {
    const position = magnitudes().findIndex(({ property }) => property === names.expand(relation));
    const known = magnitudes().map(({ property }) => property);
    if (position < 0)
      throw new InputError(
        `the data has no numbers or dates under "${relation}"`,
        `${suggestion(relation, known)}Only such properties can be compared.`,
        { line },
      );
    return { position, slot: variablesOf(body).indexOf(terms[0].name) };
  });
  return (slots) => sides.map(({ position, slot }) => magnitudes()[position].of.get(slots[slot]) ?? NaN);
}
