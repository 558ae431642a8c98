// Builds the state that a plan calls for, and brings it to a world that satisfies the hard clauses.
import { walkSat } from '../../search/walksat.js';
import { describePosition, InputError } from '../../support/errors.js';
import type { Random } from '../../support/random.js';
import { listed } from '../../support/wording.js';
import { LARGEST_ENUMERATION } from '../constants.js';
import { ground, type GroundNetwork, TooManyGroundings } from '../counting/grounder.js';
import { clauseWeights, type Mln } from '../language/mln.js';
import { componentsOf } from './components.js';
import { CountingState } from './counting-state.js';
import { Worlds } from './enumeration.js';
import { GroundState } from './ground-state.js';
import { type Plan, tooWide } from './planner.js';
import type { ProgramState } from './program-state.js';

/** All that a thread needs to build a state of its own. */
export interface Compiled {
  mln: Mln;
  network?: GroundNetwork;
  iBound?: number;
}

export function compile(mln: Mln, { engine, iBound }: Plan, maxBytes: number): Compiled {
  try {
    return { mln, iBound, network: engine === 'ground' ? ground(mln, maxBytes) : undefined };
  } catch (error) {
    throw error instanceof TooManyGroundings
      ? tooWide(mln, error.clause, 'its groundings outgrew the estimate')
      : error;
  }
}

/** `start` gives each atom's first value, by its id. */
export function stateOf({ mln, network, iBound }: Compiled, start?: (id: number) => boolean): ProgramState {
  if (!network) return new CountingState(mln, iBound, start);
  const state = new GroundState(mln, network);
  if (start) state.ids.forEach((id, atom) => start(id) && state.flip(atom));
  return state;
}

/** Moves to a world with no hard violation that a flip could repair, or throws an error that names the formulas at odds. */
export function satisfyHard(state: ProgramState, random: Random, weights = clauseWeights(state.mln)): void {
  if (state.hardViolations === 0) return;
  state.reweigh(weights.map((weight) => (weight === Infinity ? weight : 0)));
  walkSat(state, { flips: Math.min(1e7, 20_000 + 20 * state.repairable), work: 1e8, noise: 0.3, restarts: 0 }, random);
  const culprits = new Set<number>();
  let isProven = false;
  if (state instanceof GroundState && state.repairable > 0) {
    const { starts, literals, origins } = state.network;
    const brokenAtoms = (): Set<number> =>
      new Set(Array.from(state.repairableHard, (clause) => literals[starts[clause]] >> 1));
    const parts = componentsOf(state, (clause) => state.hardness[clause] > 0).sort((a, b) => a.length - b.length);
    const before = brokenAtoms();
    for (const atoms of parts.filter((own) => own.some((atom) => before.has(atom)))) {
      isProven = atoms.length <= LARGEST_ENUMERATION;
      const worlds = isProven ? new Worlds(state, atoms) : undefined;
      worlds?.moveTo(worlds.best);
      const [members, after] = [new Set(atoms), brokenAtoms()];
      if (!atoms.some((atom) => after.has(atom))) continue;
      for (let at = 0; at < origins.length; at += 3)
        if (members.has(literals[starts[origins[at]]] >> 1)) culprits.add(origins[at + 1]);
      break;
    }
  } else if (state.repairable > 0) state.falseCounts().forEach((count, clause) => count > 0 && culprits.add(clause));
  state.reweigh(weights);
  if (culprits.size === 0) return;
  const problem = isProven
    ? 'the hard formulas cannot all hold'
    : 'no world was found in which the hard formulas all hold';
  throw hardError(state.mln, [...culprits], problem);
}

export function hardError({ clauses, features, file }: Mln, culprits: number[], problem: string): InputError {
  const hard = culprits.map((clause) => features[clauses[clause].feature]).filter(({ weight }) => weight === Infinity);
  const names = [...new Set(hard.map(({ label, line }) => `${describePosition({ line })}${label}`))];
  return new InputError(`${problem}: ${listed(names)}`, 'Correct one of them or the evidence, or give one a weight.', {
    file,
  });
}
