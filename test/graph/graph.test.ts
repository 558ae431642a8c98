import { expect, it } from 'vitest';
import { backward, forward } from '../../src/graph/direction.js';
import { splitGraph } from '../../src/graph/split.js';
import { allAtoms, forSeeds, graphOf, randomGraph } from '../helpers/random-programs.js';

it('answers look-ups as a scan of the facts does, with repeats dropped', () => {
  forSeeds(30, (random) => {
    const { facts } = randomGraph(random, 12, 3, random.next());
    const graph = graphOf(random.shuffle([...facts, ...facts.slice(0, 9)]), 12, 3);
    expect(graph.factCount).toBe(facts.length);
    for (const [a, relation, b] of allAtoms(12, 3)) {
      const own = facts.filter((fact) => fact[1] === relation);
      expect(graph.has(a, relation, b)).toBe(own.some(([head, , tail]) => head === a && tail === b));
      if (b > 0) continue;
      expect([...graph.neighbours(a, forward(relation))]).toEqual(own.filter((f) => f[0] === a).map((f) => f[2]));
      expect([...graph.neighbours(a, backward(relation))]).toEqual(own.filter((f) => f[2] === a).map((f) => f[0]));
    }
  });
});

it('splits without losing a fact, and leaves every entity in train', () => {
  forSeeds(30, (random) => {
    const { graph, facts } = randomGraph(random, 20, 2, 0.05);
    const { train, valid, test } = splitGraph(graph, 0.2, 0.2, random);
    const listed = (list) =>
      Array.from({ length: list.size }, (_, i) => [list.head(i), list.relation(i), list.tail(i)]);
    const entities = (some) => new Set(some.flatMap(([head, , tail]) => [head, tail]));
    expect([train, valid, test].flatMap(listed).sort()).toEqual(facts.toSorted());
    expect(entities(listed(train))).toEqual(entities(facts));
    expect(test.size).toBeGreaterThan(0);
  });
});
