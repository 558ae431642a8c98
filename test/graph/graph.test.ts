import { expect, it } from 'vitest';
import { Dictionary } from '../../src/graph/dictionary.js';
import { backward, forward } from '../../src/graph/direction.js';
import { splitGraph } from '../../src/graph/split.js';
import { allAtoms, forSeeds, graphOf, randomGraph, range } from '../helpers/random-programs.js';

it('answers look-ups as a scan of the facts does, with repeats dropped', () => {
  forSeeds(30, (random) => {
    // Past 16 relations, several share a bit of an entity's role mask.
    const relations = random.pick([3, 16, 17, 70]);
    const { facts } = randomGraph(random, 12, relations, random.next() ** 3);
    const graph = graphOf(random.shuffle([...facts, ...facts.slice(0, 9)]), 12, relations);
    expect(graph.factCount).toBe(facts.length);
    for (const [a, relation, b] of allAtoms(12, relations)) {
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

it('numbers names as a Map does, and a fork leaves its parent as it is', () => {
  forSeeds(10, (random) => {
    const [names, map] = [new Dictionary(), new Map()];
    for (const name of range(3000).map(() => 'é'.repeat(random.below(20)) + random.below(100))) {
      expect(names.find(name)).toBe(map.get(name) ?? -1);
      expect(names.intern(name)).toBe(map.set(name, map.get(name) ?? map.size).get(name));
    }
    const fork = new Dictionary(names, 5);
    expect([names.name(9), names.name(2), 'new'].map((name) => fork.intern(name))).toEqual([5, 2, 6]);
    expect([...names]).toEqual([...map.keys()]);
  });
});

it('tells apart two names with the same hash', () => {
  const names = new Dictionary();
  expect(['costarring', 'liquid', 'costarring'].map((name) => names.intern(name))).toEqual([0, 1, 0]);
});
