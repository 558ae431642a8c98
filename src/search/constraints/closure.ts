import type { FactIds } from '../../graph/fact-list.js';
import type { Graph } from '../../graph/graph.js';
import { type Clause, EQUALS } from '../../rules/clause.js';
import { MOST_CONSEQUENCES } from '../constants.js';
import type { Evaluator, Grounding } from './evaluator.js';

export function concludesOneAtom({ head }: Clause): boolean {
  return head.length === 1 && head[0].relation !== EQUALS;
}

function conclusionOf({ constraint, slots }: Grounding): FactIds {
  const [{ head, relation, tail }] = constraint.head;
  return [slots[head], relation, slots[tail]];
}

/** Grows the world of an evaluator of hard constraints, so that no added atom ever takes part in a violation. */
export class Closure {
  /** By overlay atom: the grounding that made it true. An atom that was added for its own sake has none. */
  readonly derivations = new Map<number, Grounding>();
  /** By added atom: the atoms that were refused because of it. */
  readonly blocked = new Map<number, number[]>();

  /** A false fact is never concluded, and so blocks whatever leads to it. */
  constructor(
    readonly evaluator: Evaluator,
    private readonly falseFacts: Pick<Graph, 'has'>,
  ) {}

  factOf(atom: number): FactIds {
    const { overlay } = this.evaluator.world;
    return [overlay.head(atom), overlay.relation(atom), overlay.tail(atom)];
  }

  /** Makes an atom true with all that follows from it, and returns those atoms. If that breaks a constraint, adds nothing. */
  add(atom: number, derivation?: Grounding): number[] | undefined {
    const { world } = this.evaluator;
    const { overlay } = world;
    if (overlay.value(atom)) return [];
    const added = [atom];
    overlay.flip(atom);
    if (derivation) this.derivations.set(atom, derivation);
    for (let i = 0; i < added.length; i++) {
      for (const breach of this.evaluator.breachesOf(this.factOf(added[i]))) {
        if (!concludesOneAtom(breach.constraint) || added.length > MOST_CONSEQUENCES) {
          for (const { head, relation, tail } of breach.constraint.body) {
            const blocker = overlay.find(breach.slots[head], relation, breach.slots[tail]);
            if (blocker < 0 || added.includes(blocker)) continue;
            if (!this.blocked.get(blocker)?.push(atom)) this.blocked.set(blocker, [atom]);
          }
          return this.remove(added);
        }
        const conclusion = conclusionOf(breach);
        if (world.isTrue(...conclusion)) continue;
        if (this.falseFacts.has(...conclusion)) return this.remove(added);
        const derived = overlay.atom(...conclusion);
        overlay.flip(derived);
        added.push(derived);
        this.derivations.set(derived, breach);
      }
    }
    return added;
  }

  /** Whether an atom could be added. */
  allows(atom: number): boolean {
    const added = this.falseFacts.has(...this.factOf(atom)) ? undefined : this.add(atom);
    if (added) this.remove(added);
    return !!added;
  }

  /** Takes back what `add` returned. */
  remove(added: number[]): undefined {
    for (const atom of added) {
      this.evaluator.world.overlay.flip(atom);
      this.derivations.delete(atom);
    }
  }

  /** Adds all that the evidence entails without a conflict. Of two atoms in conflict, the one entailed more often wins. */
  addEntailed(): void {
    const seeds = new Map<number, Grounding & { times: number }>();
    this.evaluator.forEachBreach((constraint, slots) => {
      const conclusion = conclusionOf({ constraint, slots });
      if (this.falseFacts.has(...conclusion)) return;
      const atom = this.evaluator.world.overlay.atom(...conclusion);
      const seed = seeds.get(atom);
      if (seed) seed.times++;
      else seeds.set(atom, { constraint, slots: slots.slice(), times: 1 });
    }, concludesOneAtom);
    for (const [atom, seed] of [...seeds].sort((a, b) => b[1].times - a[1].times)) this.add(atom, seed);
  }
}
