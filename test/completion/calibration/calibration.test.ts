import { expect, it } from 'vitest';
import { calibrationLoss, fitUnlabelled } from '../../../src/completion/calibration/calibration-fit.js';
import {
  calibrationOf,
  ceilingsOf,
  OWN_FEATURES,
  PAIR_FEATURES,
  probabilityOf,
} from '../../../src/completion/calibration/calibration.js';
import { classification } from '../../../src/evaluation/classification.js';
import { minimise } from '../../../src/optimize/lbfgs.js';
import { Random } from '../../../src/support/random.js';
import { graphOf, range } from '../../helpers/random-programs.js';

const viewsOf = (lifts) => Float64Array.from(lifts.flatMap((lift) => [0, -1, lift, 0, 1, 0, -1, lift, 0, 1]));
const sigmoid = (x) => 1 / (1 + Math.exp(-x));

/** Facts are true with probability σ(lift), and a true one is recorded with probability 0.8. */
function sampleOf(count, random) {
  const [recorded, absent] = [[], []];
  for (const lift of range(count).map(() => 24 * random.next() - 12))
    (random.next() < 0.8 * sigmoid(lift) ? recorded : absent).push(lift);
  return {
    relation: 0,
    positives: recorded.length,
    views: viewsOf([...recorded, ...absent]),
    weights: new Float64Array(count).fill(1),
  };
}

it('finds the completeness and the probabilities that made the data', () => {
  const sample = sampleOf(20_000, new Random(1));
  const calibration = fitUnlabelled([sample], 1, sample.positives);
  expect(calibration.completeness).toBeCloseTo(0.8, 1);
  for (const lift of [-3, 1, 2, 7]) {
    const truth = (0.2 * sigmoid(lift)) / (1 - 0.8 * sigmoid(lift));
    expect(Math.abs(probabilityOf(viewsOf([lift]), 0, calibrationOf(calibration, 0)) - truth)).toBeLessThan(0.05);
  }
});

it.each([undefined, 1])('has the gradient of finite differences with the completeness stated as %s', (stated) => {
  const random = new Random(2);
  const loss = calibrationLoss([sampleOf(50, random)], stated);
  const point = Float64Array.from(range(PAIR_FEATURES + OWN_FEATURES + 2), () => random.next() - 0.5);
  const [gradient, unused] = [point.slice(), point.slice()];
  loss(point, gradient);
  point.forEach((x, i) =>
    expect(gradient[i]).toBeCloseTo(
      (loss(point.with(i, x + 1e-5), unused) - loss(point.with(i, x - 1e-5), unused)) / 2e-5,
      4,
    ),
  );
});

it("minimises Rosenbrock's function", () => {
  const point = Float64Array.of(-1.2, 1);
  const rosenbrock = ([x, y], gradient) => {
    gradient.set([-2 * (1 - x) - 400 * x * (y - x * x), 200 * (y - x * x)]);
    return (1 - x) ** 2 + 100 * (y - x * x) ** 2;
  };
  minimise(rosenbrock, point, { iterations: 2000, tolerance: 0 });
  expect([...point]).toEqual([expect.closeTo(1, 5), expect.closeTo(1, 5)]);
});

it('measures a classifier', () => {
  expect(classification([0.95, 0.95, 0.25], [0.95, 0.25])).toMatchObject({
    accuracy: 0.6,
    f1: 2 / 3,
    calibrationError: expect.closeTo((0.85 + 0.5) / 5),
  });
});

it('gives little to a second answer where hardly any entity has one, and to a fact that no rule reaches', () => {
  const graph = graphOf(
    range(1999).map((i) => [i, 0, i % 3]),
    1999,
    1,
  );
  const scale = { weights: range(17).map((i) => (i === 0 ? 9 : 0)), factor: 1, ceilings: ceilingsOf(graph, 0) };
  const probability = (confidence, tails, heads) =>
    probabilityOf(Float64Array.of(0, 0, 0, confidence, tails, 0, 0, 0, 0, heads), 0, scale);
  expect([probability(0.5, 0, 600), probability(0.5, 1, 600), probability(0, 0, 600)]).toEqual([0.999, 0.1, 0.25]);
});
