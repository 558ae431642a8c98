import { expect, it } from 'vitest';
import { lowerCrowded } from '../../../src/completion/calibration/crowding.js';
import { SlotState } from '../../../src/completion/calibration/evidence.js';
import { FactList } from '../../../src/graph/fact-list.js';
import { complete, learn, load } from '../../../src/index.js';
import { fileOf } from '../../helpers/environment.js';
import { range } from '../../helpers/random-programs.js';

it('lowers a crowd that outnumbers what is missing, but not the surer few, an empty slot or another relation', () => {
  const rows = [
    ...range(1000).map((i) => [i, 0, 0.6]),
    ...range(10).map((i) => [1000 + i, 0, 0.95]),
    ...range(500).map((i) => [2000 + i, 0, 0.6]),
    ...range(30).map((i) => [i, 1, 0.6]),
  ];
  const candidates = new FactList(Int32Array.from(rows.flatMap(([head, relation]) => [head, relation, 0])));
  const probabilities = Float64Array.from(rows, (row) => row[2]);
  const stateOf = (_side, entity) => (entity >= 2000 ? SlotState.Empty : SlotState.Full);
  lowerCrowded(candidates, probabilities, () => ({ slots: { stateOf, highest: [], mostMissing: 40 } }));
  expect([...probabilities]).toEqual(rows.map((row, i) => (i < 1000 ? 100 / 1010 : row[2])));
});

it('offers no crowd of facts that rehearsal failed to count', async () => {
  // Everybody knows a neighbour, who knows them back in half of the cases.
  const lines = range(1200).flatMap((i) => [
    `p${i}\tknows\tp${(i + 7) % 1200}`,
    ...(i % 2 === 0 ? [`p${(i + 7) % 1200}\tknows\tp${i}`] : []),
  ]);
  const graph = await load(fileOf('people.tsv', lines.join('\n')));
  const model = await learn(graph, { effort: 'quick', threads: 1 });
  const offeredIf = async (lacking) => {
    const [own] = model.calibration.relations;
    Object.assign(own, { lacking: own.lacking.map(() => lacking), ratios: own.ratios.map(() => 0.9 / lacking) });
    return (await complete(graph, { model, learnedConstraints: false, threads: 1 })).facts.length;
  };
  expect(await offeredIf(0.4)).toBeGreaterThan(300);
  expect(await offeredIf(0.01)).toBe(0);
});
