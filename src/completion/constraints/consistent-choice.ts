// Chooses the best consistent set of candidate facts. Each is soft evidence, weighted by its log-odds over the threshold's.
// Taking them by falling probability gives a consistent start, and WalkSAT then trades one fact for several that it blocks.
import type { FactIds } from '../../graph/fact-list.js';
import type { Graph } from '../../graph/graph.js';
import { World } from '../../graph/world.js';
import { SparseState } from '../../search/sparse/sparse-state.js';
import { logOdds, sigmoid } from '../../support/numeric.js';
import { HIGHEST } from '../calibration/calibration.js';
import { Closure, concludesOneAtom } from '../../search/constraints/closure.js';
import { type Constraint, Evaluator, type Grounding } from '../../search/constraints/evaluator.js';

export interface ChoiceProblem {
  /** The recorded facts and all that they entail. */
  evidence: Graph;
  falseFacts: Pick<Graph, 'has'>;
  hard: Constraint[];
  soft: Constraint[];
  /** Soft clauses that steer the search alone, since the probabilities already allow for them. */
  learned?: Constraint[];
  /** Distinct, and not in the evidence. */
  candidates: FactIds[];
  probabilities: Float64Array;
  threshold: number;
  maxBytes: number;
  /** As for an `Evaluator`. */
  budget?: number;
}

export interface Chosen {
  fact: FactIds;
  probability: number;
  /** The candidate whose probability it has, and the log-odds that soft constraints add to that. An entailed fact has none. */
  seed?: { candidate: number; gain: number };
  /** For a fact that follows from others. The least probable of those is its seed. */
  derivation?: Grounding;
}

export function withGain(probability: number, gain: number): number {
  return gain === 0 || probability === 1 ? probability : Math.min(HIGHEST, sigmoid(logOdds(probability) + gain));
}

/** `search` leaves the state at the best world that it finds. */
export function chooseConsistent(problem: ChoiceProblem, search: (state: SparseState) => void): Chosen[] {
  const {
    evidence,
    falseFacts,
    hard,
    soft,
    learned = [],
    candidates,
    probabilities,
    threshold,
    maxBytes,
    budget,
  } = problem;
  const numbers = [...candidates.keys()];
  if (hard.length + soft.length + learned.length === 0)
    return numbers
      .filter((i) => probabilities[i] >= threshold && !falseFacts.has(...candidates[i]))
      .map((i) => ({ fact: candidates[i], probability: probabilities[i], seed: { candidate: i, gain: 0 } }));
  // Candidate `i` is atom `i` of the overlay.
  const emptyClosure = (): Closure => {
    const world = new World(evidence);
    for (const fact of candidates) world.overlay.atom(...fact);
    return new Closure(new Evaluator(world, hard, budget), falseFacts);
  };
  const start = emptyClosure();
  const { world } = start.evaluator;
  const allowed = numbers.map((atom) => start.allows(atom));
  const priors = probabilities.map((own, atom) => (allowed[atom] ? logOdds(own) - logOdds(threshold) + 1e-6 : 0));
  addInTurn(
    start,
    numbers.filter((atom) => priors[atom] > 0),
    probabilities,
    [],
  );
  // The search cannot stop within a flip, so a clause that is too costly must show before it.
  const softOnes = new Evaluator(world, soft, budget);
  softOnes.forEachBreach(() => {});

  const derivable = new Set(hard.filter(concludesOneAtom).map(({ head }) => head[0].relation));
  const isOpen = (head: number, relation: number, tail: number): boolean =>
    allowed[world.overlay.find(head, relation, tail)] ??
    (derivable.has(relation) && !falseFacts.has(head, relation, tail));
  const clauses = [...hard.filter(({ test }) => !test), ...soft, ...learned];
  search(
    new SparseState({ world, clauses, priors, rivals: start.blocked, isOpen, maxFactsPerRelation: Infinity, maxBytes }),
  );

  const gains = candidates.map((fact) => softOnes.gainOf(fact));
  const adjusted = probabilities.map((own, atom) => withGain(own, gains[atom]));
  // Building the result anew gives each consequence its reason, and holds even if the search left a hard clause broken.
  const kept = numbers.filter((atom) => world.overlay.value(atom) && allowed[atom] && adjusted[atom] >= threshold);
  return addInTurn(emptyClosure(), kept, adjusted, gains);
}

/** By falling probability. Those that are refused get a second turn, since a later one may be what they needed. */
export function addInTurn(
  closure: Closure,
  atoms: number[],
  probabilities: ArrayLike<number>,
  gains: number[],
): Chosen[] {
  const chosen: Chosen[] = [];
  const isRefused = (candidate: number): boolean => {
    const [added, seed] = [closure.add(candidate), { candidate, gain: gains[candidate] }];
    for (const atom of added ?? [])
      chosen.push({
        fact: closure.factOf(atom),
        probability: probabilities[candidate],
        seed,
        derivation: closure.derivations.get(atom),
      });
    return !added;
  };
  atoms
    .sort((a, b) => probabilities[b] - probabilities[a])
    .filter(isRefused)
    .forEach(isRefused);
  return chosen;
}
