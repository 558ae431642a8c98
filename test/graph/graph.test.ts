import { expect, it } from 'vitest';
import { Dictionary } from '../../src/graph/dictionary.js';
import { backward, forward } from '../../src/graph/direction.js';
import { withRelationCount } from '../../src/graph/graph-index.js';
import { splitGraph } from '../../src/graph/split.js';
import { typeRelationOf } from '../../src/graph/type-relation.js';
import { Vocabulary } from '../../src/graph/vocabulary.js';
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

it('joins two graphs, or changes the count of relations, with the index that sorting would give', () => {
  forSeeds(30, (random) => {
    const relations = random.pick([3, 16, 17, 70]);
    const { facts } = randomGraph(random, 12, relations, random.next() ** 3);
    const isOwn = range(relations).map(() => random.next() < 0.6);
    const own = facts.filter(([head, relation, tail]) => isOwn[relation] && Math.max(head, tail) < 9);
    const other = facts.filter(([, relation]) => !isOwn[relation]);
    expect(graphOf(own, 9, relations).joined(graphOf(other, 12, relations)).index).toEqual({
      ...graphOf([...own, ...other], 12, relations).index,
      candidates: Int32Array.of(9),
    });
    const [fewer, more] = [relations, relations + 1].map((count) => graphOf(facts, 12, count).index);
    const masksDiffer = relations === 16;
    expect(withRelationCount(fewer, relations + 1)).toEqual(masksDiffer ? undefined : more);
    expect(withRelationCount(more, relations)).toEqual(masksDiffer ? undefined : fewer);
  });
});

it('takes for the type the relation with the fewest classes, among those that nearly every entity has', () => {
  const names = new Vocabulary();
  for (const name of ['worksAt', 'isA', 'sex']) names.relations.intern(name);
  const facts = range(1000).flatMap((i) => [
    [i, 0, 1000 + (i % 50)],
    ...(i > 4 ? [[i, 1, 1050 + (i % 3)]] : []),
    ...(i > 99 ? [[i, 2, 1053 + (i % 2)]] : []),
  ]);
  expect(typeRelationOf(graphOf(facts, 1055, 3), names)).toBe(1);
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
