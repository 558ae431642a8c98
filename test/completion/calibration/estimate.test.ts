import { expect, it } from 'vitest';
import { binsOf } from '../../../src/completion/calibration/counts.js';
import { estimateRates } from '../../../src/completion/calibration/missing-rate.js';
import { complete, load } from '../../../src/index.js';
import { Random } from '../../../src/support/random.js';
import { lineOf } from '../../helpers/environment.js';
import { range } from '../../helpers/random-programs.js';

const fact = (head, relation, tail) => ({ head, relation, tail });
const PERCENTAGES = [0, 2, 10, 30];

/** For each percentage, a relation that lacks so many of the thousand facts that `make` gives it. */
async function estimated(seed, make, errorAt30 = 0.25) {
  const random = new Random(seed);
  const facts = PERCENTAGES.flatMap((percent) => {
    const { evidence, concluded } = make(percent, random);
    return [...evidence, ...random.shuffle(concluded).slice(10 * percent)];
  });
  const { relations } = await complete(await load(facts), { seed });
  const of = (percent) => relations.find(({ relation }) => relation === `target${percent}`);
  for (const percent of PERCENTAGES.slice(1))
    expect(Math.abs(of(percent).missing / (10 * percent) - 1), `${percent}%`).toBeLessThanOrEqual(
      percent === 30 ? errorAt30 : 0.25,
    );
  expect(relations.filter(({ relation, offered }) => offered > 0 && !/^target[1-9]/.test(relation))).toEqual([]);
}

it.each([1, 2])('estimates within a quarter what a relation with one answer lacks (seed %i)', (seed) =>
  estimated(seed, (n, random) => {
    const teams = range(1000).map(() => random.below(50));
    return {
      evidence: [
        ...teams.map((team, i) => fact(`person${i}`, `team${n}`, `team${n}-${team}`)),
        ...range(50).map((team) => fact(`team${n}-${team}`, `base${n}`, `town${n}-${team % 17}`)),
      ],
      concluded: teams.map((team, i) => fact(`person${i}`, `target${n}`, `town${n}-${team % 17}`)),
    };
  }),
);

// So many missing rivals lower every answer's chance, and the estimate with it.
it.each([1, 2])(
  'estimates what an inverse with many answers lacks, within a quarter or at thirty percent a third (seed %i)',
  (seed) =>
    estimated(
      seed,
      (n, random) => {
        const pairs = [...random.permutation(300 * 300).subarray(0, 1000)].map((pair) => [
          `a${pair % 300}`,
          `b${Math.floor(pair / 300)}`,
        ]);
        return {
          evidence: pairs.map(([a, b]) => fact(a, `cites${n}`, b)),
          concluded: pairs.map(([a, b]) => fact(b, `target${n}`, a)),
        };
      },
      1 / 3,
    ),
);

it('does not doubt each of a hundred small relations with plain gaps alone', async () => {
  const [random, facts, missing] = [new Random(1), [], []];
  for (const i of range(100 * 25)) {
    const [pair, a, b] = [i % 100, `e${random.below(1000)}`, `e${random.below(1000)}`];
    facts.push(fact(a, `r${pair}`, b));
    (random.next() < 0.1 ? missing : facts).push(fact(b, `s${pair}`, a));
  }
  const offered = (await complete(await load(facts))).facts.map(lineOf);
  const right = missing.filter((own) => offered.includes(lineOf(own))).length;
  expect(right).toBeGreaterThanOrEqual((2 / 3) * missing.length);
  expect(right).toBeGreaterThanOrEqual(0.95 * offered.length);
});

it('is not misled by a bin that the heavy rows of a sample happened to miss', () => {
  const rows = (count, level, weight, isRecorded) => range(count).map(() => ({ level, weight, isRecorded }));
  const sure = [2, 3, 4].flatMap((level) => [...rows(45, level, 450, true), ...rows(22, level, 100, false)]);
  const further = binsOf(
    [...sure, ...[-1, 0].flatMap((level) => [...rows(3, level, 450, true), ...rows(1, level, 3, false)])],
    1,
  );
  const [{ strata }] = estimateRates([{ first: [], only: [], onlyShare: 0, further, bounds: [] }]);
  expect(strata[1].missingPerRecorded / (2200 / 20_250)).toBeGreaterThan(0.6);
});
