// Single questions to a model, which are answered on the calling thread.
import { bestCandidates } from '../evaluation/best-candidates.js';
import { scoreOf } from '../evaluation/scores.js';
import { backward } from '../graph/direction.js';
import type { FactIds } from '../graph/fact-list.js';
import { isSchemaStatement, standardName } from '../graph/standard-names.js';
import { type Fact, requireName } from '../graph/vocabulary.js';
import type { PROBABILITY } from '../optimize/options.js';
import { Feature } from '../ranker/pair-scorer.js';
import type { Contribution } from '../rules/reason.js';
import { InputError } from '../support/errors.js';
import type { Settings } from '../support/options.js';
import type { CalibratedRanker } from './calibrated-ranker.js';
import { PREDICTING } from './options.js';
import type { Proposal } from './records/proposals.js';
import type { Prediction } from './result.js';
import type { Verdicts } from './review/verdicts.js';

export interface Explanation extends Fact {
  /** The tail's score for the head, plus the head's score for the tail. */
  score: number;
  probability: number;
  /** Whether the graph holds the fact. If so, it is scored as if it did not. */
  recorded: boolean;
  /** By falling size. Their values add up to `score`. */
  contributions: Contribution[];
  /** For an mln4kb model: whether MAP adds the fact. Its score is then the cost that it saves, and its probability holds given all other atoms. */
  inferred?: boolean;
  /** Where a look-up gives the probability, and not the score: its reason. */
  lookUp?: string;
}

/** A relation and one end of a fact. */
export interface Question {
  head?: string;
  relation: string;
  tail?: string;
}

/** `scores[i]` is that of `entities[i]`. The order of the entities is the same for every question on a dataset. */
export interface EntityScores {
  entities: readonly string[];
  scores: Float64Array;
}

/** So that a short list is the start of the usual one. */
const FEWEST_WEIGHED = PREDICTING.top.default;

type PredictSettings = Settings<typeof PREDICTING & typeof PROBABILITY> & { candidates?: readonly string[] };

export class Answerer {
  private readonly applied: CalibratedRanker;
  private setAside: FactIds[] | undefined;
  private entities: string[] | undefined;

  constructor(private readonly verdicts: Verdicts) {
    this.applied = verdicts.ranker;
  }

  /** With a relation and one end, the other ends. With both ends, the relations. With one end alone, its facts in any relation. */
  predict({ head, relation, tail }: Partial<Fact>, settings: PredictSettings): Prediction[] {
    const { applied } = this;
    const { names, evidence } = applied;
    if ((head ?? tail) === undefined || ![head, relation, tail].includes(undefined))
      throw new InputError(
        'a question has one end of a fact, or both ends and no relation',
        'Give the head or the tail. For a whole fact, use explain.',
      );
    const [source, other] = [head ?? tail, head === undefined ? undefined : tail].map((name) =>
      name === undefined ? -1 : this.entityOf(name),
    );
    const isOpen = (id: number): boolean =>
      evidence.relationSize(id) > 0 &&
      !applied.walked.valueRelations.has(id) &&
      !isSchemaStatement(names.relations.name(id));
    let relations =
      relation === undefined
        ? Array.from(names.relations, (_, id) => id).filter(isOpen)
        : [requireName(names, 'relation', relation)];
    if (other >= 0 && settings.type !== undefined)
      throw new InputError('--type is for entities, and this question asks for a relation', 'Leave it out.');
    if (other >= 0 && settings.candidates)
      relations = settings.candidates.map((name) => requireName(names, 'relation', name));
    const allowed = other >= 0 ? [other] : this.allowedBy(settings);
    const side = head === undefined ? 1 : 0;
    return relations
      .flatMap((id) => {
        // Accepted facts may lead to answers that the given graph does not.
        const answers = [applied, this.verdicts.informed ?? []]
          .flat()
          .flatMap((ranker) => this.answers(ranker, side, source, id, allowed, settings.top));
        const cells = this.verdicts.links?.cellsOf(id);
        const lookedUp = (side === 0 ? (cells?.get(source) ?? []) : [...(cells?.values() ?? [])].flat())
          .filter(({ fact }) => fact[2 * side] === source && !this.isSettled(fact))
          .map(({ fact }) => fact[2 - 2 * side])
          .filter((own) => allowed?.includes(own) ?? true);
        const listed = (this.setAside ??= applied.setAside())
          .filter((fact) => fact[1] === id && fact[2 * side] === source && !this.isSettled(fact))
          .map((fact) => fact[2 - 2 * side])
          .filter((own) => allowed?.includes(own) ?? true);
        return applied.score(
          [...new Set([...answers, ...lookedUp, ...listed])].map((own) =>
            side === 0 ? [source, id, own] : [own, id, source],
          ),
          settings.completeness,
        );
      })
      .map((scored) => ({ ...scored, probability: this.verdicts.probabilityOf(scored, settings.completeness) }))
      .sort((a, b) => b.probability - a.probability)
      .slice(0, settings.top)
      .map(({ fact, probability, score }) => ({
        ...names.fact(...fact),
        probability,
        score,
        ...(settings.reasons && { reason: this.proposalOf(fact)?.change.reason ?? applied.explainer.reason(fact) }),
      }));
  }

  private answers(
    ranker: CalibratedRanker,
    side: number,
    source: number,
    relation: number,
    allowed: number[] | undefined,
    top: number,
  ): number[] {
    const query = ranker.explainer.scorer.use(ranker.parts(relation)).ask(side, source);
    const factOf = (entity: number): FactIds => (side === 0 ? [source, relation, entity] : [entity, relation, source]);
    const isSettled = (entity: number): boolean => this.isSettled(factOf(entity));
    const count = Math.max(top, FEWEST_WEIGHED);
    return (
      allowed
        ?.filter((entity) => !isSettled(entity))
        .sort((a, b) => scoreOf(query.scores, b) - scoreOf(query.scores, a))
        .slice(0, count) ??
      bestCandidates(query.scores, count, (entity) => isSettled(entity)).map(({ entity }) => entity)
    );
  }

  private isSettled(fact: FactIds): boolean {
    const { evidence, dataset, names } = this.applied;
    return (
      Math.max(fact[0], fact[2]) >= evidence.candidateCount ||
      evidence.has(...fact) ||
      dataset.graph(names, 'falseFacts').has(...fact) ||
      !!this.verdicts.verdictOn(fact)
    );
  }

  private proposalOf([head, relation, tail]: FactIds): Proposal | undefined {
    return this.verdicts.links
      ?.cellsOf(relation)
      .get(head)
      ?.find(({ fact }) => fact[2] === tail)?.proposal;
  }

  private allowedBy({ candidates, type }: PredictSettings): number[] | undefined {
    const listed = candidates && [...new Set(candidates.map((name) => this.entityOf(name)))];
    const members = type === undefined ? undefined : this.membersOf(type);
    return listed && members ? listed.filter((entity) => members.has(entity)) : (listed ?? (members && [...members]));
  }

  /** By the relation of types, with subclasses; or by the type that a table of nodes gave. */
  private membersOf(type: string): Set<number> {
    const { names, evidence, typeRelation, dataset } = this.applied;
    const { rows, texts, subjects, properties } = dataset.content.attributes;
    const members = new Set<number>();
    rows.forEach((subject, property, _kind, i) => {
      if (texts[i] === type && /^(type|category|class|kind|label)$/i.test(properties.name(property)))
        members.add(names.entities.find(subjects.name(subject)));
    });
    members.delete(-1);
    if (members.size > 0) return members;
    const classes = new Set([this.entityOf(type)]);
    const below = [...names.relations].findIndex((name) => standardName(name) === 'rdfs:subClassOf');
    for (const own of classes) {
      if (below >= 0) for (const next of evidence.neighbours(own, backward(below))) classes.add(next);
      if (typeRelation >= 0) for (const member of evidence.neighbours(own, backward(typeRelation))) members.add(member);
    }
    if (members.size === 0)
      throw new InputError(`nothing has the type "${type}"`, 'Name a class, or list the answers with --candidates.');
    return members;
  }

  /** Every entity's raw score as the missing end, the recorded answers among them. */
  scores({ head, relation, tail }: Question): EntityScores {
    const { applied } = this;
    if ((head === undefined) === (tail === undefined))
      throw new InputError('a question has one end of a fact', 'Give the head or the tail.');
    const parts = applied.parts(requireName(applied.names, 'relation', relation));
    const { scores } = applied.explainer.scorer
      .use(parts)
      .ask(head === undefined ? 1 : 0, this.entityOf(head ?? tail ?? ''));
    const entities = (this.entities ??= [...applied.dataset.content.names.entities]);
    return { entities, scores: new Float64Array(entities.length).map((_, entity) => scoreOf(scores, entity)) };
  }

  reasons(fact: Fact, count: number): Contribution[] {
    return this.applied.explainer.reasons(this.idsOf(fact), count);
  }

  /** An entity that only a verdict names has no scores. */
  private entityOf(name: string): number {
    const { names, evidence } = this.applied;
    return requireName(names.fork(evidence.candidateCount), 'entity', name);
  }

  private idsOf({ head, relation, tail }: Fact): FactIds {
    const { names } = this.applied;
    return [this.entityOf(head), requireName(names, 'relation', relation), this.entityOf(tail)];
  }

  explain(fact: Fact, completeness?: number): Explanation {
    const [{ names }, ids] = [this.applied, this.idsOf(fact)];
    const { features, recorded, contributions } = this.applied.explainer.explain(ids);
    const score = features[Feature.Score] + features[Feature.Count + Feature.Score];
    const probability = this.verdicts.probabilityOf(this.applied.score([ids], completeness)[0], completeness);
    const lookUp = this.proposalOf(ids)?.change.reason;
    return { ...names.fact(...ids), score, probability, recorded, contributions, ...(lookUp && { lookUp }) };
  }
}
