import { describe, expect, it } from 'vitest';
import { generateKinship } from '../../src/data/generators/kinship.js';
import { infer, learn, load, loadRules, parseRules } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { factsOf, fileOf, inProject, lineOf, tableOf } from '../helpers/environment.js';
import { range } from '../helpers/random-programs.js';

const factOf = ({ predicate, args }) => ({ head: args[0], relation: predicate, tail: args.at(-1) });

describe('infer', () => {
  const inferred = async (facts, rules, options = {}) => {
    const result = await infer(await load(fileOf('facts.tsv', tableOf(factsOf(facts)))), parseRules(rules), options);
    return { ...result, facts: result.atoms.map(factOf).map(lineOf).sort() };
  };

  it('finds every gender of a generated family tree', async () => {
    const { facts, genders } = generateKinship(300, 0, new Random(1));
    const result = await infer(await load(facts), await loadRules(inProject('rules/kinship.rules')));
    expect(result).toMatchObject({ cost: 0, hardViolations: 0 });
    expect(
      result.atoms
        .filter(({ args }) => args.length === 1)
        .map(factOf)
        .map(lineOf)
        .sort(),
    ).toEqual(genders.map(lineOf).sort());
    expect(result.trace[0].cost).toBeGreaterThan(0);
  });

  it('makes no flip where only evidence violates a rule', async () => {
    expect(await inferred('a p a, a q a', '2 !p(x) v !q(x)')).toMatchObject({ cost: 2, flips: 0 });
  });

  it('leaves false facts and closed relations false', async () => {
    const result = await inferred('a p a, b p b, b !q b', '1 p(x) => q(x)\n3 p(x) => r(x)', { closed: ['r'] });
    expect(result).toMatchObject({ cost: 7, facts: ['a\tq\ta'] });
  });

  it('puts a hard rule before any weight', async () => {
    const result = await inferred('a p a', '900 p(x) => q(x)\n1 p(x) => r(x)\n!p(x) v !q(x).');
    expect(result).toMatchObject({ cost: 900, hardViolations: 0, facts: ['a\tr\ta'] });
  });

  it('stops at the cap on the facts of a relation', async () => {
    const result = await inferred('a p a, b p b, c p c, a q a', '1 p(x) => q(x)', { maxFactsPerRelation: 2 });
    expect([result.cost, result.facts.length]).toEqual([1, 1]);
  });

  it('names the rule that outgrows memory, and the remedy', async () => {
    const star = range(400)
      .map((i) => `e${i} in hub`)
      .join();
    await expect(
      inferred(star, '1 in(x,y) => has(y,x)\n1 in(x,h) ^ in(y,h) => knows(x,y)', { maxMemory: 0.5 }),
    ).rejects.toThrow(/Most come from:\n {2}line 2: .*knows[^]*--max-memory/);
  });
});

it.each([
  ['pll', 'adagrad'],
  ['pll', 'adam'],
  ['pu', 'adagrad'],
])('%s with %s keeps a true rule and drops a false one', async (method, optimizer) => {
  const facts = range(300).flatMap((i) => factsOf(`a${i} parent b${i}, b${i} child a${i}`));
  const rules = parseRules(
    'parent(x,y) => child(y,x)\nparent(x,y) => !child(y,x)\n0.25 child(x,y) => parent(y,x) [pinned]',
  );
  const model = await learn(await load(facts), { preset: 'mln4kb', rules, method, optimizer, learningRate: 0.3 });
  expect(model.rules.rules.map(({ head }) => head[0]?.relation)).toEqual(['child', 'parent']);
  expect(model.rules.rules[0].weight).toBeGreaterThan(0.5);
  expect(model.rules.rules[1].weight).toBe(0.25);
});

it('the perceptron moves weights until the MAP world is the data', async () => {
  const facts = range(50).flatMap((i) => factsOf(`a${i} parent b${i}, b${i} child a${i}`));
  const rules = parseRules(
    'parent(x,y) => child(y,x)\nparent(x,y) => child(x,y)\n0.5 parent(x,y) => !child(x,y) [pinned]',
  );
  const model = await learn(await load(facts), { preset: 'mln4kb', rules, method: 'vp', query: ['child'] });
  const parents = await load(facts.filter(({ relation }) => relation === 'parent'));
  const children = facts.filter(({ relation }) => relation === 'child');
  expect((await infer(parents, model.rules)).atoms.map(factOf).map(lineOf).sort()).toEqual(children.map(lineOf).sort());
});
