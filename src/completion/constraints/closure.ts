import type { World } from '../../graph/world.js';
import { type Clause, EQUALS } from '../../rules/clause.js';
import { Violations } from '../../search/sparse/violations.js';
import { MOST_CONSEQUENCES } from '../constants.js';

/** The grounding of a hard clause that made an atom true. */
export interface Derivation {
  clause: number;
  slots: Int32Array;
}

export function concludesOneAtom({ head }: Clause): boolean {
  return head.length === 1 && head[0].relation !== EQUALS;
}

/** A world that only grows, and in which no added atom ever takes part in a violated hard clause. */
export class Closure {
  /** By overlay atom. An atom that was added for its own sake has none. */
  readonly derivations = new Map<number, Derivation>();
  /** By added atom: the atoms that were refused because of it. */
  readonly blocked = new Map<number, number[]>();
  private readonly violations: Violations;

  /** `mayDerive` can forbid a conclusion, which then blocks whatever leads to it. */
  constructor(
    readonly world: World,
    private readonly hard: readonly Clause[],
    private readonly mayDerive: (clause: number, head: number, relation: number, tail: number) => boolean,
  ) {
    this.violations = new Violations(world, hard);
  }

  /** Makes an atom true with all that follows from it, and returns those atoms. If that breaks a clause, adds nothing. */
  add(atom: number, derivation?: Derivation): number[] | undefined {
    const { world, hard, violations } = this;
    const { overlay } = world;
    if (overlay.value(atom)) return [];
    const added = [atom];
    overlay.flip(atom);
    if (derivation) this.derivations.set(atom, derivation);
    for (let i = 0; i < added.length; i++) {
      const found: Derivation[] = [];
      const next = added[i];
      violations.around(overlay.head(next), overlay.relation(next), overlay.tail(next), true, ignore, (slots) => {
        found.push({ clause: violations.clause, slots: slots.slice() });
      });
      for (const { clause, slots } of found) {
        if (!concludesOneAtom(hard[clause]) || added.length > MOST_CONSEQUENCES) {
          for (const own of hard[clause].body) {
            const blocker = overlay.find(slots[own.head], own.relation, slots[own.tail]);
            if (blocker >= 0 && !added.includes(blocker))
              this.blocked
                .set(blocker, this.blocked.get(blocker) ?? [])
                .get(blocker)
                ?.push(atom);
          }
          return this.remove(added);
        }
        const [{ head, relation, tail }] = hard[clause].head;
        if (world.isTrue(slots[head], relation, slots[tail])) continue;
        if (!this.mayDerive(clause, slots[head], relation, slots[tail])) return this.remove(added);
        const derived = overlay.atom(slots[head], relation, slots[tail]);
        overlay.flip(derived);
        added.push(derived);
        this.derivations.set(derived, { clause, slots });
      }
    }
    return added;
  }

  /** Takes back what the last `add` returned. */
  remove(added: number[]): undefined {
    for (const atom of added) {
      this.world.overlay.flip(atom);
      this.derivations.delete(atom);
    }
  }

  /** Adds all that the evidence entails without a conflict. Of two atoms in conflict, the one entailed more often wins. */
  addEntailed(): void {
    const { overlay } = this.world;
    const seeds = new Map<number, Derivation & { times: number }>();
    this.hard.forEach((own, clause) => {
      if (!concludesOneAtom(own)) return;
      const [{ head, relation, tail }] = own.head;
      this.violations.all(clause, (slots) => {
        if (!this.mayDerive(clause, slots[head], relation, slots[tail])) return;
        const atom = overlay.atom(slots[head], relation, slots[tail]);
        const seed = seeds.get(atom);
        if (seed) seed.times++;
        else seeds.set(atom, { clause, slots: slots.slice(), times: 1 });
      });
    });
    for (const [atom, seed] of [...seeds].sort((a, b) => b[1].times - a[1].times)) this.add(atom, seed);
  }

  /** The violated groundings. Their bodies hold evidence alone. */
  *broken(): Iterable<Derivation> {
    for (let clause = 0; clause < this.hard.length; clause++) {
      const found: Derivation[] = [];
      this.violations.all(
        clause,
        (slots) => found.length < MOST_CONSEQUENCES && found.push({ clause, slots: slots.slice() }),
      );
      yield* found;
    }
  }
}

function ignore(): void {}
