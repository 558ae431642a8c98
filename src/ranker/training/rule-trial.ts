// Tries rules on training queries, to measure their confidences and to choose among proposed paths.
import type { Directed } from '../../graph/direction.js';
import type { Reach } from '../../rules/path-walker.js';
import { Marks } from '../../support/marks.js';
import { MERIT_POWER, SOLVED, UNSEEN_CASES, VAGUE } from '../constants.js';
import type { RuleBody } from '../features/listed-rules.js';
import type { Query, RuleMatcher } from '../features/rule-matcher.js';

export interface TriedRule {
  body: RuleBody;
  /** Hidden answers that it found, and all the candidates that it gave which were not known answers. */
  hits: number;
  cases: number;
  /** The queries for which it reached something. */
  firings: number;
  /** How well it finds the hidden answers among few candidates, and the work that it takes. Both are sums over queries. */
  merit: number;
  work: number;
}

export function confidence(hits: number, cases: number): number {
  return Math.max(0, hits) / (Math.max(0, cases) + UNSEEN_CASES);
}

export class RuleTrial {
  /** What `measure` last found. */
  hits = 0;
  cases = 0;
  private readonly hidden: Marks;

  constructor(private readonly matcher: RuleMatcher) {
    this.hidden = new Marks(matcher.graph.entityCount);
  }

  /** Adds what the rules do on these queries to their counts. */
  run(directed: Directed, rules: TriedRule[], queries: Query[]): void {
    const { matcher } = this;
    matcher.use(
      directed,
      rules.map(({ body }) => body),
    );
    for (const query of queries) {
      matcher.pose(query);
      this.expect(query);
      matcher.listed.apply(query.source, (index, reach) => {
        const rule = rules[index];
        this.measure(reach);
        rule.hits += this.hits;
        rule.cases += this.cases;
        rule.firings++;
        rule.work += reach.work + reach.size;
        if (this.hits > 0) rule.merit += this.hits / (this.cases - this.hits + 1) ** MERIT_POWER;
      });
    }
  }

  /** Sets the query that `measure` is about. The matcher must be posed the same one. */
  expect({ hidden }: Query): void {
    this.hidden.clear();
    for (let i = 0; i < hidden.length; i++) this.hidden.add(hidden[i]);
  }

  measure({ entities, size }: Reach): void {
    const { known } = this.matcher;
    let hits = 0;
    let wrong = 0;
    for (let i = 0; i < size; i++) {
      if (!known.has(entities[i])) wrong++;
      else if (this.hidden.has(entities[i])) hits++;
    }
    this.hits = hits;
    this.cases = hits + wrong;
  }
}

/** The share of these queries' hidden answers that the best sure rule did not find. Only they can gain from more paths. */
export function unsettledShare(rules: TriedRule[], queries: Query[]): number {
  const found = rules.reduce(
    (most, { hits, cases }) => (confidence(hits, cases) >= SOLVED.confidence ? Math.max(most, hits) : most),
    0,
  );
  return Math.max(SOLVED.leastShare, 1 - found / queries.reduce((sum, { hidden }) => sum + hidden.length, 1));
}

/** Whether a path reaches a crowd that hardly ever holds the answer, as one through the type of everybody does. */
export function isVague({ hits, cases, firings }: TriedRule): boolean {
  return cases > VAGUE.reach * firings && confidence(hits + VAGUE.doubt, cases) < VAGUE.confidence;
}

/** At most `count` rules with at most `work` between them, for the most merit. They keep their order. */
export function affordable(
  rules: TriedRule[],
  count: number,
  work: number,
  worth: (rule: TriedRule, i: number) => number,
): TriedRule[] {
  const ranked = rules
    .map((rule, i) => ({ rule, value: worth(rule, i) / (1 / count + rule.work / work) }))
    .sort((a, b) => b.value - a.value);
  const kept = new Set<TriedRule>();
  for (const { rule, value } of ranked) {
    if (value <= 0 || kept.size === count) break;
    if (rule.work > work) continue;
    work -= rule.work;
    kept.add(rule);
  }
  return rules.filter((rule) => kept.has(rule));
}
