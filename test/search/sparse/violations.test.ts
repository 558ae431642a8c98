import { expect, it } from 'vitest';
import { World } from '../../../src/graph/world.js';
import { Violations } from '../../../src/search/sparse/violations.js';
import { CHAIN, forSeeds, graphOf, randomClause, range, slotAtom, violated } from '../../helpers/random-programs.js';

it('at a hub, a join counts as enumeration does', () => {
  const entities = 80;
  forSeeds(60, (random) => {
    const near = () => random.below(4);
    const spokes = range(entities).flatMap((i) =>
      [
        [0, 1, i],
        [i, 0, 1],
        [2, 0, i],
      ].filter(() => random.next() < 0.9),
    );
    const facts = [...spokes, ...range(20).map(() => [near(), random.below(2), near()])];
    const world = new World(graphOf(facts, entities, 2));
    const [head, relation, tail] = [near(), random.below(2), near()];
    if (!world.isTrue(tail, relation, head)) world.overlay.flip(world.overlay.atom(tail, relation, head));
    const clause = { ...randomClause(random, entities, 2), variableCount: 2, constants: [near()] };
    clause.body = range(3).map(() => slotAtom(random.below(2), random.below(3), random.below(3)));
    clause.head = [slotAtom(random.below(2), random.below(3), random.below(3))];
    expect(new Violations(world, [clause]).all(0)).toBe(
      violated(clause, entities, (...fact) => world.isTrue(...fact)).length,
    );
  });
});

it('at a hub, a join goes by the narrow side, though the averages favour the other', () => {
  const facts = [
    ...range(50_000).flatMap((i) => [
      [0, 1, i],
      [i + 1, 1, i],
    ]),
    ...range(30).map((i) => [i, 2, 7]),
  ];
  const violations = new Violations(new World(graphOf(facts, 50_001, 3)), [CHAIN]);
  let found;
  violations.around(0, 0, 7, false, (_clause, count) => (found = count));
  expect([found, violations.meter.rows]).toEqual([30, 31]);
});
