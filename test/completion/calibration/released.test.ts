import { expect, it } from 'vitest';
import { lowerCrowded, version1 } from '../../../src/completion/calibration/released.js';
import { SlotState } from '../../../src/graph/slot-model.js';
import { Feature, PAIR_WIDTH } from '../../../src/ranker/pair-scorer.js';
import { graphOf, range } from '../../helpers/random-programs.js';

it('lowers a crowd that outnumbers what is missing, but not the surer few, an empty slot or another relation', () => {
  const rows = [
    ...range(1000).map((i) => [i, 0, 0.6]),
    ...range(10).map((i) => [1000 + i, 0, 0.95]),
    ...range(500).map((i) => [2000 + i, 0, 0.6]),
    ...range(30).map((i) => [i, 1, 0.6]),
  ];
  const candidates = rows.map(([head, relation, prior]) => ({ fact: [head, relation, 0], prior }));
  const stateOf = (entity) => (entity >= 2000 ? SlotState.Empty : SlotState.Full);
  lowerCrowded(candidates, () => ({ lacking: [1, 0.1, 0] }), { stateOf, graph: { relationSize: () => 400 } });
  expect(candidates.map(({ prior }) => prior)).toEqual(rows.map((row, i) => (i < 1000 ? 100 / 1010 : row[2])));
});

it('gives little to a second answer where hardly any entity has one, and to a fact that no rule reaches', () => {
  const graph = graphOf(
    range(1999).map((i) => [i, 0, i % 3]),
    1999,
    1,
  );
  const calibration = version1({ weights: range(17).map((i) => (i === 0 ? 9 : 0)), factor: 1 }, 0, graph);
  const probability = (confidence, tails, heads) => {
    const features = new Float64Array(PAIR_WIDTH);
    features[Feature.Confidence] = confidence;
    features[Feature.Known] = tails;
    features[Feature.Count + Feature.Known] = heads;
    return calibration.probability(features, 0);
  };
  expect([probability(0.5, 0, 600), probability(0.5, 1, 600), probability(0, 0, 600)]).toEqual([0.999, 0.1, 0.25]);
});
