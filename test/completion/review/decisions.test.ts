import { beforeAll, expect, it } from 'vitest';
import { TEACHING } from '../../../src/completion/constants.js';
import { Teaching } from '../../../src/completion/review/teaching.js';
import { audit, complete, gaps, learn, load, loadDecisions, predict } from '../../../src/index.js';
import { fileOf, fixture, lineOf, listener } from '../../helpers/environment.js';

const isBadge = ({ relation }) => /badge/i.test(relation);
let dataset, model, offered;
beforeAll(async () => {
  dataset = await load(fixture('completion/plain-gaps.tsv'));
  model = await learn(dataset, { queries: 100 });
  offered = (await complete(dataset, { model, threads: 1 })).facts;
});

it("takes a spreadsheet's column of verdicts: six rejected badges sink the others, and leave the buildings", async () => {
  const rejected = offered.filter(isBadge).slice(0, 6);
  const rows = offered.map(
    (fact) => `${lineOf(fact).replaceAll('\t', ';')};0,97;${rejected.includes(fact) ? 'Reject' : ''}\r\n`,
  );
  const decisions = await loadDecisions(
    fileOf('facts.csv', `\uFEFFhead;relation;tail;probability;Verdict\r\n${rows.join('')}`),
  );
  const { facts } = await complete(dataset, { model, decisions, threads: 1 });
  const scored = (own) => own.map((fact) => `${lineOf(fact)} ${fact.probability.toFixed(3)}`).sort();
  expect(scored(facts)).toEqual(scored(offered.filter((fact) => !isBadge(fact))));
  expect(facts).toHaveLength(30);
});

it('takes an accepted fact as recorded, a rejected record as gone, and warns of a name that the graph lacks', async () => {
  const [fact] = offered;
  const [suspect] = (await audit(dataset, { model, top: 1, threads: 1 })).suspects;
  const decisions = [
    { ...fact, verdict: 'accept' },
    { ...suspect, verdict: 'reject' },
    { ...fact, head: 'Nobody', verdict: 'reject' },
  ];
  const progress = listener();
  const { facts } = await complete(dataset, { model, decisions, progress, threads: 1 });
  expect(facts.map(lineOf).filter((line) => [fact, suspect].map(lineOf).includes(line))).toEqual([]);
  expect(progress.warnings).toEqual(['"Nobody"', 'taken anew'].map((text) => expect.stringContaining(text)));
  const lacks = (options) =>
    gaps(dataset, options).some(({ entity, relation }) => entity === fact.head && relation === fact.relation);
  expect([lacks({}), lacks({ decisions })]).toEqual([true, false]);
  expect((await audit(dataset, { model, decisions, top: 1, threads: 1 })).suspects.map(lineOf)).not.toEqual([
    lineOf(suspect),
  ]);
});

it('fits the offsets at which the posterior is flat', () => {
  const verdicts = [true, false, false].map((isTrue) => ({ pattern: 0, probability: 0.8, isTrue }));
  const taught = new Teaching(verdicts).probabilityOf(verdicts[0]);
  // With one pattern, the two offsets act as one whose variance is their sum.
  const offset = Math.log(taught / (1 - taught)) - Math.log(4);
  expect(1 - 3 * taught).toBeCloseTo(offset / (TEACHING.relationVariance + TEACHING.patternVariance), 3);
});

it('answers with a relation, with all that an entity lacks, and among candidates', () => {
  const { head, relation, tail } = offered[0];
  for (const question of [{ head, tail }, { head }])
    expect(predict(dataset, model, question).slice(0, 2).map(lineOf)).toContain(lineOf(offered[0]));
  const others = predict(dataset, model, { head, relation })
    .slice(2, 4)
    .map((fact) => fact.tail);
  expect(
    predict(dataset, model, { head, relation }, { candidates: others })
      .map((fact) => fact.tail)
      .sort(),
  ).toEqual(others.sort());
});
