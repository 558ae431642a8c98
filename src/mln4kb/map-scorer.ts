import { Background } from '../evaluation/background.js';
import type { Scorer, Scores } from '../evaluation/scores.js';
import { type Directed, factOfEdge, isBackward, relationOf } from '../graph/direction.js';
import type { Graph } from '../graph/graph.js';
import { World } from '../graph/world.js';
import type { Clause } from '../rules/clause.js';
import { Join } from '../rules/join.js';
import { FlipGain } from '../search/sparse/flip-gain.js';
import { Violations } from '../search/sparse/violations.js';
import { SparseVector } from '../support/sparse-vector.js';

/** A join from a query's entity, through a clause's body, to the entities that the clause concludes. */
interface Conclusion {
  join: Join;
  source: number;
  target: number;
}

/**
 * The ranking of Fang et al. (2023, section 7.3): by an atom's value in the MAP world, then by the cost saved in having it
 * true. The score is that value plus the saving squeezed into (0, 1). A false atom that no clause concludes scores 0:
 * only penalties could tell such atoms apart, at the price of a join for every entity.
 */
export class MapScorer implements Scorer {
  private readonly world: World;
  private readonly gain: FlipGain;
  private readonly scores: Scores;
  private readonly conclusions = new Map<Directed, Conclusion[]>();

  /** `map` holds every atom that is true in the MAP world. */
  constructor(
    private readonly map: Graph,
    private readonly clauses: readonly Clause[],
    private readonly weights: Float64Array,
  ) {
    this.world = new World(map);
    this.gain = new FlipGain(new Violations(this.world, clauses));
    const background = Background.flat(map.entityCount);
    this.scores = { reached: new SparseVector(map.entityCount), background };
  }

  score(source: number, directed: Directed): Scores {
    const { reached } = this.scores;
    reached.clear();
    for (const target of this.map.neighbours(source, directed)) reached.add(target, 1);
    for (const conclusion of this.conclusionsOf(directed)) {
      const { join, target } = conclusion;
      if (join.bind(conclusion.source, source)) join.run((slots) => reached.add(slots[target], 0));
    }
    for (let i = 0; i < reached.size; i++) {
      const saved = this.gain.weighed(...factOfEdge(source, directed, reached.keys[i]), this.weights);
      reached.values[i] += 0.5 + saved / (2 + 2 * Math.abs(saved));
    }
    return this.scores;
  }

  private conclusionsOf(directed: Directed): Conclusion[] {
    const known = this.conclusions.get(directed);
    if (known) return known;
    const conclusions = this.clauses.flatMap((clause) =>
      clause.head
        .filter((atom) => atom.relation === relationOf(directed))
        .map((atom) => {
          const [source, target] = isBackward(directed) ? [atom.tail, atom.head] : [atom.head, atom.tail];
          return { join: new Join(this.world, clause, { present: clause.body, given: [source] }), source, target };
        }),
    );
    this.conclusions.set(directed, conclusions);
    return conclusions;
  }
}
