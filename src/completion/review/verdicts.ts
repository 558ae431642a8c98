// The one way in which verdicts on offered facts change the probabilities of others (docs/review.md).
import type { Verdict } from '../../graph/change.js';
import { type FactIds, FactList } from '../../graph/fact-list.js';
import { FactMap } from '../../graph/fact-map.js';
import type { Vocabulary } from '../../graph/vocabulary.js';
import { groupBy } from '../../support/lists.js';
import type { CalibratedRanker, ScoredFact } from '../calibrated-ranker.js';
import { LEAST_RIVAL } from '../constants.js';
import { LookedUpLinks, type LookUpSettings, usesLookUps } from '../records/looked-up.js';
import { type Decision, idsOf, type Revision } from './decisions.js';
import { type Lesson, Teaching } from './teaching.js';

interface Entry {
  fact: FactIds;
  verdict?: Verdict;
  lesson?: Lesson;
}

/** A fact keeps its score on the graph as it was given, unless the accepted facts are what makes it probable. */
export function isLifted(informed: number, given = 0): boolean {
  return informed >= 0.5 && given < 0.5 && informed > 2 * given;
}

function lessonOf({ fact, ranker, rule, prior }: ScoredFact): Lesson {
  if (!rule) return { pattern: '', probability: prior };
  return {
    pattern: ranker.patterns.of(fact, rule).sentence,
    family: ranker.patterns.familyOf(rule),
    probability: prior,
  };
}

export class Verdicts {
  /** The ranker with the first accepted facts among its evidence. That costs an index of the graph, so later ones only teach. */
  readonly informed: CalibratedRanker | undefined;
  readonly links: LookedUpLinks | undefined;
  private readonly entries = new FactMap<Entry>();
  private readonly byRelation = new Map<number, Entry[]>();
  private readonly teachings = new Map<number, Teaching>();

  /** `names` is the ranker's, or a fork of them. It gains the entities that only accepted facts have. `decisions` are on facts that the data lacks. */
  constructor(
    readonly ranker: CalibratedRanker,
    private readonly names: Vocabulary,
    decisions: Decision[],
    settings: Pick<LookUpSettings, 'seed' | 'minProbability'>,
  ) {
    const { dataset, model, stated: completeness } = ranker;
    this.links = usesLookUps(ranker)
      ? new LookedUpLinks(dataset, ranker, names, decisions, { ...settings, completeness, lookUps: model.lookUps })
      : undefined;
    this.revise(decisions);
    const accepted = new FactList(Int32Array.from(this.accepted().flat()));
    this.informed = accepted.size > 0 ? ranker.withFacts(accepted, names) : undefined;
  }

  verdictOn(fact: FactIds): Verdict | undefined {
    return this.entries.get(...fact)?.verdict;
  }

  accepted(): FactIds[] {
    return [...this.byRelation.values()].flat().flatMap(({ fact, verdict }) => (verdict === 'accept' ? [fact] : []));
  }

  /** Returns the facts whose verdicts changed, with those that they had. `known` spares the queries for a fact that has its score. */
  revise(
    revisions: readonly Revision[],
    known?: (fact: FactIds) => ScoredFact | undefined,
  ): { fact: FactIds; was?: Verdict }[] {
    const { ranker, names } = this;
    this.links?.revise(revisions);
    const changed = revisions.flatMap(({ verdict, ...named }) => {
      if (verdict === 'accept') for (const name of [named.head, named.tail]) names.entities.intern(name);
      const fact = idsOf(names, named);
      if (!fact) return [];
      const entry = this.entries.get(...fact) ?? this.added(fact);
      const was = entry.verdict;
      entry.verdict = verdict;
      return [{ fact, was }];
    });
    for (const relation of groupBy(changed, ({ fact }) => fact[1]).keys()) {
      const decided = (this.byRelation.get(relation) ?? []).filter(({ verdict }) => verdict);
      const fresh = decided.filter(
        ({ fact, lesson }) => !lesson && Math.max(fact[0], fact[2]) < ranker.evidence.candidateCount,
      );
      const scores = fresh.map(({ fact }) => known?.(fact));
      const asked = ranker.score(fresh.filter((_, i) => !scores[i]).map(({ fact }) => fact));
      for (const own of [...scores, ...asked])
        if (own) Object.assign(this.entries.get(...own.fact) ?? {}, { lesson: lessonOf(own) });
      // An answer that the reviewer had to type says nothing about the facts that are offered.
      const lessons = decided.flatMap(({ lesson, verdict }) =>
        lesson && lesson.probability >= LEAST_RIVAL ? [{ ...lesson, isTrue: verdict === 'accept' }] : [],
      );
      if (lessons.length > 0) this.teachings.set(relation, new Teaching(lessons));
      else this.teachings.delete(relation);
    }
    return changed;
  }

  /** A fact's probability before constraints. */
  probabilityOf(given: ScoredFact, completeness?: number): number {
    const verdict = this.verdictOn(given.fact);
    if (verdict) return Number(verdict === 'accept');
    const own = this.links?.rescored(given) ?? given;
    if (own !== given) return this.taught(own);
    const [informed] = this.informed?.score([given.fact], completeness) ?? [];
    return this.taught(informed && isLifted(informed.prior, given.prior) ? informed : given);
  }

  /** What the verdicts on its like make of a fact's probability. */
  taught(scored: ScoredFact): number {
    if (scored.proposal && this.links) return this.links.probabilityOf(scored.fact, scored.proposal);
    return this.teachings.get(scored.fact[1])?.probabilityOf(lessonOf(scored)) ?? scored.prior;
  }

  private added(fact: FactIds): Entry {
    const entry = { fact };
    this.entries.set(...fact, entry);
    if (!this.byRelation.get(fact[1])?.push(entry)) this.byRelation.set(fact[1], [entry]);
    return entry;
  }
}
