// Chooses the best consistent set of candidate facts. Each is soft evidence, weighted by its log-odds over the threshold's.
// Taking them by falling probability gives a consistent start, and WalkSAT then trades one fact for several that it blocks.
import type { FactList } from '../../graph/fact-list.js';
import type { Graph } from '../../graph/graph.js';
import { World } from '../../graph/world.js';
import type { WeightedClause } from '../../rules/clause.js';
import { FlipGain } from '../../search/sparse/flip-gain.js';
import { SparseState } from '../../search/sparse/sparse-state.js';
import { Violations } from '../../search/sparse/violations.js';
import { clamp, sigmoid } from '../../support/numeric.js';
import { Closure, concludesOneAtom, type Derivation } from './closure.js';

export interface ChoiceProblem {
  /** The recorded facts and all that they entail. */
  evidence: Graph;
  falseFacts: Graph;
  hard: WeightedClause[];
  soft: WeightedClause[];
  /** Soft clauses that steer the search alone, since the probabilities already allow for them. */
  learned?: WeightedClause[];
  /** Distinct, and not in the evidence. */
  candidates: FactList;
  probabilities: Float64Array;
  threshold: number;
  maxBytes: number;
}

export interface Chosen {
  head: number;
  relation: number;
  tail: number;
  probability: number;
  /** For a fact that follows from chosen ones. It has the probability of the least probable of them. */
  derivation?: Derivation;
}

function logOdds(probability: number): number {
  const p = clamp(probability, 1e-6, 1 - 1e-6);
  return Math.log(p / (1 - p));
}

/** `search` leaves the state at the best world that it finds. */
export function chooseConsistent(problem: ChoiceProblem, search: (state: SparseState) => void): Chosen[] {
  const { falseFacts, hard, soft, learned = [], candidates, probabilities, threshold, maxBytes } = problem;
  if (hard.length + soft.length + learned.length === 0) {
    const chosen: Chosen[] = [];
    candidates.forEach((head, relation, tail, i) => {
      const probability = probabilities[i];
      if (probability >= threshold && !falseFacts.has(head, relation, tail))
        chosen.push({ head, relation, tail, probability });
    });
    return chosen;
  }
  const priors = probabilities.map((probability) => logOdds(probability) - logOdds(threshold) + 1e-6);
  const start = closureOf(problem);
  const { world } = start;
  const { overlay } = world;
  const allowed = new Uint8Array(candidates.size);
  candidates.forEach((head, relation, tail, atom) => {
    const added = falseFacts.has(head, relation, tail) ? undefined : start.add(atom);
    if (added) start.remove(added);
    if (added) allowed[atom] = 1;
    else priors[atom] = 0;
  });
  const numbers = Array.from(probabilities.keys());
  addByProbability(
    start,
    numbers.filter((atom) => priors[atom] > 0),
    probabilities,
  );

  const derivable = new Set(hard.filter(concludesOneAtom).map(({ head }) => head[0].relation));
  const isOpen = (head: number, relation: number, tail: number): boolean => {
    const atom = overlay.find(head, relation, tail);
    return atom >= 0 && atom < allowed.length
      ? allowed[atom] === 1
      : derivable.has(relation) && !falseFacts.has(head, relation, tail);
  };
  search(
    new SparseState({
      world,
      clauses: [...hard, ...soft, ...learned],
      priors,
      rivals: start.blocked,
      isOpen,
      maxFactsPerRelation: Infinity,
      maxBytes,
    }),
  );

  const gain = new FlipGain(new Violations(world, soft));
  const weights = Float64Array.from(soft, ({ weight }) => weight);
  const adjusted = probabilities.map((probability, atom) => {
    const saved = gain.weighed(candidates.head(atom), candidates.relation(atom), candidates.tail(atom), weights);
    return saved === 0 ? probability : Math.min(0.999, sigmoid(logOdds(probability) + saved));
  });
  // Building the result anew gives each consequence its reason, and holds even if the search left a hard clause broken.
  const kept = numbers.filter((atom) => overlay.value(atom) && allowed[atom] === 1 && adjusted[atom] >= threshold);
  return addByProbability(closureOf(problem), kept, adjusted);
}

/** Candidate `i` is atom `i` of its overlay. */
function closureOf({ evidence, falseFacts, hard, candidates }: ChoiceProblem): Closure {
  const world = new World(evidence);
  candidates.forEach((head, relation, tail) => world.overlay.atom(head, relation, tail));
  return new Closure(world, hard, (_clause, ...fact) => !falseFacts.has(...fact));
}

/** Those that are refused get a second turn, since a later one may be what a disjunction needed. */
function addByProbability(closure: Closure, atoms: number[], probabilities: Float64Array): Chosen[] {
  const { overlay } = closure.world;
  const chosen: Chosen[] = [];
  let waiting = atoms.sort((a, b) => probabilities[b] - probabilities[a]);
  for (let turn = 0; turn < 2; turn++) {
    waiting = waiting.filter((seed) => {
      const added = closure.add(seed);
      for (const atom of added ?? []) {
        const [head, relation, tail] = [overlay.head(atom), overlay.relation(atom), overlay.tail(atom)];
        chosen.push({
          head,
          relation,
          tail,
          probability: probabilities[seed],
          derivation: closure.derivations.get(atom),
        });
      }
      return !added;
    });
  }
  return chosen;
}
