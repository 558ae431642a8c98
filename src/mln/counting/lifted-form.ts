// Brings a program into the fragment that cells.ts counts.
//
// Named elements are ground out: those that a formula names, and all of an exactly-one argument. `R(c, y)` is then a unary
// predicate, and `P(c)` a proposition. The propositions are enumerated, and each setting is a branch. An existential is
// Skolemised with a predicate of weight -1 (Van den Broeck, Meert and Darwiche 2014).
import { EQUALS } from '../../rules/clause.js';
import { LIFTING } from '../constants.js';
import {
  argumentsOf,
  type GeneralClause,
  type Literal,
  type Mln,
  type Predicate,
  product,
  scopeOf,
  Truth,
  truthOf,
} from '../language/mln.js';
import { type Cells, cellsOf, isHard, NotLiftable, settingsOf, signOf } from './cells.js';
import { type Moments, moments, termCount } from './lifted-count.js';

export interface Branch {
  cells: Cells;
  /** The propositions' values by predicate, the groundings that they alone falsify by feature, and their sign. */
  values: number[];
  falses: number[];
  sign: number;
}

export interface LiftedForm {
  /** The program after the rewriting. */
  mln: Mln;
  branches: Branch[];
  /** Where an atom of the original program went. */
  locate(predicate: number, index: number): [predicate: number, index: number];
}

export function liftedForm(original: Mln): LiftedForm {
  const { mln: plain, locate } = groundOut(original);
  const { mln, negative } = skolemised(plain);
  const truths = mln.predicates.map((own) => (own.domains.length === 0 ? truthOf(own, 0) : Truth.False));
  if (truths.filter((truth) => truth === Truth.Unknown).length > LIFTING.propositions)
    throw new NotLiftable('it names too many constants');
  const isProposition = ({ predicate }: Literal): boolean => mln.predicates[predicate]?.domains.length === 0;
  const settings = settingsOf(truths);
  const branches = settings.flatMap((values): Branch[] => {
    const left = mln.clauses
      .filter(
        ({ literals }) => !literals.some((own) => isProposition(own) && (values[own.predicate] === 1) === own.positive),
      )
      .map((clause) => ({ ...clause, literals: clause.literals.filter((own) => !isProposition(own)) }));
    const falses = mln.features.map(() => 0);
    for (const clause of left.filter(({ domains }) => domains.length === 0)) {
      if (isHard(mln, clause)) return [];
      falses[clause.feature] += clause.share;
    }
    const cells = cellsOf(
      { ...mln, clauses: left.filter(({ domains }) => domains.length > 0) },
      negative,
      settings.length,
    );
    return [{ cells, values, falses, sign: signOf(values, negative) }];
  });
  return { mln, branches, locate };
}

export function termsOf({ branches }: LiftedForm): number {
  return branches.reduce(
    (sum, { cells }) => sum + termCount(cells) * (cells.signs.includes(-1) ? LIFTING.signedCost : 1),
    0,
  );
}

/** Stands for any element that is not named. */
const REST = -1;

function combinations(choices: number[][]): number[][] {
  if (product(choices.map(({ length }) => length)) > LIFTING.variants)
    throw new NotLiftable('it names too many constants');
  return choices.reduce((all: number[][], own) => all.flatMap((some) => own.map((value) => [...some, value])), [[]]);
}

function groundOut(mln: Mln): Pick<LiftedForm, 'mln' | 'locate'> {
  const named = new Map<string[], Set<number>>();
  const name = (domain: string[], element: number): void =>
    void named.set(domain, (named.get(domain) ?? new Set<number>()).add(element));
  for (const { domains, exactlyOne } of mln.predicates)
    domains.forEach((domain, i) => exactlyOne[i] && domain.forEach((_, element) => name(domain, element)));
  for (const { literals, domains } of mln.clauses)
    for (const { predicate, terms } of literals)
      terms.forEach((term, i) => {
        const domain = predicate === EQUALS ? domains[terms[1 - i]] : mln.predicates[predicate].domains[i];
        if (term < 0 && domain) name(domain, ~term);
      });
  const rests = new Map(
    Array.from(named, ([domain, own]) => [domain, domain.filter((_, element) => !own.has(element))]),
  );
  const restOf = (domain: string[]): string[] => rests.get(domain) ?? domain;
  const choicesOf = (domain: string[]): number[] => [
    ...(named.get(domain) ?? []),
    ...(restOf(domain).length > 0 ? [REST] : []),
  ];

  const [predicates, ids] = [[] as Predicate[], new Map<string, number>()];
  mln.predicates.forEach((own, p) => {
    for (const choice of combinations(own.domains.map(choicesOf))) {
      const domains = own.domains.filter((_, i) => choice[i] === REST).map(restOf);
      if (domains.length > 2) throw new NotLiftable(`${own.name} has more than two arguments`);
      const size = product(domains.map(({ length }) => length));
      ids.set(
        `${p} ${choice.join()}`,
        predicates.push({ ...own, domains, size, exactlyOne: [], listed: new Map() }) - 1,
      );
    }
  });
  const locate: LiftedForm['locate'] = (p, index) => {
    const { domains } = mln.predicates[p];
    const args = argumentsOf(mln.predicates[p], index);
    const choice = args.map((element, i) => (named.get(domains[i])?.has(element) ? element : REST));
    const placeOf = (i: number): number =>
      args[i] - [...(named.get(domains[i]) ?? [])].filter((own) => own < args[i]).length;
    return [
      ids.get(`${p} ${choice.join()}`) ?? 0,
      choice.reduce((sum, own, i) => (own === REST ? sum * restOf(domains[i]).length + placeOf(i) : sum), 0),
    ];
  };
  mln.predicates.forEach(({ listed, name: own }, p) => {
    for (const [index, truth] of listed) {
      const [to, at] = locate(p, index);
      if (predicates[to].domains.length === 2)
        throw new NotLiftable(`there is evidence on the binary predicate ${own}`);
      predicates[to].listed.set(at, truth);
    }
  });

  const clauses = mln.clauses.flatMap((clause, number) =>
    combinations(clause.domains.slice(0, clause.universals).map(choicesOf)).flatMap((bound): GeneralClause[] => {
      const kept = [...clause.domains.keys()].filter((term) => term >= clause.universals || bound[term] === REST);
      const universals = bound.filter((own) => own === REST).length;
      const literals: Literal[] = [];
      for (const literal of clause.literals) {
        const some = scopeOf(clause, literal, true);
        for (const choice of combinations(some.map((term) => choicesOf(clause.domains[term])))) {
          const values = literal.terms.map((term) => (term < 0 ? ~term : (bound[term] ?? choice[some.indexOf(term)])));
          const terms = literal.terms.filter((_, i) => values[i] === REST).map((term) => kept.indexOf(term));
          if (literal.predicate !== EQUALS)
            literals.push({ ...literal, predicate: ids.get(`${literal.predicate} ${values.join()}`) ?? 0, terms });
          else if (terms.length === 2) literals.push({ ...literal, terms });
          else if ((values[0] === values[1]) === literal.positive) return [];
        }
      }
      const isExistential = literals.some(({ terms }) => terms.some((term) => term >= universals));
      if (
        universals > (isExistential ? 1 : 2) ||
        literals.some(({ terms }) => new Set(terms.filter((term) => term >= universals)).size + universals > 2)
      )
        throw new NotLiftable('has more than two variables', number);
      return [
        {
          ...clause,
          literals,
          universals,
          domains: kept.slice(0, isExistential ? undefined : universals).map((term) => restOf(clause.domains[term])),
        },
      ];
    }),
  );
  return { mln: { ...mln, predicates, clauses }, locate };
}

/**
 * A grounding weighs 1 if it holds and e^-w if it fails, which is 1 - [fails] + e^-w [fails]. Two new predicates choose the second
 * and the third term. Each forces every literal to be false, and that needs no existential.
 */
function skolemised(mln: Mln): { mln: Mln; negative: Set<number> } {
  const [predicates, negative] = [[...mln.predicates], new Set<number>()];
  const clauses = mln.clauses.flatMap((clause): GeneralClause[] => {
    const { literals, domains, universals } = clause;
    if (universals === domains.length) return [clause];
    const own = domains.slice(0, universals);
    const [subtracted, failed] = [0, 1].map((): Literal => {
      const predicate =
        predicates.push({
          name: '',
          domains: own,
          exactlyOne: [],
          offset: 0,
          size: own[0]?.length ?? 1,
          open: true,
          listed: new Map(),
        }) - 1;
      return { predicate, terms: [...own.keys()], positive: false };
    });
    negative.add(subtracted.predicate);
    const forced = [subtracted, failed].flatMap((mark) =>
      literals.map((literal): GeneralClause => {
        const variables = [...own.keys(), ...scopeOf(clause, literal, true)];
        const denied = {
          ...literal,
          positive: !literal.positive,
          terms: literal.terms.map((term) => variables.indexOf(term)),
        };
        return {
          ...clause,
          literals: [mark, denied],
          domains: variables.map((term) => domains[term]),
          universals: variables.length,
          share: Infinity,
        };
      }),
    );
    return [
      ...forced,
      { ...clause, literals: [subtracted, failed], domains: own, share: Infinity },
      { ...clause, literals: [failed], domains: own },
    ];
  });
  return { mln: { ...mln, predicates, clauses }, negative };
}

export interface LiftedMoments extends Pick<Moments, 'logTotal' | 'mean'> {
  /** For each branch, its share of the total and its own moments. A share may be negative. */
  parts: { share: number; moments: Moments }[];
}

export function liftedMoments({ branches }: LiftedForm, weights: ArrayLike<number>): LiftedMoments {
  const all = branches.map(({ cells }) => moments(cells, weights));
  const logs = all.map(
    ({ logTotal }, i) => logTotal - branches[i].falses.reduce((sum, count, f) => sum + count * weights[f], 0),
  );
  const highest = Math.max(...logs);
  const terms = logs.map((log, i) => (log > -Infinity ? branches[i].sign * all[i].sign * Math.exp(log - highest) : 0));
  const total = terms.reduce((sum, term) => sum + term, 0);
  if (highest > -Infinity && total * LIFTING.mostCancelling < 1)
    throw new NotLiftable('an existential holds too seldom for the sum to be exact');
  const parts = all.map((own, i) => ({ share: terms[i] && terms[i] / total, moments: own }));
  const mean = new Float64Array(weights.length).map((_, f) =>
    parts.reduce((sum, { share }, i) => sum + (share && share * (all[i].mean[f] + branches[i].falses[f])), 0),
  );
  return { logTotal: highest + Math.log(total), mean, parts };
}

/** By rows. A signed sum has none of its own, so there it is the slope of the mean. */
export function covarianceOf(form: LiftedForm, weights: Float64Array, { mean, parts }: LiftedMoments): Float64Array {
  const size = weights.length;
  if (form.branches.some(({ cells }) => cells.signs.includes(-1))) {
    const step = 1e-6;
    const moved = Array.from(weights, (weight, f) => liftedMoments(form, weights.with(f, weight + step)).mean);
    return new Float64Array(size * size).map(
      (_, at) => (mean[at % size] - moved[Math.floor(at / size)][at % size]) / step,
    );
  }
  const off = (i: number, f: number): number => parts[i].moments.mean[f] + form.branches[i].falses[f] - mean[f];
  return new Float64Array(size * size).map((_, at) =>
    parts.reduce(
      (sum, { share, moments: own }, i) =>
        sum + (share && share * (own.covariance[at] + off(i, at % size) * off(i, Math.floor(at / size)))),
      0,
    ),
  );
}
