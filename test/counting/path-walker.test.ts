import { expect, it } from 'vitest';
import { PathTrie } from '../../src/counting/path-trie.js';
import { PathWalker } from '../../src/counting/path-walker.js';
import { World } from '../../src/graph/world.js';
import { clauseOfPath, pathOfClause } from '../../src/logic/paths.js';
import { forSeeds, groundings, holds, randomGraph, range } from '../helpers/random-programs.js';

const ENTITIES = 6;

it('counts the groundings of every path as enumeration does, with distinct entities and an edge hidden', () => {
  forSeeds(40, (random) => {
    const { graph } = randomGraph(random, ENTITIES, 2, 0.45);
    const paths = range(12).map(() => range(1 + random.below(4)).map(() => random.below(4)));
    const trie = new PathTrie();
    paths.forEach((path, i) => trie.add(path, i));
    const world = new World(graph);
    const source = random.below(ENTITIES);
    world.hide(source, random.below(4), random.below(ENTITIES));
    const counts = paths.map(() => range(ENTITIES).fill(0));
    new PathWalker(world).walk(trie, source, (path, reach) =>
      range(reach.size).forEach((i) => (counts[path][reach.entities[i]] = reach.counts[i])),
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
