// Offered facts are grouped by the rule that speaks best for each, so that a person can decide on many at once.
import { reversed } from '../graph/direction.js';
import type { FactIds } from '../graph/fact-list.js';
import { parseValueRelation } from '../graph/value-relations.js';
import { World } from '../graph/world.js';
import type { AppliedRanker } from '../ranker/applied-ranker.js';
import { constantRule, type Grounded, listedRule } from '../ranker/explain/contributions.js';
import { Family } from '../ranker/features/layout.js';
import { type Clause, leaving } from '../rules/clause.js';
import { Display } from '../rules/display.js';
import { clauseOfPath } from '../rules/paths.js';
import { PlainWords } from '../rules/plain-words.js';
import { countsText, type RuleCounts } from '../rules/reason.js';
import type { Atom } from '../rules/rule.js';
import { FEWEST_PATTERN_CASES } from './constants.js';
import type { BestRule } from './table/candidate-search.js';

export interface Pattern extends RuleCounts {
  /** The rule in words, and as it is written in a rule file. */
  sentence: string;
  rule: string;
  /** For a rule, the sentence without variables. */
  plain?: string;
  /** How many of the new facts belong to it. */
  facts: number;
}

export type PatternRule = Omit<Pattern, 'facts'>;

/** For facts that a constraint or the priors give, which have no counts. */
export function uncounted(sentence: string, rule = ''): PatternRule {
  return { sentence, rule, holds: 0, otherAnswer: 0, noAnswer: 0, cases: 0 };
}

export class Patterns {
  private readonly known = new Map<string, PatternRule>();
  private readonly world: World;
  private readonly display: Display;
  private readonly words: PlainWords;

  constructor(private readonly applied: AppliedRanker) {
    this.world = new World(applied.evidence);
    this.display = new Display(applied.dataset);
    this.words = new PlainWords(applied.dataset);
  }

  /** A rule that names entities and has few cases gives way to the rule with a variable for each. */
  of(fact: FactIds, best: BestRule): PatternRule {
    const { applied, display } = this;
    const [[, relation], [side, family]] = [fact, best];
    const key = `${relation} ${best.join()} ${family === Number(Family.Listed) ? '' : fact[(family === Number(Family.Peer)) === (side === 0) ? 2 : 0]}`;
    const known = this.known.get(key);
    if (known) return known;
    const own = family < 0 ? [] : [this.ruleOf(fact, best).clause];
    const clause = [...own, ...(family === Number(Family.Listed) ? [] : own.map(generalised))].find(
      (one) => applied.countsOf(one).holds >= FEWEST_PATTERN_CASES,
    );
    const [name, rule] = [
      display.relation(applied.names.relations.name(relation)),
      clause && applied.walked.rule(clause),
    ];
    const pattern =
      clause && rule
        ? {
            sentence: `Where ${this.wordsOf(rule.body).replaceAll('; ', ' and ')}, then ${this.wordsOf(rule.head)}`,
            rule: display.rule(rule),
            plain: this.words.sentence(rule),
            ...applied.countsOf(clause),
          }
        : uncounted(
            family < 0
              ? `no rule applies, but this is a usual answer of ${name}`
              : `Rules for ${name} that have too few cases to be counted`,
          );
    return (this.known.set(key, pattern), pattern);
  }

  /** For a rule that names entities, what it shares with those that name others. */
  familyOf([side, family, number]: BestRule): string | undefined {
    if (family < 0 || family === Number(Family.Listed)) return undefined;
    return `${(family === Number(Family.Peer)) === (side === 0)} ${this.applied.evidence.directedOf(number)}`;
  }

  reasonOf(fact: FactIds, best: BestRule): string {
    const pattern = this.of(fact, best);
    if (best[1] < 0) return pattern.sentence;
    const { clause, ground } = this.ruleOf(fact, best);
    // A rule that names entities needs no precedent beside its own counts.
    const facts = ground().slice(
      0,
      this.applied.countsOf(clause).holds >= FEWEST_PATTERN_CASES ? clause.body.length : undefined,
    );
    const because = this.display.facts(facts.map((ids) => this.applied.walked.fact(ids)));
    return pattern.cases > 0 ? `${because}. The graph records such a fact in ${countsText(pattern)}` : because;
  }

  private ruleOf([head, relation, tail]: FactIds, [side, family, number]: BestRule): Grounded {
    const model = this.applied.parts(relation)[side];
    const [source, target] = side === 0 ? [head, tail] : [tail, head];
    return family === Number(Family.Listed)
      ? listedRule(this.world, model, number, source, target)
      : constantRule(this.world, family, number, [source, model.directed, target]);
  }

  private wordsOf(atoms: Atom[]): string {
    return this.display.facts(
      atoms.map(({ relation = '', terms }) => {
        const [head, tail] = [terms[0], terms[terms.length - 1]].map(({ kind, name }) =>
          kind === 'variable' ? name.toUpperCase() : name,
        );
        const isValue = terms.at(-1)?.kind === 'constant' && parseValueRelation(relation);
        return { head, relation, tail: isValue ? `"${tail}"` : tail };
      }),
    );
  }
}

/** "Who is in the chess club has the rook badge" becomes "who shares a club with someone has their badge". */
function generalised({ head: [conclusion], body: [condition] }: Clause): Clause {
  const [step, directed] = [leaving(condition, 0), leaving(conclusion, 0)];
  return clauseOfPath([step, reversed(step), directed], directed);
}
