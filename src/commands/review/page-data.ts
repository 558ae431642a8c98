// What the review page shows of patterns, facts, entities, gaps and suspects.
import type { Audit } from '../../completion/audit.js';
import { keyOfFact, spelled } from '../../completion/review/decisions.js';
import type { Gap } from '../../completion/gaps.js';
import { PARTS } from '../../graph/dataset.js';
import { backward, forward, isBackward, relationOf } from '../../graph/direction.js';
import type { FactIds } from '../../graph/fact-list.js';
import { isOwnName } from '../../graph/standard-names.js';
import { type Fact, requireName } from '../../graph/vocabulary.js';
import { groupBy } from '../../support/lists.js';
import { settle } from '../../support/options.js';
import type {
  EntityDetail,
  FactDetail,
  Page,
  ShownEntity,
  ShownFact,
  ShownGap,
  ShownPattern,
} from '../../web/review-api.js';
import { audit } from '../audit.js';
import { gaps } from '../gaps.js';
import { PREDICT_OPTIONS } from '../predict.js';
import type { Review } from './review.js';

const SHOWN = { reasons: 5, drawn: 6, rivals: 5, recorded: 100, values: 40, found: 20, suspects: 100 };

export function pageOf<Item, Shown>(
  all: Item[],
  { offset, limit }: { offset: number; limit: number },
  show: (item: Item) => Shown,
): Page<Shown> {
  return { total: all.length, items: all.slice(offset, offset + limit).map(show) };
}

export function hasWords(text: string, query: string): boolean {
  const lower = text.toLowerCase();
  return query
    .toLowerCase()
    .split(/\s+/)
    .every((word) => lower.includes(word));
}

export class PageData {
  private allGaps: Gap[] | undefined;
  private audited: Promise<Audit> | undefined;
  private labels: string[] | undefined;

  constructor(private readonly review: Review) {}

  /** Those come first where a verdict would settle the most. */
  patterns(query: string, only?: number): ShownPattern[] {
    const { worklist, explained } = this.review;
    const all = (explained.completion.patterns ?? []).flatMap(
      ({ sentence, holds, otherAnswer, noAnswer, cases }, id) => {
        if ((only ?? id) !== id || !hasWords(sentence, query)) return [];
        const own = {
          id,
          sentence,
          holds,
          otherAnswer,
          noAnswer,
          cases,
          open: 0,
          accepted: 0,
          rejected: 0,
          probability: 0,
        };
        for (const { verdict, probability } of worklist.byPattern.get(id) ?? []) {
          own[!verdict ? 'open' : verdict === 'accept' ? 'accepted' : 'rejected']++;
          if (!verdict) own.probability += (probability - own.probability) / own.open;
        }
        return [{ own, worth: worklist.worthOf(id) }];
      },
    );
    return all.sort((a, b) => b.worth - a.worth || b.own.open - a.own.open).map(({ own }) => own);
  }

  fact(given: Fact): FactDetail {
    const { review } = this;
    const { dataset, answerer, explained, worklist } = review;
    const fact = spelled(dataset.content.names, given);
    const suggestion = worklist.find(fact);
    const reasons = suggestion
      ? explained.reasonsOf(worklist.all.indexOf(suggestion), SHOWN.reasons)
      : answerer.reasons(fact, SHOWN.reasons);
    const isRecorded = review.isRecorded(fact);
    const behind = new Map(
      (reasons.find(({ facts }) => facts.length > 0)?.facts ?? []).map((own) => [keyOfFact(own), own]),
    );
    // Rivals compete for the end that has fewer answers.
    const { names } = dataset.content;
    const [graph, relation] = [dataset.graph(names, 'train'), names.relations.find(fact.relation)];
    const asksTail = relation < 0 || graph.sourceCount(forward(relation)) >= graph.sourceCount(backward(relation));
    const others = answerer.predict(
      asksTail ? { head: fact.head, relation: fact.relation } : { relation: fact.relation, tail: fact.tail },
      settle(PREDICT_OPTIONS, { top: SHOWN.rivals + 1 }),
    );
    const rivals = others.filter((own) => keyOfFact(own) !== keyOfFact(fact)).slice(0, SHOWN.rivals);
    return {
      fact: review.shown({
        ...fact,
        probability: suggestion || isRecorded ? undefined : answerer.explain(fact).probability,
      }),
      isRecorded,
      reasons: reasons.map(({ rule, because, value, confidence }) => ({ rule, because, value, confidence })),
      behind: [...behind.values()].slice(0, SHOWN.drawn).map((own) => review.shown(own)),
      rivals: rivals.map((own) => review.shown(own)),
    };
  }

  /** The shortest labels that hold every word. */
  findEntities(query: string): ShownEntity[] {
    const { dataset, display } = this.review;
    const { entities } = dataset.content.names;
    const labels = (this.labels ??= Array.from(entities, (name) => display.entity(name)));
    const found = [...labels.keys()].filter(
      (id) =>
        hasWords(`${labels[id]} ${/[^/#]*$/.exec(entities.name(id))?.[0]}`, query) && isOwnName(entities.name(id)),
    );
    return found
      .sort((a, b) => labels[a].length - labels[b].length)
      .slice(0, SHOWN.found)
      .map((id) => ({ name: entities.name(id), label: labels[id] }));
  }

  entity(text: string): EntityDetail {
    const { review } = this;
    const { dataset, display, worklist } = review;
    const { names, attributes } = dataset.content;
    const id = requireName(names, 'entity', text);
    const [name, graph, recorded] = [names.entities.name(id), dataset.graph(names, ...PARTS), [] as FactIds[]];
    for (let group = graph.firstGroup(id); group < graph.firstGroup(id + 1); group++) {
      const directed = graph.directedOf(group);
      for (const other of graph.neighbours(id, directed))
        recorded.push(isBackward(directed) ? [other, relationOf(directed), id] : [id, relationOf(directed), other]);
    }
    const [subject, values] = [attributes.subjects.find(name), [] as [string, string][]];
    attributes.rows.forEach((own, property, _kind, i) => {
      if (own === subject && values.length < SHOWN.values)
        values.push([display.relation(attributes.properties.name(property)), attributes.texts[i]]);
    });
    const isAbout = ({ head, tail }: Fact): boolean => head === name || tail === name;
    const typed = review.exported('accepted').filter((own) => isAbout(own) && !worklist.find(own));
    return {
      entity: { name, label: display.entity(name) },
      values,
      recorded: pageOf(
        recorded.sort((a, b) => Number(a[0] !== id) - Number(b[0] !== id)),
        { offset: 0, limit: SHOWN.recorded },
        (ids) => review.shown(names.fact(...ids)),
      ),
      proposed: [...typed, ...worklist.all.filter(isAbout)].slice(0, SHOWN.recorded).map((own) => review.shown(own)),
      gaps: this.gaps()
        .filter(({ entity }) => entity === name)
        .map(this.showGap),
    };
  }

  /** Without those that an accepted fact has filled. */
  gaps(): Gap[] {
    const { dataset, options } = this.review;
    const filled = new Set(
      this.review
        .exported('accepted')
        .flatMap(({ head, relation, tail }) => [`tail ${relation} ${head}`, `head ${relation} ${tail}`]),
    );
    return (this.allGaps ??= gaps(dataset, { constraints: options.constraints })).filter(
      ({ side, relation, entity }) => !filled.has(`${side} ${relation} ${entity}`),
    );
  }

  readonly showGap = ({ entity, relation, ...rest }: Gap): ShownGap => {
    const { display } = this.review;
    return {
      ...rest,
      entity: { name: entity, label: display.entity(entity) },
      relation: { name: relation, label: display.relation(relation) },
    };
  };

  /** Facts that break a constraint come first. */
  async suspects(): Promise<ShownFact[]> {
    const { dataset, model, options } = this.review;
    const { suspects, violations } = await (this.audited ??= audit(dataset, {
      model,
      top: SHOWN.suspects,
      constraints: options.constraints,
      threads: options.threads,
    }));
    const broken = violations.slice(0, SHOWN.suspects / 4).flatMap(({ facts, constraint, because }) =>
      facts
        .slice(0, 2)
        .filter((fact) => this.review.isRecorded(fact))
        .map((fact) => ({ ...fact, reason: `breaks "${constraint}": ${because}` })),
    );
    return Array.from(groupBy([...broken, ...suspects], keyOfFact).values(), ([first]) => this.review.shown(first));
  }
}
