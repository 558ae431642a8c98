import { expect, it } from 'vitest';
import { ceilingsOf, probabilityOf } from '../../../src/completion/calibration/logistic-calibration.js';
import { PAIR_WIDTH, Feature } from '../../../src/ranker/pair-scorer.js';
import { graphOf, range } from '../../helpers/random-programs.js';

it('gives little to a second answer where hardly any entity has one, and to a fact that no rule reaches', () => {
  const graph = graphOf(
    range(1999).map((i) => [i, 0, i % 3]),
    1999,
    1,
  );
  const calibration = { weights: range(17).map((i) => (i === 0 ? 9 : 0)), factor: 1, ceilings: ceilingsOf(graph, 0) };
  const probability = (confidence, tails, heads) => {
    const views = new Float64Array(PAIR_WIDTH);
    views[Feature.Confidence] = confidence;
    views[Feature.Known] = tails;
    views[Feature.Count + Feature.Known] = heads;
    return probabilityOf(views, 0, calibration);
  };
  expect([probability(0.5, 0, 600), probability(0.5, 1, 600), probability(0, 0, 600)]).toEqual([0.999, 0.1, 0.25]);
});
