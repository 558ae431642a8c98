import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Store } from 'oxigraph';
import { beforeAll, describe, expect, it } from 'vitest';
import { LEVELS } from '../../src/completion/calibration/counts.js';
import { CHANCE_FEATURES, Column } from '../../src/completion/table/rows.js';
import { classification } from '../../src/evaluation/classification.js';
import { audit, complete, learn, load, parseRules, saveModel } from '../../src/index.js';
import { factsOf, fileOf, folderOf, inProject, lacunaJson, lineOf, listener, tableOf } from '../helpers/environment.js';
import { range } from '../helpers/random-programs.js';

const GRAPH = inProject('datasets/company/graph.ttl');
const truthOf = async (name) =>
  new Set([...(await load(inProject(`datasets/company/truth/${name}.ttl`))).facts()].map(lineOf));

describe('on the company sample', () => {
  let dataset, model, facts;
  beforeAll(async () => {
    dataset = await load(GRAPH);
    model = await learn(dataset);
    ({ facts } = await complete(dataset, { model }));
  });

  it('offers new facts whose probabilities mean what they say, and errs less with the schema', async () => {
    const hidden = await truthOf('hidden');
    const of = (some, isTrue) =>
      some.filter((fact) => hidden.has(lineOf(fact)) === isTrue).map(({ probability }) => probability);
    const known = new Set([...dataset.facts()].map(lineOf));
    expect(facts.filter((fact) => known.has(lineOf(fact)))).toEqual([]);
    expect(of(facts, true).length).toBeGreaterThan(hidden.size / 2);
    expect(classification(of(facts, true), of(facts, false)).calibrationError).toBeLessThan(0.1);
    const free = (await complete(dataset, { model, schema: false })).facts;
    const errors = (some) => of(some, false).length - of(some, true).length;
    expect(errors(facts)).toBeLessThan(errors(free));
  });

  it('mines no rule through the statements of the schema', () => {
    const relations = model.rules.rules.flatMap(({ body, head }) => [...body, ...head].map(({ relation }) => relation));
    expect(relations.filter((relation) => /owl#|#domain|#range/.test(relation))).toEqual([]);
  });

  it('gives the best few for --top, and leaves out a fact that is marked false', async () => {
    expect((await complete(dataset, { model, top: 300 })).facts).toEqual(facts.slice(0, 300));
    const rejected = [facts[0], facts.find(({ entailed }) => !entailed)];
    const again = await complete(await load(GRAPH, { false: fileOf('no.tsv', tableOf(rejected)) }), { model });
    expect(again.facts.filter((fact) => rejected.map(lineOf).includes(lineOf(fact)))).toEqual([]);
    expect(again.facts.length).toBeGreaterThan(facts.length - 10);
  });

  it('writes RDF that a triple store loads, with probabilities, and no functional property gains a second value', async () => {
    const folder = folderOf();
    await saveModel(model, folder);
    for (const [name, format] of [
      ['new.ttl', 'text/turtle'],
      ['new.nt', 'application/n-triples'],
    ]) {
      const out = join(folder, name);
      lacunaJson('complete', GRAPH, '--model', folder, '--reify', '--reasons', '--out', out);
      const store = new Store();
      store.load(readFileSync(GRAPH, 'utf8'), { format: 'text/turtle' });
      const count = (where) =>
        Number(
          store
            .query(`PREFIX r: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> SELECT (COUNT(*) AS ?n) { ${where} }`)[0]
            .get('n').value,
        );
      const conflicts = () =>
        count('?p a <http://www.w3.org/2002/07/owl#FunctionalProperty> . ?s ?p ?a, ?b FILTER (?a != ?b)');
      const before = conflicts();
      store.load(readFileSync(out, 'utf8'), { format });
      expect(conflicts()).toBe(before);
      expect(
        count(
          '?x r:subject ?s ; r:predicate ?p ; r:object ?o ; <urn:lacuna:probability> ?v ; <urn:lacuna:reason> ?why . ?s ?p ?o FILTER (?v >= 0.5)',
        ),
      ).toBe(facts.length);
      expect([...(await load(out)).facts()].map(lineOf)).toEqual(facts.map(lineOf));
    }
    expect(readFileSync(join(folder, 'new.ttl'), 'utf8')).toMatch(/^:\w+ :worksIn :\w+ \.$/m);
  });

  it('finds most of the planted wrong facts among the least supported', async () => {
    const wrong = await truthOf('wrong');
    const { suspects, violations } = await audit(dataset, { model, top: 2 * wrong.size });
    expect(suspects.filter((fact) => wrong.has(lineOf(fact))).length).toBeGreaterThan(wrong.size / 2);
    expect(violations.length).toBeGreaterThan(0);
    expect(violations.filter((violation) => !violation.facts.some((fact) => wrong.has(lineOf(fact))))).toEqual([]);
  });
});

describe('with a schema', () => {
  const PREFIXES =
    '@prefix : <http://a/> . @prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .';

  /** Completes under a model that gives 0.95 to each `:p` fact for which `:hint` holds, and nothing to any other. */
  async function completed(turtle, constraints = '', options = {}) {
    const dataset = await load(fileOf('g.ttl', `${PREFIXES} :z :p :zz ; :hint :zz . ${turtle}`));
    const model = await learn(dataset, {
      rules: parseRules('30 :hint(x,y) => :p(x,y) [pinned confidence=1]'),
      constantRules: false,
      threads: 1,
    });
    const weights = range(CHANCE_FEATURES).map((i) => (i === Column.Confidence ? 10 : 0));
    const stratum = { missingPerRecorded: 1, recordedPerAbsent: LEVELS.map((level) => (level < 0 ? 1e-9 : 0.95)) };
    model.calibration.relations = model.calibration.relations
      .filter(({ relation }) => relation === 'http://a/p')
      .map((own) => ({ ...own, chance: [weights, weights], usualRoom: -2, strata: [stratum, stratum] }));
    const progress = listener();
    const result = await complete(dataset, {
      model,
      constraints: parseRules(constraints),
      progress,
      threads: 1,
      ...options,
    });
    const short = (fact) =>
      lineOf(fact)
        .replace(/http:\S*[/#]/g, '')
        .replaceAll('\t', ' ');
    return { ...result, warnings: progress.warnings, facts: result.facts.map(short).sort().join(', ') };
  }

  it.each([
    ['no constraint', ':a :hint :b, :c .', 'a p b, a p c'],
    ['a functional property', ':p a owl:FunctionalProperty . :a :p :b ; :hint :c . :d :hint :c .', 'd p c'],
    ['an inverse-functional one', ':p a owl:InverseFunctionalProperty . :a :p :b . :c :hint :b, :d .', 'c p d'],
    ['a symmetric one', ':p a owl:SymmetricProperty . :a :hint :b .', 'a p b, b p a, zz p z'],
    ['an asymmetric one', ':p a owl:AsymmetricProperty . :a :p :b . :b :hint :a, :c .', 'b p c'],
    ['an irreflexive one', ':p a owl:IrreflexiveProperty . :a :hint :a, :b .', 'a p b'],
    ['an inverse', ':q owl:inverseOf :p . :a :hint :b .', 'a p b, b q a, zz q z'],
    ['a transitive one', ':p a owl:TransitiveProperty . :a :hint :b . :b :hint :c .', 'a p b, a p c, b p c'],
    ['a hierarchy', ':p a owl:TransitiveProperty . :a :p :b . :b :hint :a, :c .', 'a p c, b p c'],
    [
      'a transitive one that has a cycle',
      ':p a owl:TransitiveProperty . :c :p :c . :a :p :b . :b :hint :a .',
      'a p a, b p a, b p b',
    ],
    [
      'a functional super-property',
      ':p rdfs:subPropertyOf :q . :q a owl:FunctionalProperty . :a :q :b ; :hint :c .',
      'z q zz',
    ],
    ['subclasses', ':A rdfs:subClassOf :B . :B rdfs:subClassOf :C . :a a :A .', 'a type B, a type C'],
    [
      'a domain, which clashes with no class that is not disjoint',
      ':p rdfs:domain :A . :a a :B ; :hint :c . :b a owl:NamedIndividual, owl:Thing ; :hint :c .',
      'a p c, a type A, b p c, b type A, z type A',
    ],
    [
      'a domain and a disjoint class',
      ':p rdfs:domain :A . :A owl:disjointWith :B . :a a :B ; :hint :c . :b :hint :c .',
      'b p c, b type A, z type A',
    ],
    ['a range and disjoint classes', ':p rdfs:range :A . :A owl:disjointWith :B . :zz a :B . :a :hint :zz .', ''],
    [
      'a list of disjoint classes',
      '[] a owl:AllDisjointClasses ; owl:members (:A :B :C) . :p rdfs:domain :A . :z a :C .',
      '',
    ],
  ])('respects %s', async (_kind, turtle, expected) => {
    expect((await completed(turtle)).facts).toBe(expected);
  });

  it('reports input that breaks a constraint, once', async () => {
    const { violations, warnings } = await completed(':p a owl:FunctionalProperty . :a :p :b, :c .');
    expect(violations).toMatchObject([{ constraint: ':p is functional', because: ':a :p :b; :a :p :c' }]);
    expect(warnings.join()).toContain('The input breaks');
  });

  it('takes a list of a thousand disjoint classes as one constraint, and names the two that clash', async () => {
    const classes = range(1000).map((i) => `:C${i}`);
    const { facts, violations, constraints } = await completed(
      `[] a owl:AllDisjointClasses ; owl:members (${classes.join(' ')}) . :p rdfs:domain :C7 . :z a :C7 .
      :a a :C900 ; :hint :b . :c :hint :b . :d a :C1, :C2, :Other .`,
    );
    expect([facts, constraints]).toEqual(['c p b, c type C7', 2]);
    expect(violations.map(({ constraint }) => constraint)).toEqual([':C2 and :C1 are disjoint']);
  });

  it('closes a transitive chain, or says which constraint is too costly and how to go on', async () => {
    const chain = (links) =>
      `:q a owl:TransitiveProperty . ${range(links)
        .map((i) => `:n${i} :q :n${i + 1} .`)
        .join(' ')}`;
    expect((await completed(chain(40))).facts.split(', ')).toHaveLength((40 * 39) / 2);
    await expect(completed(chain(250), '', { constraintWork: 1 })).rejects.toThrow(/more than 1 million steps/);
    await expect(completed(chain(1000))).rejects.toThrow(/ran out at ":q is transitive".*--constraint-work/s);
  });

  it.each(
    ['=> :p(x0,x15).', '=> !:p(x0,x15).', '=> EXIST a :p(x15,a).'].flatMap((own) => [
      ['', own],
      ['2 ', own.slice(0, -1)],
    ]),
  )('refuses a constraint whose body has billions of groundings: %s… %s', async (weight, head) => {
    const links = range(200).map((i) => `:n${i % 20} :q :n${(i + Math.floor(i / 20) + 1) % 20} .`);
    const body = range(15).map((i) => `:q(x${i},x${i + 1})`);
    const turtle = `${links.join(' ')} :n0 :hint :n1 .`;
    const outcome = await completed(turtle, `${weight}${body.join(' ^ ')} ${head}`).catch(({ message }) => message);
    // A check of single facts is asked about the candidates alone, and stops at the first grounding.
    if (head.includes('EXIST')) expect(outcome.facts).toBe('n0 p n1');
    else expect(outcome).toMatch(/million steps/);
  });

  it.each([
    [':hint(x,y) ^ :veto(x,y) => !:p(x,y).', 'a p c'],
    ['9 !:veto(x,y) v !:p(x,y)', 'a p c'],
    ['1 !:veto(x,y) v !:p(x,y)', 'a p b, a p c'],
    ['20 :veto(x,y) => :p(y,x)', 'a p b, a p c, b p a'],
  ])('weighs the constraint %s', async (constraints, expected) => {
    expect((await completed(':a :hint :b, :c ; :veto :b .', constraints)).facts).toBe(expected);
  });
});

it('takes every part of a benchmark folder as recorded, as the manual says', async () => {
  const folder = folderOf({
    'train.tsv': tableOf(factsOf('a knows b, c knows d')),
    'test.tsv': tableOf(factsOf('b knows a, e knows f')),
  });
  const { facts } = await complete(await load(folder), {
    constraints: parseRules('knows(x,y) => knows(y,x).'),
    minProbability: 1,
  });
  expect(facts.map(lineOf).sort()).toEqual(['d\tknows\tc', 'f\tknows\te']);
});
