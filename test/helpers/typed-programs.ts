// Random typed programs as text, and their meaning by enumeration. Nothing here goes through clause form or any engine.
import { parseEvidence } from '../../src/formats/programs/evidence.js';
import { parseProgram } from '../../src/formats/programs/program-parser.js';
import { Random } from '../../src/support/random.js';
import { range, tuples } from './random-programs.js';

export const programOf = (text) => parseProgram({ lines: text.split('\n') });
export const evidenceOf = (text = '') => ({ name: 'data', atoms: parseEvidence(text.split('\n')) });
export const nameOf = ({ predicate, args }) => `${predicate}(${args.join()})`;

/** One type, and predicates of the given arities. Each formula is a clause, with a weight of either sign or hard. */
export function randomProgram(
  random,
  { size = 2, arities = [1, 1, 2], formulas = 4, variables = 3, hardShare = 0.2, plain = false } = {},
) {
  const constants = range(size).map((i) => `C${i}`);
  const term = () => (!plain && random.next() < 0.1 ? random.pick(constants) : 'xyzuw'[random.below(variables)]);
  const lines = range(formulas).map(() => {
    const literals = range(1 + random.below(variables)).map(() => {
      const p = random.below(arities.length);
      return `${random.next() < 0.5 ? '!' : ''}P${p}(${range(arities[p]).map(term)})`;
    });
    const has = (name) => literals.join().includes(name);
    const isExistential = !plain && has('y') && random.next() < 0.25;
    if (has('x') && has('y') && !isExistential && random.next() < 0.2) literals.push(random.pick(['x = y', 'x != y']));
    const clause = `${isExistential ? 'EXIST y ' : ''}${literals.join(' v ')}`;
    return literals.length > 1 && random.next() < hardShare ? `${clause}.` : `${(random.below(13) - 5) / 4} ${clause}`;
  });
  const declarations = arities.map((arity, p) => `P${p}(${range(arity).map(() => 't')})`);
  const atoms = arities.flatMap((arity, p) =>
    tuples(size, arity).map((args) => `P${p}(${args.map((i) => constants[i])})`),
  );
  return { program: programOf([`t = {${constants}}`, ...declarations, ...lines].join('\n')), constants, atoms };
}

function freeVariables(formula) {
  if (formula.kind === 'atom') return formula.terms.filter(({ kind }) => kind === 'variable').map(({ name }) => name);
  const inner = [...new Set((formula.parts ?? [formula.part]).flatMap(freeVariables))];
  return inner.filter((name) => !formula.variables?.includes(name));
}

function bindings(names, constants, outer = {}) {
  return tuples(constants.length, names.length).map((values) => ({
    ...outer,
    ...Object.fromEntries(names.map((name, i) => [name, constants[values[i]]])),
  }));
}

function holds(formula, binding, constants, world) {
  const of = (part, own = binding) => holds(part, own, constants, world);
  const args = formula.terms?.map(({ kind, name }) => (kind === 'variable' ? binding[name] : name));
  return {
    atom: () => (formula.predicate ? world.has(`${formula.predicate}(${args})`) : args[0] === args[1]),
    not: () => !of(formula.part),
    and: () => formula.parts.every((part) => of(part)),
    or: () => formula.parts.some((part) => of(part)),
    implies: () => !of(formula.parts[0]) || of(formula.parts[1]),
    iff: () => of(formula.parts[0]) === of(formula.parts[1]),
    exists: () => bindings(formula.variables, constants, binding).some((own) => of(formula.part, own)),
    forall: () => bindings(formula.variables, constants, binding).every((own) => of(formula.part, own)),
  }[formula.kind]();
}

/** For each formula, its satisfied and violated groundings in a world, which is a set of atoms' names. */
export function countsIn({ formulas }, constants, world) {
  return formulas.map(({ formula }) => {
    const all = bindings([...new Set(freeVariables(formula))], constants);
    const satisfied = all.filter((binding) => holds(formula, binding, constants, world)).length;
    return { satisfied, violated: all.length - satisfied };
  });
}

/** Every world that breaks no hard formula, with its counts, cost and probability. */
export function enumerate(program, constants, open, given = []) {
  const worlds = tuples(2, open.length).flatMap((bits) => {
    const world = new Set([...given, ...open.filter((_, i) => bits[i])]);
    const counts = countsIn(program, constants, world);
    if (program.formulas.some(({ hard }, i) => hard && counts[i].violated > 0)) return [];
    const sum = (of) => program.formulas.reduce((all, { weight = 0 }, i) => all + of(weight, counts[i]), 0);
    return [
      {
        world,
        counts,
        score: sum((w, c) => w * c.satisfied),
        cost: sum((w, c) => (w < 0 ? -w * c.satisfied : w * c.violated)),
      },
    ];
  });
  const total = worlds.reduce((sum, { score }) => sum + Math.exp(score), 0);
  const expected = (of) => worlds.reduce((sum, own) => sum + (Math.exp(own.score) / total) * Number(of(own)), 0);
  return {
    worlds,
    logPartition: Math.log(total),
    expected,
    marginal: (name) => expected(({ world }) => world.has(name)),
  };
}

/** Random programs with evidence, and their worlds. Those with no world are left out. */
export function cases(seeds, options, evidenceShare = 0.2) {
  return range(seeds).flatMap((seed) => {
    const random = new Random(seed);
    const { program, constants, atoms } = randomProgram(random, options);
    const lines = atoms
      .filter((atom) => random.next() < evidenceShare && !(options?.plain && atom.includes(',')))
      .map((atom) => (random.next() < 0.5 ? `!${atom}` : atom));
    const open = atoms.filter((atom) => !lines.some((line) => line.endsWith(atom)));
    const exact = enumerate(program, constants, open, lines);
    return exact.worlds.length > 0 ? [{ program, evidence: evidenceOf(lines.join('\n')), open, ...exact }] : [];
  });
}
