import { expect, it } from 'vitest';
import { ClosedRuleMiner } from '../../../src/rules/mining/closed-rules.js';
import { forSeeds, groundings, holds, randomGraph, range, tuples } from '../../helpers/random-programs.js';

const ENTITIES = 5;
const SETTINGS = {
  maxAtoms: 3,
  minHeadCoverage: 0,
  minSupport: 2,
  minPcaConfidence: 0.3,
  minConfidence: 0,
  constants: false,
  skyline: false,
};

function naiveMeasures(clause, facts) {
  const isTrue = (...atom) => facts.some((fact) => String(fact) === String(atom));
  const [{ relation, head, tail }] = clause.head;
  const yielded = groundings(clause, ENTITIES).filter((slots) =>
    clause.body.every((atom) => holds(atom, slots, isTrue)),
  );
  const pairs = [
    ...new Map(yielded.map((slots) => [`${slots[head]} ${slots[tail]}`, [slots[head], slots[tail]]])).values(),
  ];
  const [heads, tails] = [0, 2].map((side) => new Set(facts.filter((f) => f[1] === relation).map((f) => f[side])));
  const fromHead = tail >= clause.variableCount || (head < clause.variableCount && heads.size >= tails.size);
  return {
    support: pairs.filter(([a, b]) => isTrue(a, relation, b)).length,
    bodySize: pairs.length,
    pcaBodySize: pairs.filter(([a, b]) => (fromHead ? heads.has(a) : tails.has(b))).length,
  };
}

const keyOf = ({ body }) =>
  body
    .map(({ relation, head, tail }) => `${relation}(${head},${tail})`)
    .sort()
    .join();

it('finds exactly the closed rules of up to three atoms that enumeration finds', () => {
  forSeeds(15, (random) => {
    const { graph, facts } = randomGraph(random, ENTITIES, 2, 0.3);
    const atoms = range(2).flatMap((relation) =>
      tuples(3, 2)
        .filter(([a, b]) => a !== b)
        .map(([head, tail]) => ({ relation, head, tail })),
    );
    const head = atoms.shift();
    const bodies = atoms.flatMap((atom, i) => [[atom], ...atoms.slice(0, i).map((other) => [atom, other])]);
    const expected = bodies.filter((body) => {
      const uses = range(3).map(
        (slot) => [head, ...body].filter((atom) => atom.head === slot || atom.tail === slot).length,
      );
      if (uses.includes(1)) return false;
      const { support, pcaBodySize } = naiveMeasures({ head: [head], body, variableCount: 3, constants: [] }, facts);
      return support >= 2 && support / pcaBodySize >= 0.3;
    });
    const mined = new ClosedRuleMiner(graph, SETTINGS).mine(0);
    expect(mined.map(({ clause }) => keyOf(clause)).sort()).toEqual(expected.map((body) => keyOf({ body })).sort());
  });
});

it.each([{}, { maxAtoms: 4 }, { constants: true }])('counts as enumeration does, with %o', (settings) => {
  let checked = 0;
  forSeeds(4, (random) => {
    const { graph, facts } = randomGraph(random, ENTITIES, 2, 0.3);
    for (const { clause, measures } of random
      .shuffle(new ClosedRuleMiner(graph, { ...SETTINGS, ...settings }).mine(0))
      .slice(0, 40)) {
      expect(measures).toMatchObject(naiveMeasures(clause, facts));
      checked++;
    }
  });
  expect(checked).toBeGreaterThan(10);
});

it('with skyline, drops just the rules that are no better than a shorter one within them', () => {
  forSeeds(15, (random) => {
    const { graph } = randomGraph(random, ENTITIES, 2, 0.5);
    const all = new ClosedRuleMiner(graph, SETTINGS).mine(0);
    const isBeaten = ({ clause, measures }) =>
      clause.body.length === 2 &&
      all.some(
        (other) =>
          clause.body.some((atom) => keyOf({ body: [atom] }) === keyOf(other.clause)) &&
          other.measures.pcaConfidence >= measures.pcaConfidence,
      );
    expect(new ClosedRuleMiner(graph, { ...SETTINGS, skyline: true }).mine(0)).toEqual(
      all.filter((rule) => !isBeaten(rule)),
    );
  });
});
