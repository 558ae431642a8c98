import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { SlotModel, SLOTS } from '../../src/graph/slot-model.js';
import { gaps, load } from '../../src/index.js';
import { fixture, folderOf, lacunaJson } from '../helpers/environment.js';
import { forSeeds, graphOf, randomGraph, range } from '../helpers/random-programs.js';

it('counts like entities as a pass over all of them does', () => {
  forSeeds(40, (random) => {
    const { graph } = randomGraph(random, 12, 3, 0.03);
    const slots = new SlotModel(graph, 0);
    const entities = range(12).filter((entity) => graph.degree(entity) > 0);
    for (const directed of range(6)) {
      const typesOf = (entity) => (directed === 0 ? '' : String(graph.neighbours(entity, 0)));
      const othersOf = (entity) =>
        String(range(6).filter((role) => role > 0 && role !== directed && graph.fanOut(entity, role) > 0));
      const countsOf = (some) =>
        range(9).map((answers) => some.filter((entity) => graph.fanOut(entity, directed) === answers).length);
      for (const entity of entities) {
        const ladder = slots.ladderOf(entity, directed).map((counts) => [...counts]);
        const kin = entities.filter((other) => typesOf(other) === typesOf(entity));
        expect(ladder[0]).toEqual(countsOf(entities));
        if (typesOf(entity)) expect(ladder[1]).toEqual(countsOf(kin));
        expect(ladder[2]).toEqual(
          othersOf(entity) ? countsOf(kin.filter((other) => othersOf(other) === othersOf(entity))) : undefined,
        );
      }
    }
  });
});

it('counts a relation once, however many kinds of entity there are', () => {
  // Each entity has a type of its own, and more ladders are made than are kept.
  const count = SLOTS.keptLadders + 10;
  const graph = graphOf(
    range(count).flatMap((i) => [
      [i, 0, i],
      [i, 1, (i + 1) % count],
    ]),
    count,
    2,
  );
  const slots = new SlotModel(graph, 0);
  const passes = vi.spyOn(graph, 'groupsOf');
  for (const entity of range(count)) {
    slots.ladderOf(entity, 2 + (entity % 2));
    if (passes.mock.calls.length > 2) break;
  }
  expect(passes.mock.calls).toEqual([[2], [3]]);
});

it('lists the employees with no lead, and no contractor', () => {
  const out = join(folderOf(), 'gaps.tsv');
  lacunaJson('gaps', fixture('completion/kind.ttl'), '--relation', ':reportsTo', '--out', out);
  const [header, ...rows] = readFileSync(out, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));
  const missing = readFileSync(fixture('completion/missing.tsv'), 'utf8')
    .split('\n')
    .filter((line) => line.startsWith('kind'))
    .map((line) => /person\d+/.exec(line)[0]);
  expect(header).toEqual(['entity', 'relation', 'side', 'probability', 'reason']);
  expect(
    rows
      .filter((row) => row[2] === 'tail')
      .map(([entity]) => /person\d+/.exec(entity)[0])
      .sort(),
  ).toEqual(missing.sort());
});

it('lists a child with one parent, where the others have two', async () => {
  const found = gaps(await load(fixture('completion/third-parent.ttl')), { relation: [':parent'] }).filter(
    ({ side }) => side === 'tail',
  );
  expect(found.map(({ reason }) => /2 times, and it only once/.test(reason))).toEqual(Array(16).fill(true));
});
