import { expect, it } from 'vitest';
import { World } from '../../../src/graph/world.js';
import { BodySize } from '../../../src/rules/mining/body-size.js';
import { CHAIN, forSeeds, graphOf, range } from '../../helpers/random-programs.js';

it('at a hub, mining counts a body as a set of pairs does', () => {
  forSeeds(3, (random) => {
    const entities = 25_000;
    const ends = range(6).map((middle) => range(entities).filter(() => random.next() < (middle < 3 ? 0.5 : 0.01)));
    const middles = range(20).map(() => range(6).filter(() => random.next() < 0.4));
    const facts = [
      middles.flatMap((own, x) => own.map((a) => [x, 1, a])),
      ends.flatMap((own, a) => own.map((y) => [a, 2, y])),
    ].flat();
    const expected = middles.reduce((sum, own) => sum + new Set(own.flatMap((a) => ends[a])).size, 0);
    expect(new BodySize(new World(graphOf(facts, entities, 3))).count(CHAIN, 0)).toBe(expected);
  });
});
