// Scores every recorded link as if it were not recorded. `audit` lists the least supported, and `repair` those that are probably wrong.
import { trustAt } from '../../cells/dependencies.js';
import { bestCandidates } from '../../evaluation/best-candidates.js';
import { rankCountsOf } from '../../evaluation/ranks.js';
import { scoreOf } from '../../evaluation/scores.js';
import { backward, forward } from '../../graph/direction.js';
import type { FactIds, FactList } from '../../graph/fact-list.js';
import { TableIndex } from '../../graph/table-schema.js';
import type { AppliedRanker } from '../../ranker/applied-ranker.js';
import { Explainer } from '../../ranker/explain/explainer.js';
import { askedSide } from '../../ranker/explain/rule-counts.js';
import { Feature, PAIR_WIDTH } from '../../ranker/pair-scorer.js';
import { logOdds } from '../../support/numeric.js';
import { whole } from '../../support/wording.js';
import { standardName } from '../../graph/standard-names.js';
import { type Stated, weigherOf } from '../calibration/stated-confidences.js';
import { LEAST_RIVAL } from '../constants.js';
import { uncounted } from '../patterns.js';
import type { Doubted } from './repairer.js';

/** Of each relation, to tell whether its facts can be foreseen. */
const SAMPLED_FACTS = 200;
/** The confidence of a fact that has none. */
const SURE = 0.99;

export class LinkDoubts {
  /** By fact: the log of how much likelier the rest of the graph makes it than one with an end drawn at random. */
  readonly logSupport: Float64Array;
  /** By fact, the probability that it is wrong. A table's cell has none here, since look-ups judge it. */
  readonly wrong: Float32Array;
  /** By relation, the probability that its exceptions are errors. */
  private trust = new Map<number, number>();
  private readonly explainer: Explainer;
  private readonly index: TableIndex;

  private constructor(
    private readonly applied: AppliedRanker,
    readonly facts: FactList,
  ) {
    this.logSupport = new Float64Array(facts.size);
    this.wrong = new Float32Array(facts.size);
    this.explainer = new Explainer(applied);
    this.index = new TableIndex(applied.dataset.content.tables);
  }

  static async of(applied: AppliedRanker, facts: FactList): Promise<LinkDoubts> {
    const own = new LinkDoubts(applied, facts);
    const { evidence, names } = applied;
    const records = new Map<number, [foreseen: number, all: number]>();
    const { confidences } = applied.dataset.content;
    for (const { relation, positions, features } of await applied.features(facts)) {
      const record = records.get(relation) ?? [0, 0];
      records.set(relation, record);
      const side = askedSide(evidence, relation);
      const answers = [backward(relation), forward(relation)].map((directed) => evidence.sourceCount(directed));
      positions.forEach((position, pair) => {
        const shares = [0, Feature.Count].map((at) => features[pair * PAIR_WIDTH + at + Feature.Share]);
        own.logSupport[position] = (shares[0] + shares[1]) / 2 + Math.log(evidence.candidateCount);
        // An error mostly names something of the right kind, so a fact is weighed against the relation's other answers.
        own.wrong[position] =
          1 / (1 + Math.exp(Math.max(shares[0] + Math.log(answers[0]), shares[1] + Math.log(answers[1]))));
        record[0] += Number(shares[side] > Math.log(0.5));
        record[1]++;
      });
    }
    // A fact that cannot be foreseen is an error only in a relation where nearly all can be.
    const trust = (own.trust = new Map(
      Array.from(records, ([relation, [foreseen, all]]) => [
        relation,
        own.index.columnOf(names.relations.name(relation)) ? 0 : trustAt(1 - foreseen / all, all),
      ]),
    ));
    const stated = new Map<number, Stated>();
    facts.forEach((head, relation, tail, i) => {
      const confidence = confidences.size > 0 ? confidences.of(names.fact(head, relation, tail)) : undefined;
      if (confidence !== undefined) stated.set(i, { confidence, support: -logOdds(own.wrong[i]) });
      own.wrong[i] *= trust.get(relation) ?? 0;
    });
    // A fact's confidence says that it may be wrong, whatever its relation. It lowers its support by its odds against those of a sure one.
    const weigh = weigherOf([...stated.values()], 0);
    for (const [i, fact] of stated) {
      own.wrong[i] = 1 - weigh(fact);
      own.logSupport[i] += Math.min(0, logOdds(fact.confidence) - logOdds(SURE));
    }
    return own;
  }

  /** The facts of those relations in which a sample shows that nearly all can be foreseen. No other can be probably wrong, unless it has a confidence. */
  static async doubtable(applied: AppliedRanker, facts: FactList): Promise<FactList> {
    const { evidence, names, dataset } = applied;
    const index = new TableIndex(dataset.content.tables);
    const isCell = Array.from(
      names.relations,
      (name) => !!index.columnOf(name) || (dataset.content.tables.length > 0 && standardName(name) === 'rdf:type'),
    );
    const met = isCell.map(() => 0);
    const strideOf = (relation: number): number => Math.ceil(evidence.relationSize(relation) / SAMPLED_FACTS);
    const { trust } = await LinkDoubts.of(
      applied,
      facts.filter((_head, relation) => !isCell[relation] && met[relation]++ % strideOf(relation) === 0),
    );
    const { confidences } = dataset.content;
    return facts.filter(
      (head, relation, tail) =>
        (trust.get(relation) ?? 0) >= LEAST_RIVAL ||
        (confidences.size > 0 && confidences.of(names.fact(head, relation, tail)) !== undefined),
    );
  }

  /** The rival that the graph favours, on the side where fewer answers compete, takes the fact's place. Or else it is removed. */
  doubt(position: number): Doubted {
    const { applied, scorer, display } = this.explainer;
    const { evidence, names } = applied;
    const ids: FactIds = [this.facts.head(position), this.facts.relation(position), this.facts.tail(position)];
    const [[head, relation, tail], fact, wrong] = [ids, names.fact(...ids), this.wrong[position]];
    const parts = applied.parts(relation);
    const side = askedSide(evidence, relation);
    const [source, target] = side === 0 ? [head, tail] : [tail, head];
    const { directed } = parts[side];
    const { scores, logAbsent } = scorer.use(parts).ask(side, source, [target]);
    const answers = evidence.neighbours(source, directed);
    const place = rankCountsOf(scores, [target], answers)[0].higher + 1;
    const confidence = applied.dataset.content.confidences.of(fact);
    const rank = `${confidence === undefined ? '' : `its source gives it ${confidence}; `}the ${side === 0 ? 'tail' : 'head'} ranks ${whole(place)} of ${whole(evidence.candidateCount - answers.length + 1)}`;
    const doubted = (reason: string, better?: { tail: string; probability: number }): Doubted => ({
      change: this.index.located({
        ...fact,
        action: 'remove',
        probability: wrong,
        reason,
        ...(better && { action: 'replace', old: fact.tail, ...better }),
      }),
      pattern: uncounted(`The rest of the graph speaks against these facts of ${display.relation(fact.relation)}`),
      topic: fact.relation,
      wrong,
      support: Math.exp(this.logSupport[position]),
    });
    const [rival] = bestCandidates(scores, 1, (entity) => evidence.hasEdge(source, directed, entity));
    if (!rival || rival.score <= scoreOf(scores, target)) return doubted(`${rank}, but the other end is unusual`);
    const other = answers.find((answer) => answer !== target);
    const isSingle = evidence.relationSize(relation) < 1.2 * evidence.sourceCount(directed);
    if (other !== undefined && isSingle)
      return doubted(
        `${rank}; one answer is usual, and the graph also has ${display.entity(names.entities.name(other))}`,
      );
    const instead: FactIds = side === 0 ? [head, relation, rival.entity] : [rival.entity, relation, tail];
    const [name, share] = [names.entities.name(rival.entity), Math.min(1, Math.exp(rival.score - logAbsent))];
    const reason = `${rank}; likelier is ${display.entity(name)}, given ${this.explainer.reason(instead)}`;
    return doubted(
      reason,
      side === 0 && isSingle && share >= 0.8 ? { tail: name, probability: wrong * share } : undefined,
    );
  }
}
