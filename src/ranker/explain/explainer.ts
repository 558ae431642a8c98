import type { FactIds } from '../../graph/fact-list.js';
import { Display } from '../../rules/display.js';
import { type Contribution, hitRateOf, reasonLine } from '../../rules/reason.js';
import type { AppliedRanker } from '../applied-ranker.js';
import { KEPT_SCORES } from '../constants.js';
import { PAIR_WIDTH, PairScorer, Feature } from '../pair-scorer.js';
import { partsOf, type ScorePart } from './contributions.js';
import { describeStage } from './stage-parts.js';

/** A rule's share of a score, over both queries. */
interface Share {
  value: number;
  rule: string;
  part: ScorePart;
}

/** Says why facts score as they do. */
export class Explainer {
  readonly scorer: PairScorer;
  readonly display: Display;

  constructor(readonly applied: AppliedRanker) {
    this.scorer = new PairScorer(applied.evidence, applied.scoring, KEPT_SCORES);
    this.display = new Display(applied.dataset);
  }

  /** The two features of a fact, and the parts of its score by falling size. */
  explain(fact: FactIds): { features: Float64Array; recorded: boolean; contributions: Contribution[] } {
    const { shares, features, recorded } = this.takeApart(fact);
    return {
      features,
      recorded,
      contributions: shares
        .sort((a, b) => Math.abs(b.value) - Math.abs(a.value))
        .map((share) => this.contribution(share)),
    };
  }

  /**
   * The rules that speak best for a fact, or its best prior if none does. A long rule that is seldom right may add much to
   * a score and still convince nobody, so confidence and brevity count too.
   */
  reasons(fact: FactIds, count: number): Contribution[] {
    const appeal = ({ value, part }: Share): number =>
      part.kind === 'rule'
        ? (value * Math.sqrt(part.confidence ?? 1)) /
          Math.max(1, part.clause.body.length + part.clause.constants.length / 2)
        : 0;
    const best = this.takeApart(fact)
      .shares.filter(({ value }) => value > 0)
      .sort(
        (a, b) => appeal(b) - appeal(a) || Number(namesFacts(b.part)) - Number(namesFacts(a.part)) || b.value - a.value,
      );
    return best
      .slice(0, count)
      .filter((share, i) => i === 0 || appeal(share) > 0)
      .map((share) => this.contribution(share));
  }

  /** One line. */
  reason(fact: FactIds): string {
    return reasonLine(this.reasons(fact, 1)[0]);
  }

  private takeApart([head, relation, tail]: FactIds): { shares: Share[]; features: Float64Array; recorded: boolean } {
    const { scorer, applied } = this;
    const recorded = applied.evidence.has(head, relation, tail);
    const features = new Float64Array(PAIR_WIDTH);
    const shares = new Map<string, Share>();
    scorer.use(applied.parts(relation));
    for (const side of [0, 1]) {
      const [source, target] = side === 0 ? [head, tail] : [tail, head];
      scorer.ask(side, source, recorded ? [target] : []).describe(target, features, side * Feature.Count);
      for (const part of partsOf(scorer.sides[side], target, recorded)) {
        const rule = this.describe(part, [head, relation, tail], side);
        const share = shares.get(rule);
        if (!share) shares.set(rule, { value: part.value, rule, part });
        else {
          share.value += part.value;
          if (confidenceOf(part) > confidenceOf(share.part)) share.part = part;
        }
      }
    }
    return { shares: [...shares.values()], features, recorded };
  }

  private describe(part: ScorePart, [head, relation, tail]: FactIds, side: number): string {
    const { display } = this;
    const { names } = this.applied;
    if ('clause' in part) return display.rule(this.applied.walked.rule(part.clause));
    const shown = (id: number): string => display.entity(this.applied.walked.nameOf(id));
    const fact = { head: shown(head), relation: display.relation(names.relations.name(relation)), tail: shown(tail) };
    if (part.kind === 'stage') return describeStage(part, part.others.map(shown), fact, side);
    const entity = side === 0 ? fact.tail : fact.head;
    return {
      self: 'prior: head and tail are the same',
      linked: 'prior: another fact joins head and tail',
      popularity: `prior: how often ${entity} is the ${side === 0 ? 'tail' : 'head'} of ${fact.relation}`,
      degree: `prior: how many facts ${entity} is in`,
    }[part.kind];
  }

  private contribution({ value, rule, part }: Share): Contribution {
    const { display } = this;
    const facts = 'ground' in part ? part.ground().map((ids) => this.applied.walked.fact(ids)) : [];
    const hasPrecedent = 'clause' in part && facts.length > part.clause.body.length;
    const because = hasPrecedent
      ? `${display.fact(facts[0])} (compare: ${display.facts(facts.slice(1))})`
      : display.facts(facts);
    const counts = part.kind === 'rule' ? this.applied.countsOf(part.clause) : undefined;
    return { value, rule, facts, because, confidence: hitRateOf(counts), counts };
  }
}

function confidenceOf(part: ScorePart): number {
  return part.kind === 'rule' ? (part.confidence ?? 0) : 0;
}

function namesFacts(part: ScorePart): boolean {
  return part.kind === 'stage' && part.others.length > 0;
}
