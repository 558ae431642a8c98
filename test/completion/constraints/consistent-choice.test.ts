import { expect, it } from 'vitest';
import { chooseConsistent } from '../../../src/completion/constraints/consistent-choice.js';
import { EQUALS } from '../../../src/rules/clause.js';
import { walkSat } from '../../../src/search/walksat.js';
import {
  allAtoms,
  forSeeds,
  graphOf,
  randomClause,
  randomGraph,
  range,
  tuples,
  violated,
} from '../../helpers/random-programs.js';

function choose(evidence, hard, candidates, probabilities, random) {
  const problem = {
    evidence,
    falseFacts: graphOf([], evidence.entityCount, evidence.relationCount),
    hard,
    soft: [],
    candidates,
    probabilities: Float64Array.from(probabilities),
    threshold: 0.5,
    maxBytes: Infinity,
  };
  const chosen = chooseConsistent(problem, (state) =>
    walkSat(state, { flips: 3000, work: Infinity, noise: 0.1, restarts: 0 }, random),
  );
  return new Set(chosen.map(({ fact }) => String(fact)));
}

it('never lets a new fact take part in a broken hard clause', () => {
  let added = 0;
  forSeeds(100, (random) => {
    const { graph } = randomGraph(random, 4, 2, 0.15);
    const hard = range(2).map(() => randomClause(random, 4, 2, 1));
    const candidates = allAtoms(4, 2).filter((atom) => !graph.has(...atom) && random.next() < 0.4);
    const chosen = choose(
      graph,
      hard,
      candidates,
      candidates.map(() => random.next()),
      random,
    );
    for (const clause of hard) {
      // Whatever is broken afterwards was broken by the evidence alone.
      const brokenIn = (isTrue) => violated(clause, 4, isTrue).map(String);
      const before = brokenIn((...atom) => graph.has(...atom));
      expect(
        brokenIn((...atom) => graph.has(...atom) || chosen.has(String(atom))).filter(
          (slots) => !before.includes(slots),
        ),
      ).toEqual([]);
    }
    added += chosen.size;
  });
  expect(added).toBeGreaterThan(200);
});

it('gives up the likeliest fact where the two that it blocks are worth more', () => {
  const atom = (head, tail, relation = 0) => ({ relation, head, tail });
  const hard = [
    [atom(0, 1), atom(0, 2)],
    [atom(1, 0), atom(2, 0)],
  ].map((body) => ({
    body,
    head: [atom(1, 2, EQUALS)],
    variableCount: 3,
    constants: [],
    distinct: false,
    weight: Infinity,
  }));
  const candidates = allAtoms(2, 1);
  forSeeds(30, (random) => {
    const odds = candidates.map(() => 3 * random.next());
    const chosen = choose(
      graphOf([], 2, 1),
      hard,
      candidates,
      odds.map((x) => 1 / (1 + Math.exp(-x))),
      random,
    );
    const worth = (isIn) => candidates.reduce((sum, fact, i) => sum + (isIn(fact) ? odds[i] : 0), 0);
    const matchings = tuples(2, 2).filter((tails) => new Set(tails).size === 2);
    expect(worth((fact) => chosen.has(String(fact)))).toBeCloseTo(
      Math.max(...matchings.map((tails) => worth(([head, , tail]) => tails[head] === tail))),
      6,
    );
  });
});
