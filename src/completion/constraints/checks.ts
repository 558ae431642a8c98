// Constraints as checks of one fact against the evidence. Unlike a clause in the search, a check never concludes anything.
import type { Magnitudes } from '../../graph/attributes.js';
import type { FactIds } from '../../graph/fact-list.js';
import type { Graph } from '../../graph/graph.js';
import type { Vocabulary } from '../../graph/vocabulary.js';
import { World } from '../../graph/world.js';
import { bindRules } from '../../rules/binding.js';
import { type Clause, EQUALS, type SlotAtom, type WeightedClause } from '../../rules/clause.js';
import type { JoinPattern } from '../../rules/join-plan.js';
import { Join } from '../../rules/join.js';
import { isCheck, type Rule, variablesOf } from '../../rules/rule.js';

/** A grounding in which a fact breaks a constraint. */
export interface Breach {
  rule: Rule;
  weight: number;
  facts: FactIds[];
  /** For an order, the two values. */
  values?: [number, number];
}

interface Occurrence {
  rule: Rule;
  clause: WeightedClause;
  atom: SlotAtom;
  join: Join;
  /** Says whether a grounding of the body breaks the rule. */
  breaks: (slots: Int32Array) => boolean | [number, number];
}

export class Checks {
  private readonly world: World;
  private readonly byRelation = new Map<number, Occurrence[]>();

  /** The rules may use no name that the graph lacks. */
  constructor(rules: Rule[], graph: Graph, names: Vocabulary, magnitudes: Magnitudes[]) {
    this.world = new World(graph);
    for (const rule of rules) {
      const [clause] = bindRules({ rules: [asClause(rule)], variables: 'shared' }, names);
      const breaks = this.testOf(
        rule,
        clause,
        (property) => magnitudes.find((own) => own.property === names.expand(property))?.of,
      );
      // With EXIST, the other atoms only say when the first one needs a witness.
      clause.body.slice(0, rule.exists ? 1 : undefined).forEach((atom, position) => {
        const pattern = {
          present: clause.body.toSpliced(position, 1),
          absent: isCheck(rule) ? [] : clause.head,
          given: [atom.head, atom.tail],
        };
        const own = this.byRelation.get(atom.relation) ?? [];
        if (atom.relation !== EQUALS)
          this.byRelation.set(atom.relation, [
            ...own,
            { rule, clause, atom, breaks, join: this.joinOf(clause, pattern, rule) },
          ]);
      });
    }
    for (const own of this.byRelation.values()) own.sort((a, b) => Math.sign(b.clause.weight - a.clause.weight) || 0);
  }

  /** The weightiest constraint that a fact breaks, or would break if it were added. */
  breachOf(head: number, relation: number, tail: number): Breach | undefined {
    const { world } = this;
    let breach: Breach | undefined;
    if (!world.isTrue(head, relation, tail)) world.suppose(head, relation, tail);
    for (const { rule, clause, atom, join, breaks } of this.byRelation.get(relation) ?? []) {
      if (breach || !join.bindAtom(atom, head, tail)) continue;
      join.run((slots) => {
        const found = breaks(slots);
        if (!found) return;
        const facts = clause.body
          .filter((own) => own.relation !== EQUALS)
          .map((own): FactIds => [slots[own.head], own.relation, slots[own.tail]]);
        breach = { rule, weight: clause.weight, facts, values: found === true ? undefined : found };
        join.stop();
      });
    }
    world.restore();
    return breach;
  }

  /** An existential variable is no part of the body, so it is marked as given to keep the join from ranging over it. */
  private joinOf(clause: Clause, pattern: JoinPattern, rule: Rule): Join {
    const variables = variablesOf([...rule.head, ...rule.body]);
    return new Join(this.world, clause, {
      ...pattern,
      given: [
        ...pattern.given,
        ...(rule.exists ?? []).map((name) => variables.indexOf(name)).filter((slot) => slot >= 0),
      ],
    });
  }

  private testOf(
    rule: Rule,
    clause: Clause,
    valuesOf: (property: string) => Map<number, number> | undefined,
  ): Occurrence['breaks'] {
    const { exists, order } = rule;
    const variables = variablesOf([...rule.head, ...rule.body]);
    if (order) {
      const sides = [order.earlier, order.later].map(({ relation = '', terms }) => ({
        of: valuesOf(relation),
        slot: variables.indexOf(terms[0].name),
      }));
      return (slots) => {
        const [earlier, later] = sides.map(({ of, slot }) => of?.get(slots[slot]) ?? NaN);
        return earlier > later && [earlier, later];
      };
    }
    if (!exists) return () => true;
    const given = [...variables.keys()].filter((slot) => !exists.includes(variables[slot]));
    const witness = new Join(this.world, clause, { present: clause.head, given });
    return (slots) => {
      for (const slot of given) witness.bind(slot, slots[slot]);
      return witness.run(() => witness.stop()) === 0;
    };
  }
}

/** The rule's atoms, for binding their names. */
export function asClause(rule: Rule): Rule {
  return { ...rule, exists: undefined, order: undefined };
}
