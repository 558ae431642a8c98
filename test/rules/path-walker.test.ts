import { expect, it } from 'vitest';
import { World } from '../../src/graph/world.js';
import { PathTrie } from '../../src/rules/path-trie.js';
import { PathWalker } from '../../src/rules/path-walker.js';
import { clauseOfPath, pathOfClause } from '../../src/rules/paths.js';
import { forSeeds, graphOf, groundings, holds, randomGraph, range } from '../helpers/random-programs.js';

const ENTITIES = 6;

it('counts the groundings of every path as enumeration does, with distinct entities and an edge hidden', () => {
  forSeeds(40, (random) => {
    const { graph: small, facts } = randomGraph(random, ENTITIES, 2, 0.45);
    // Entities that are 32 apart have the same sign, and among 40 relations, neighbours have the same role bit.
    const gap = random.pick([1, 16]);
    const graph = graphOf(
      facts.map(([a, r, b]) => [gap * a, r, gap * b]),
      gap * ENTITIES,
      random.pick([2, 40]),
    );
    const paths = range(12).map(() => range(1 + random.below(4)).map(() => random.below(4)));
    const trie = new PathTrie();
    paths.forEach((path, i) => trie.add(path, i));
    const [world, spaced] = [new World(small), new World(graph)];
    const source = random.below(ENTITIES);
    const [step, hidden] = [random.below(4), random.below(ENTITIES)];
    world.hide(source, step, hidden);
    spaced.hide(gap * source, step, gap * hidden);
    const counts = paths.map(() => range(ENTITIES).fill(0));
    new PathWalker(spaced).walk(trie, gap * source, (path, reach) =>
      range(reach.size).forEach((i) => (counts[path][reach.entities[i] / gap] = reach.counts[i])),
    );
    paths.forEach((path, i) => {
      const clause = clauseOfPath(path, 0);
      const found = groundings(clause, ENTITIES).filter(
        (slots) =>
          slots[0] === source && clause.body.every((atom) => holds(atom, slots, (...fact) => world.isTrue(...fact))),
      );
      expect(counts[i]).toEqual(
        range(ENTITIES).map((target) => found.filter((slots) => slots.at(-1) === target).length),
      );
      for (const directed of [0, 1]) expect(pathOfClause(clauseOfPath(path, directed), directed)).toEqual(path);
    });
  });
});
