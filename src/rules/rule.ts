export interface Term {
  kind: 'variable' | 'constant';
  name: string;
  /** @internal In a program: a function or an operator on other terms. It is a variable that those determine, and `name` is its text. */
  applied?: { operator: string; terms: Term[] };
}

/** A relation applied to one or two terms, or (with no relation) the equality of two. */
export interface Atom {
  relation?: string;
  terms: Term[];
}

/** What was counted for a rule on the graph that it came from. */
export interface RuleMeasures {
  /** Distinct head atoms that the body yields and the graph holds. */
  support?: number;
  headCoverage?: number;
  /** Distinct head atoms that the body yields. */
  bodySize?: number;
  confidence?: number;
  /** Those among them whose `functionalSide` has some fact in the head relation. */
  pcaBodySize?: number;
  pcaConfidence?: number;
  functionalSide?: 'head' | 'tail';
}

/** "If every body atom holds, some head atom does." Either list may be empty. */
export interface Rule extends RuleMeasures {
  body: Atom[];
  head: Atom[];
  /** Absent when the rule is hard, or its weight is yet to be learned. */
  weight?: number;
  hard?: boolean;
  /** In the default model: the end that queries ask for, if the rule serves one only, and the weight on its log count. */
  ask?: 'head' | 'tail';
  perLog?: number;
  /** Learning leaves a pinned weight as it is. */
  pinned?: boolean;
  /** For constraints. With `exists`, the head atoms must all hold for some values of these variables. */
  exists?: string[];
  /** For constraints, in place of a head. */
  order?: Order;
  /** @internal For a dependency that is checked by majority, as `halfOf` gives it. */
  dependency?: Atom[];
  /** The line that it was read from. */
  line?: number;
}

/** `earlier(x) <= later(y)`, of two properties whose values are numbers or dates. It holds where either is unknown. */
export interface Order {
  earlier: Atom;
  later: Atom;
}

export interface RuleSet {
  rules: Rule[];
  /** Whether two terms of a rule may stand for one entity (Markov logic, AMIE) or not (AnyBURL). */
  variables: 'shared' | 'distinct';
  /** @internal From a file of SHACL shapes. */
  shapes?: Shape[];
  /** The file that it was read from. */
  file?: string;
}

export function variable(name: string): Term {
  return { kind: 'variable', name };
}

export function constant(name: string): Term {
  return { kind: 'constant', name };
}

export function variablesOf(atoms: Atom[]): string[] {
  const terms = atoms.flatMap((atom) => atom.terms);
  return [...new Set(terms.filter((term) => term.kind === 'variable').map((term) => term.name))];
}

/** Whether the rule concludes exactly one relational atom. */
export function isDefinite(rule: Rule): boolean {
  return rule.head.length === 1 && rule.head[0].relation !== undefined;
}

/** Whether the rule can only check facts, since it is no clause. @internal */
export function isCheck({ exists, order, dependency }: Rule): boolean {
  return (exists ?? order ?? dependency) !== undefined;
}

/** A relation, from its head to its tail or (if inverse) back. */
export interface ShapePath {
  relation: string;
  isInverse: boolean;
}

/** What a SHACL shape asks of the values on one path, or with no path of the node itself. */
export interface Shape {
  targets: { classes: string[]; nodes: string[]; paths: ShapePath[] };
  path?: ShapePath;
  minCount?: number;
  maxCount?: number;
  /** A value needs a class of each list. `undefined` in a list lets a value have no class at all. */
  classes: (string | undefined)[][];
  allowed?: string[];
  disjoint: string[];
}
