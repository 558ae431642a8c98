import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Constraints } from '../../../src/completion/constraints/constraints.js';
import { idsOf } from '../../../src/completion/review/decisions.js';
import { writeFiles } from '../../../src/formats/output.js';
import { constraintFile } from '../../../src/formats/rules/constraint-file.js';
import { audit, complete, constraints, gaps, learn, load, loadRules, predict } from '../../../src/index.js';
import { fileOf, fixture, folderOf, listener } from '../../helpers/environment.js';
import { validated } from '../../helpers/shacl.js';

const PREFIXES =
  '@prefix : <http://a/> . @prefix sh: <http://www.w3.org/ns/shacl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n';

it('refuses just the facts that an independent validator refuses', async () => {
  const shapes = `${PREFIXES} :S sh:targetClass :A ; sh:property [ sh:path :p ; sh:maxCount 1 ; sh:class :B ], [ sh:path [ sh:inversePath :q ] ; sh:disjoint :p ], [ sh:path :q ; sh:minCount 1 ] .
    :T sh:targetSubjectsOf :q ; sh:property [ sh:path :q ; sh:in ( :e0 :e1 :e2 ) ] .`;
  const read = await loadRules(fileOf('shapes.ttl', shapes));
  const entity = fc.nat(3).map((i) => `:e${i}`);
  const line = fc.oneof(
    fc.tuple(entity, fc.constantFrom(':p', ':q'), entity),
    fc.tuple(entity, fc.constant('a'), fc.constantFrom(':A', ':B', ':C')),
  );
  const base = `${PREFIXES} :C rdfs:subClassOf :B . :z :p :A, :e0, :e1, :e2, :e3 . :y a :C . :x :q :e0 .\n`;
  const refusals = [];
  for (const [extra, ...lines] of fc.sample(
    fc.uniqueArray(
      line.map((terms) => `${terms.join(' ')} .`),
      { minLength: 4, maxLength: 9 },
    ),
    { seed: 1, numRuns: 60 },
  )) {
    const dataset = await load(fileOf('g.ttl', base + lines.join('\n')));
    const { names } = dataset.content;
    const [head, relation, tail] = idsOf(names, [...(await load(fileOf('x.ttl', PREFIXES + extra))).facts()][0]);
    const [before, after] = await Promise.all(
      [lines, [...lines, extra]].map((own) => validated(shapes, base + own.join('\n'))),
    );
    const worsens =
      extra.includes(' :p ') &&
      before.some((own) => own.startsWith(names.entities.name(head)) && own.includes('MaxCount'));
    const evaluator = new Constraints(dataset, names.fork(), read, { schema: false }, listener()).shapeEvaluator();
    expect(evaluator.describe()).toHaveLength(before.length);
    refusals.push(evaluator.breachesOf([head, relation, tail]).length > 0);
    expect(refusals.at(-1), `${lines.join(' ')} + ${extra}`).toBe(
      worsens || after.some((own) => !before.includes(own)),
    );
  }
  expect(new Set(refusals).size).toBe(2);
});

it('adds no violation by completing, whether the shapes are a file or in the data', async () => {
  const people = Array.from(
    { length: 120 },
    (_, i) => `:p${i} a :Person ; :club :c${i % 4} ${i < 12 ? '' : `; :badge :b${i % 4}`} .`,
  );
  const data = `${PREFIXES} :b0 a :Badge . :b1 a :Badge . :b2 a :Badge . :b3 a :Relic .\n${people.join('\n')}`;
  const shapes = `${PREFIXES} :S sh:targetClass :Person ; sh:property [ sh:path :badge ; sh:minCount 1 ; sh:class :Badge ; sh:in ( :b0 :b1 :b3 ) ; sh:pattern "b" ] .`;
  const [progress, dataset] = [listener(), await load(fileOf('g.ttl', data))];
  const own = await loadRules(fileOf('shapes.ttl', shapes), { progress });
  expect(progress.warnings).toEqual([expect.stringContaining('sh:pattern (1)')]);
  const model = await learn(dataset, { threads: 1 });
  const before = await validated(shapes, data);
  const added = async (graph, options) => {
    const { facts } = await complete(graph, { model, threads: 1, ...options });
    const text = facts.map(({ head, relation, tail }) => `<${head}> <${relation}> <${tail}> .`).join('\n');
    return [facts.length, (await validated(shapes, data + text)).filter((one) => !before.includes(one)).length];
  };
  expect(await added(dataset)).toEqual([12, 6]);
  expect(await added(dataset, { constraints: own })).toEqual([6, 0]);
  expect(await added(await load(fileOf('both.ttl', data + shapes)))).toEqual([6, 0]);
  expect(gaps(dataset, { constraints: own, minProbability: 1 })).toHaveLength(12);
  expect(
    (await audit(dataset, { model, constraints: own, learnedConstraints: false, threads: 1 })).violations,
  ).toHaveLength(before.length);
  expect(
    predict(dataset, model, { head: ':p0', relation: ':badge' }, { type: ':Relic' }).map(({ tail }) => tail),
  ).toEqual(['http://a/b3']);
});

it.each(['dates.ttl', 'witness.ttl', 'kind.ttl'])(
  'writes shapes for %s that a validator finds broken as often as their counts say',
  async (name) => {
    const [file, out] = [fixture(`completion/${name}`), join(folderOf(), 'shapes.ttl')];
    const dataset = await load(file);
    const { rules } = constraints(dataset);
    await writeFiles(constraintFile(out, rules, dataset.content));
    const broken = rules.reduce((sum, { support, bodySize }) => sum + bodySize - support, 0);
    expect(await validated(readFileSync(out, 'utf8'), readFileSync(file, 'utf8'))).toHaveLength(broken);
    expect((await loadRules(out)).shapes.length).toBeGreaterThan(0);
  },
);
