import { expect, it } from 'vitest';
import { binRows } from '../../src/optimize/binning.js';
import { bestTreeCount, boost, listLoss } from '../../src/optimize/boosting.js';
import { solveRidges } from '../../src/optimize/cholesky.js';
import { fitLogistic } from '../../src/optimize/logistic.js';
import { TreeGrower } from '../../src/optimize/tree-grower.js';
import { ForestScorer, isSound } from '../../src/optimize/trees.js';
import { Random } from '../../src/support/random.js';
import { forSeeds, range } from '../helpers/random-programs.js';

const WIDTH = 4;
const SHAPE = { leaves: 5, depth: 3, l2: 1, rate: 0.5 };
const SETTINGS = { ...SHAPE, trees: 30, featureShare: 1, temper: 0.15, smallGradient: 0.1, patience: 10 };
const rowsOf = (random, count) => Float32Array.from(range(count * WIDTH), () => random.below(9) - 4);

/** Grows the same tree by trying every split of every leaf on the rows themselves. Returns each row's value. */
function naiveValues(rows, derivatives, count) {
  const sum = (some, which) => some.reduce((all, row) => all + derivatives[2 * row + which], 0);
  const worth = (some) => sum(some, 0) ** 2 / (sum(some, 1) + SHAPE.l2);
  let leaves = [{ some: range(count), depth: 0 }];
  while (leaves.length < SHAPE.leaves) {
    const splits = leaves
      .filter(({ depth }) => depth < SHAPE.depth)
      .flatMap((leaf) =>
        range(WIDTH * 9).map((i) => {
          const sides = [true, false].map((isLeft) =>
            leaf.some.filter((row) => rows[row * WIDTH + (i % WIDTH)] <= Math.floor(i / WIDTH) - 4 === isLeft),
          );
          return { leaf, sides, gain: worth(sides[0]) + worth(sides[1]) - worth(leaf.some) };
        }),
      );
    const best = splits.reduce((a, b) => (b.gain > a.gain ? b : a));
    if (best.gain < 1e-8) break;
    leaves = [
      ...leaves.filter((leaf) => leaf !== best.leaf),
      ...best.sides.map((some) => ({ some, depth: best.leaf.depth + 1 })),
    ];
  }
  return range(count)
    .map((row) => leaves.find(({ some }) => some.includes(row)).some)
    .map((some) => (-SHAPE.rate * sum(some, 0)) / (sum(some, 1) + SHAPE.l2));
}

it('grows and applies a tree as a search over the raw rows does, and credits its whole value', () => {
  forSeeds(25, (random) => {
    const rows = rowsOf(random, 61);
    const derivatives = Float32Array.from(range(122), (i) => (i % 2 ? random.next() : random.next() - 0.5));
    const binned = binRows([rows.subarray(0, 40), rows.subarray(40)], WIDTH);
    const grower = new TreeGrower(binned, SHAPE);
    grower.rows.set(range(61));
    grower.derivatives.set(derivatives);
    const tree = grower.grow(61, Int32Array.from(range(WIDTH)));
    const forest = {
      ...tree,
      roots: [0],
      thresholds: tree.features.map((feature, node) => binned.edges[feature]?.[tree.thresholds[node]] ?? 0),
    };
    const [scorer, credits] = [new ForestScorer(forest, WIDTH), new Float64Array(WIDTH)];
    const expected = naiveValues(rows, derivatives, 61);
    for (const scores of [scorer.score(rows), grower.scores])
      expect([...scores]).toEqual(expected.map((value) => expect.closeTo(value, 6)));
    expect(scorer.attribute(rows.subarray(0, WIDTH), credits) + credits.reduce((a, b) => a + b)).toBeCloseTo(
      expected[0],
      6,
    );
    expect([isSound(forest, WIDTH), isSound({ ...forest, jumps: forest.jumps.map(() => 0) }, WIDTH)]).toEqual([
      true,
      false,
    ]);
  });
});

/** Lists of five rows, of which the first is right. With a signal, its first feature is higher. */
function listsOf(random, count, signal) {
  const rows = rowsOf(random, 5 * count).map((value, i) => value + (i % (5 * WIDTH) === 0 ? signal : 0));
  const each = (value) => range(count).map(value);
  const offsets = Float32Array.from(range(5 * count), () => random.next() / 10);
  return {
    ...binRows([rows], WIDTH),
    offsets,
    weights: offsets.map(() => 1),
    ends: each((i) => 5 * i + 5),
    rights: each(() => 1),
    missed: each(() => 0),
    remainders: each(() => -3),
  };
}

it('has the derivatives of its loss', () => {
  const random = new Random(1);
  const lists = { ...listsOf(random, 1, 0), rights: [2], missed: [1], weights: [1, 1, 1, 3, 2] };
  const [scores, derivatives] = [Float64Array.from(range(5), () => random.next()), new Float64Array(10)];
  const at = (row, shift) => listLoss(lists, 0, scores.with(row, scores[row] + shift), 0.15, new Float64Array(10));
  listLoss(lists, 0, scores, 0.15, derivatives);
  for (const row of range(5)) expect(derivatives[2 * row]).toBeCloseTo((at(row, 1e-5) - at(row, -1e-5)) / 2e-5, 6);
});

it('keeps trees where a feature tells, and none where nothing does', () => {
  forSeeds(8, (random) => {
    const countFor = (lists) =>
      bestTreeCount(
        [0, 1, 2].map((fold) => boost(lists, (list) => list % 6 === fold, SETTINGS, random)),
        2,
      );
    expect(countFor(listsOf(random, 300, 4))).toBeGreaterThan(3);
    expect(countFor(listsOf(random, 300, 0))).toBe(0);
  });
});

it('scores a forest as walking each tree does, also at its thresholds and with a tree of one leaf', () => {
  forSeeds(10, (random) => {
    const { forest } = boost(listsOf(random, 100, 2), (list) => list % 6 === 0, SETTINGS, random);
    forest.roots.push(forest.features.push(-1) - 1);
    for (const key of ['thresholds', 'jumps', 'values']) forest[key].push(1);
    const count = 1 + random.below(40);
    const rows = Float32Array.from(range(count * WIDTH), () => (random.below(17) - 8) / 2);
    const walk = (row, node) => {
      if (forest.features[node] < 0) return forest.values[node];
      const isAbove = rows[row * WIDTH + forest.features[node]] > forest.thresholds[node];
      return walk(row, node + forest.jumps[node] + Number(isAbove));
    };
    expect([...new ForestScorer(forest, WIDTH).score(rows)]).toEqual(
      range(count).map((row) => forest.roots.reduce((sum, root) => sum + walk(row, root), 0)),
    );
  });
});

it('solves a ridge regression of any size under two penalties, from the lower triangle alone', () => {
  const random = new Random(1);
  for (const size of [0, 1, 7, 70, 3]) {
    const vectors = range(size).map(() => range(5).map(() => random.next()));
    const gram = vectors.map((a) => vectors.map((b) => a.reduce((sum, own, i) => sum + own * b[i], 0)));
    const right = Float64Array.from(range(size), () => random.next());
    const lower = Float64Array.from(gram.flatMap((row, i) => row.map((own, j) => (j <= i ? own : NaN))));
    const solutions = solveRidges(lower, right, [0.5, 9]);
    [0.5, 9].forEach((penalty, lane) =>
      expect(
        gram.map((row, i) =>
          row.reduce((sum, own, j) => sum + (own + (i === j ? penalty : 0)) * solutions[2 * j + lane], 0),
        ),
      ).toEqual([...right].map((own) => expect.closeTo(own, 9))),
    );
  }
});

it('fits a logistic regression', () => {
  const groupOf = (right) => ({ rows: [1, 1], labels: [1, 0], weights: [right, 1000 - right] });
  const [a, b] = fitLogistic([groupOf(750), groupOf(200)], {
    centre: [0],
    precisions: [0.01],
    own: 1,
    ownPrecision: 0.01,
  });
  expect([a[0], b[0]]).toEqual([expect.closeTo(Math.log(3), 1), expect.closeTo(Math.log(1 / 4), 1)]);
});
