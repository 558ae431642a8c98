// What the review page shows of patterns, changes, records, gaps and suspects.
import type { Audit } from '../../completion/audit.js';
import type { Gap } from '../../completion/gaps.js';
import { keyOfFact, type Revision } from '../../completion/review/decisions.js';
import type { Group, Suggestion } from '../../completion/review/worklist.js';
import { PARTS } from '../../graph/dataset.js';
import { backward, forward, isBackward, relationOf } from '../../graph/direction.js';
import type { FactIds } from '../../graph/fact-list.js';
import { type Fact, requireName } from '../../graph/vocabulary.js';
import { groupBy } from '../../support/lists.js';
import { settle } from '../../support/options.js';
import type { ChangeDetail, EntityDetail, Page, ShownChange, ShownGap, ShownPattern } from '../../web/review-api.js';
import { audit } from '../audit.js';
import { gaps } from '../gaps.js';
import { PREDICT_OPTIONS } from '../predict.js';
import type { Review } from './review.js';

const SHOWN = { reasons: 5, drawn: 6, rivals: 5, recorded: 100, suspects: 100 };

export function pageOf<Item, Shown>(
  all: Item[],
  { offset, limit }: { offset: number; limit: number },
  show: (item: Item) => Shown,
): Page<Shown> {
  return { total: all.length, items: all.slice(offset, offset + limit).map(show) };
}

export class PageData {
  private allGaps: Gap[] | undefined;
  private gapsByEntity = new Map<string, Gap[]>();
  private audited: Promise<Audit> | undefined;
  private readonly sentences = new Map<Group, string>();

  constructor(private readonly review: Review) {}

  sentenceOf(group: Group): string {
    const { plain, sentence } = group.pattern;
    if (!this.sentences.has(group)) this.sentences.set(group, plain ?? this.review.directory.words.text(sentence));
    return this.sentences.get(group) ?? sentence;
  }

  readonly pattern = (group: Group): ShownPattern => {
    const { holds, otherAnswer, noAnswer, cases } = group.pattern;
    const { open, accepted, rejected, probability } = this.review.worklist.tallyOf(group);
    return {
      id: group.id,
      kind: group.kind,
      sentence: this.sentenceOf(group),
      holds,
      otherAnswer,
      noAnswer,
      cases,
      open,
      accepted,
      rejected,
      probability,
    };
  };

  /** The open links, the likeliest first. */
  openLinks(): Suggestion[] {
    const { worklist } = this.review;
    return worklist.groups
      .filter(this.holdsLinks)
      .flatMap(({ members }) => members.filter(({ verdict }) => !verdict))
      .sort((a, b) => b.probability - a.probability || a.position - b.position);
  }

  readonly holdsLinks = ({ kind, members }: Group): boolean =>
    kind === 'add' || (kind === 'fill' && this.review.directory.relation(members[0].relation).isLink);

  /** A cell stands in its row, beside some that speak for it, and a merge shows both records. A link has the facts behind it. */
  change(given: Revision): ChangeDetail {
    const { review } = this;
    const { directory, worklist } = review;
    const change = review.spelled(given);
    const own = worklist.find(change);
    const isRecorded = review.isRecorded(change);
    const plain: ChangeDetail = {
      fact: review.shown({ ...change, reason: own?.reason }),
      isRecorded,
      reasons: [],
      behind: [],
      rivals: [],
      records: [],
      columns: [],
    };
    if (change.action === 'merge')
      return { ...plain, records: [change.head, change.tail].map((name) => directory.cardOf(name)) };
    const { records = [], relations = [] } = own?.section.proposals?.[own.position].peers?.() ?? {};
    const detail = {
      ...plain,
      records: [change.head, ...records].map((name) => directory.cardOf(name)),
      columns: relations,
    };
    const isKnownLink =
      !change.action &&
      directory.relation(change.relation).isLink &&
      [change.head, change.tail].every((name) => review.dataset.content.names.entities.find(name) >= 0);
    if (own?.section.rivalsOf)
      return { ...detail, rivals: own.section.rivalsOf(own).map((one) => review.shown({ ...one, reason: undefined })) };
    return isKnownLink ? { ...detail, ...this.link(change, own, isRecorded) } : detail;
  }

  private link(fact: Fact, own: Suggestion | undefined, isRecorded: boolean): Partial<ChangeDetail> {
    const { review } = this;
    const { dataset, links, directory } = review;
    if (!links) return {};
    const { answerer } = links;
    const all = own ? links.reasonsOf(own.position, SHOWN.reasons) : answerer.reasons(fact, SHOWN.reasons);
    const reasons = Array.from(groupBy(all, ({ because, rule }) => because || rule).values(), ([first]) => first);
    const behind = new Map(
      (reasons.find(({ facts }) => facts.length > 0)?.facts ?? []).map((one) => [keyOfFact(one), one]),
    );
    // Rivals compete for the end that has fewer answers.
    const { names } = dataset.content;
    const [graph, relation] = [dataset.graph(names, ...PARTS), names.relations.find(fact.relation)];
    const asksTail = graph.sourceCount(forward(relation)) >= graph.sourceCount(backward(relation));
    const others = answerer.predict(
      { ...fact, [asksTail ? 'tail' : 'head']: undefined },
      settle(PREDICT_OPTIONS, { top: SHOWN.rivals + 1 }),
    );
    return {
      fact: review.shown({
        ...fact,
        reason: own && links.review.mainReasonOf(own.position),
        probability: (own ?? isRecorded) ? undefined : answerer.explain(fact).probability,
      }),
      reasons: reasons.map(({ rule, because, value, confidence }) => ({
        rule,
        because: directory.words.text(because),
        value,
        confidence,
      })),
      behind: [...behind.values()].slice(0, SHOWN.drawn).map((one) => review.shown(one)),
      rivals: others
        .filter((one) => keyOfFact(one) !== keyOfFact(fact))
        .slice(0, SHOWN.rivals)
        .map((one) => review.shown(one)),
    };
  }

  /** It may be one that only a verdict names. */
  entity(text: string, offset: number): EntityDetail {
    const { review } = this;
    const { dataset, directory, worklist } = review;
    const { names } = dataset.content;
    const name =
      directory.has(text) || review.isNamedByVerdict(text)
        ? text
        : names.entities.name(requireName(names, 'entity', text));
    const [id, graph, recorded] = [names.entities.find(name), dataset.graph(names, ...PARTS), [] as FactIds[]];
    for (let group = graph.firstGroup(id); id >= 0 && group < graph.firstGroup(id + 1); group++) {
      const directed = graph.directedOf(group);
      for (const other of graph.neighbours(id, directed))
        recorded.push(isBackward(directed) ? [other, relationOf(directed), id] : [id, relationOf(directed), other]);
    }
    const isAbout = ({ head, tail }: Fact): boolean => head === name || tail === name;
    const typed = [...review.verdicts.values()].filter(
      (own) => isAbout(own) && !worklist.find(own) && !review.isRecorded(own),
    );
    const proposed = pageOf<Revision, ShownChange>(
      [...typed, ...worklist.about(name)],
      { offset: 0, limit: SHOWN.recorded },
      (own) => review.shown({ ...own, reason: undefined }),
    );
    return {
      entity: directory.shown(name),
      card: directory.cardOf(name),
      relations: directory.relationsFor(name),
      values: directory.valuesOf(name).map(([property, value]) => [directory.words.relation(property), value]),
      recorded: pageOf(
        recorded.sort((a, b) => Number(a[0] !== id) - Number(b[0] !== id)),
        { offset, limit: SHOWN.recorded },
        (ids) => review.shown(names.fact(...ids)),
      ),
      proposed: proposed.items,
      proposedCount: proposed.total,
      gaps: this.unfilled(this.gapsByEntity.get(name) ?? []).map(this.showGap),
    };
  }

  /** Without those that an accepted fact has filled. */
  gaps(): Gap[] {
    const { dataset, options } = this.review;
    if (!this.allGaps)
      this.gapsByEntity = groupBy(
        (this.allGaps = gaps(dataset, { constraints: options.constraints })),
        ({ entity }) => entity,
      );
    return this.unfilled(this.allGaps);
  }

  private unfilled(all: Gap[]): Gap[] {
    const accepted = [...this.review.verdicts.values()].filter(
      ({ verdict, action }) => verdict === 'accept' && !action,
    );
    const filled = new Set(
      accepted.flatMap(({ head, relation, tail }) => [`tail ${relation} ${head}`, `head ${relation} ${tail}`]),
    );
    return all.filter(
      ({ side, relation, entity }) =>
        !this.review.isNamedByVerdict(entity) || !filled.has(`${side} ${relation} ${entity}`),
    );
  }

  readonly showGap = ({ entity, relation, reason, ...rest }: Gap): ShownGap => {
    const { directory } = this.review;
    return {
      ...rest,
      entity: directory.shown(entity),
      relation: directory.relation(relation),
      reason: directory.words.text(reason),
    };
  };

  /** Links that break a constraint come first. */
  async suspects(): Promise<ShownChange[]> {
    const { dataset, links, options, directory } = this.review;
    const { suspects, violations } = await (this.audited ??= audit(dataset, {
      model: links?.model,
      top: SHOWN.suspects,
      constraints: options.constraints,
      threads: options.threads,
    }));
    const broken = violations
      .slice(0, SHOWN.suspects / 4)
      .flatMap(({ facts, constraint, because }) =>
        facts.slice(0, 2).map((fact) => ({ ...fact, reason: `breaks "${constraint}": ${because}` })),
      );
    const all = [...broken, ...suspects].filter(
      (fact) => directory.relation(fact.relation).isLink && this.review.isRecorded(fact),
    );
    return Array.from(groupBy(all, keyOfFact).values(), ([first]) =>
      this.review.shown({ ...first, probability: undefined }),
    );
  }
}
