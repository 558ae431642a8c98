import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { Evaluator } from '../../../src/search/constraints/evaluator.js';
import { marginalsUnder } from '../../../src/completion/constraints/marginals.js';
import { ruleConstraints } from '../../../src/search/constraints/rule-constraints.js';
import { Vocabulary } from '../../../src/graph/vocabulary.js';
import { World } from '../../../src/graph/world.js';
import { audit, constraints, learn, load, loadRules, parseRules } from '../../../src/index.js';
import { fileOf, fixture, folderOf, lacunaJson } from '../../helpers/environment.js';
import { allAtoms, forSeeds, randomGraph, range } from '../../helpers/random-programs.js';
import { validated } from '../../helpers/shacl.js';

const DATES = fixture('completion/dates.ttl');

/** The same graph with one more mother, who died before the birth. */
async function withLateBirth() {
  const text = readFileSync(DATES, 'utf8');
  const [, mother] = /:mother (\S+) /.exec(text);
  const died = text.includes(`${mother} :died`) ? '' : `${mother} :died "1990"^^xsd:gYear .\n`;
  return `${text}${died}:late a :Man ; :born "2300"^^xsd:gYear ; :mother ${mother} .\n`;
}

it('writes constraints that read back as they were learned', async () => {
  for (const name of ['dates', 'witness', 'third-parent']) {
    const [graph, out] = [fixture(`completion/${name}.ttl`), join(folderOf(), 'learned.rules')];
    const written = lacunaJson('constraints', graph, '--out', out).constraints;
    const { rules } = await loadRules(out);
    const learned = constraints(await load(graph)).rules;
    expect(written.map(({ constraint }) => constraint).join('\n')).toMatch(
      {
        dates: /X's :born is never after Y's :died/,
        witness: /with some :\w*Valve/,
        'third-parent': /head of :parent more than twice/,
      }[name],
    );
    const shapeOf = ({ weight, support, exists, order, head }) => [weight, support, exists, !!order, head.length];
    expect(rules.map(shapeOf)).toEqual(learned.map(shapeOf));
  }
});

it('has audit list a mother who died before the birth, whether the constraint is learned or passed back', async () => {
  const graph = await load(fileOf('g.ttl', await withLateBirth()));
  const model = await learn(graph, { paths: 2, queries: 20, rerank: false });
  const given = { learnedConstraints: false, constraints: parseRules('5 :mother(x,y) => :born(x) <= :died(y)') };
  for (const options of [{}, given]) {
    const { violations } = await audit(graph, { model, top: 1, ...options });
    expect(violations.map(({ because }) => because)).toEqual([
      expect.stringMatching(/^:late :mother .*\(2300 against \d+\)/),
    ]);
  }
  expect((await audit(graph, { model, top: 1, learnedConstraints: false })).violations).toEqual([]);
  await expect(learn(graph, { rules: given.constraints, preset: 'mln4kb' })).rejects.toThrow(/can only check facts/);
});

it('writes SHACL with which a validator finds the same birth', async () => {
  const [text, out] = [await withLateBirth(), join(folderOf(), 'shapes.ttl')];
  lacunaJson('constraints', fileOf('g.ttl', text), '--out', out);
  expect(await validated(readFileSync(out, 'utf8'), text)).toEqual([expect.stringContaining('LessThanOrEquals')]);
});

it('checks a fact as enumeration does', () => {
  const names = new Vocabulary();
  range(5).forEach((i) => names.entities.intern(`e${i}`));
  ['p', 'q'].forEach((name) => names.relations.intern(name));
  const rules = parseRules('3 p(x,a) ^ p(x,b) => a = b\n2 q(x,y) ^ p(y,b) => EXIST a p(y,a) ^ q(a,x)');
  let broken = 0;
  forSeeds(30, (random) => {
    const { graph } = randomGraph(random, 5, 2, 0.2);
    const checks = new Evaluator(
      new World(graph),
      ruleConstraints(rules, names, { rule: String }, () => []),
    );
    for (const [head, relation, tail] of allAtoms(5, 2)) {
      const has = (...fact) => graph.has(...fact) || String(fact) === String([head, relation, tail]);
      const some = (test) => range(5).some(test);
      const expected =
        relation === 0
          ? some((other) => other !== tail && has(head, 0, other))
          : some((b) => has(tail, 0, b)) && !some((a) => has(tail, 0, a) && has(a, 1, head));
      expect(checks.breachesOf([head, relation, tail], 1).length === 1).toBe(expected);
      broken += expected;
    }
  });
  expect(broken).toBeGreaterThan(300);
});

it('gives what a ruled-out rival loses to the other, and never more than the slot holds', () => {
  const rivals = [1, 2].map((tail) => [0, 0, tail]);
  const under = (priors, breaches) => marginalsUnder(rivals, priors, breaches, [{ end: 0, roomOf: () => 1 }], 1);
  expect(under([0.4, 0.4], [0, Infinity])).toEqual([expect.closeTo(0.4 / 0.6), 0]);
  expect(under([0.9, 0.9], [0, 0])).toEqual([expect.closeTo(0.49), expect.closeTo(0.49)]);
  expect(under([0.3, 0.2], [0, 0])).toEqual([expect.closeTo(0.3), expect.closeTo(0.2)]);
});
