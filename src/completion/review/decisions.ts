import { type Action, keyOfChange, type Verdict } from '../../graph/change.js';
import { renumbered } from '../../graph/dataset-split.js';
import { addFact, Dataset, PARTS } from '../../graph/dataset.js';
import type { Dictionary } from '../../graph/dictionary.js';
import { type FactIds, FactList } from '../../graph/fact-list.js';
import { FactMap } from '../../graph/fact-map.js';
import type { Fact, Vocabulary } from '../../graph/vocabulary.js';
import { excerpt, InputError } from '../../support/errors.js';
import { groupBy } from '../../support/lists.js';
import type { Progress } from '../../support/progress.js';
import { listed } from '../../support/wording.js';
import { SAME_AS, withMerges } from './merged.js';

/** A reviewer's word on a fact. Rejecting a recorded fact says that the graph is wrong about it. */
export interface Decision extends Fact {
  verdict: 'accept' | 'reject';
  /** For a verdict on a change other than `add`, as in `Change`. */
  action?: Action;
  old?: string;
}

/** A decision, or with no verdict the taking back of one. */
export type Revision = Fact & Partial<Decision>;

export function keyOfFact({ head, relation, tail }: Fact): string {
  return JSON.stringify([head, relation, tail]);
}

/** The fact as the graph spells it. `unknown` gains the names that it lacks. */
export function spelled<Own extends Fact>(names: Vocabulary, fact: Own, unknown?: Set<string>): Own {
  const nameIn = (dictionary: Dictionary, name: string): string => {
    const id = names.resolve(dictionary, name);
    if (id < 0) unknown?.add(name);
    return id < 0 ? name : dictionary.name(id);
  };
  return {
    ...fact,
    head: nameIn(names.entities, fact.head),
    relation: nameIn(names.relations, fact.relation),
    tail: nameIn(names.entities, fact.tail),
  };
}

export function idsOf({ entities, relations }: Vocabulary, { head, relation, tail }: Fact): FactIds | undefined {
  const ids: FactIds = [entities.find(head), relations.find(relation), entities.find(tail)];
  return ids.includes(-1) ? undefined : ids;
}

function warnOfStrangers(unknown: Set<string>, progress?: Progress): void {
  if (unknown.size > 0)
    progress?.warn(
      `The decisions name ${listed([...unknown].map((name) => excerpt(name)))}, which the graph lacks. Check the spelling.`,
    );
}

/** Whether a change is about a literal value, and not a link. @internal */
export function isOnValue({ content: { names, attributes } }: Dataset, { relation, tail }: Fact): boolean {
  const isProperty = attributes.properties.find(names.expand(relation)) >= 0;
  return isProperty && (names.resolve(names.relations, relation) < 0 || names.resolve(names.entities, tail) < 0);
}

/** Decisions of every kind, as the dataset spells them. Where a change is decided twice, the later verdict holds. */
export function lastVerdicts(dataset: Dataset, decisions: readonly Decision[] = [], progress?: Progress): Decision[] {
  const odd = decisions.find(({ verdict }) => !['accept', 'reject'].includes(verdict));
  if (odd)
    throw new InputError(`${JSON.stringify(odd)} is not a decision`, 'Give it the verdict "accept" or "reject".');
  const { names, attributes } = dataset.content;
  const unknown = new Set<string>();
  const subjectOf = (name: string): string => {
    const found = [name, names.expand(name)].find(
      (own) => names.entities.find(own) >= 0 || attributes.subjects.find(own) >= 0,
    );
    if (found === undefined) unknown.add(name);
    return found ?? name;
  };
  const all = decisions.map((own): Decision => {
    if (own.action === 'merge')
      return {
        ...own,
        head: subjectOf(own.head),
        relation: SAME_AS,
        tail: subjectOf(own.tail),
        ...(own.old && { old: subjectOf(own.old) }),
      };
    if (!isOnValue(dataset, own)) {
      const fact = spelled(names, own, unknown);
      return own.old === undefined ? fact : { ...fact, old: spelled(names, { ...own, tail: own.old }).tail };
    }
    return { ...own, head: subjectOf(own.head), relation: names.expand(own.relation) };
  });
  warnOfStrangers(unknown, progress);
  return [...new Map(all.map((own) => [keyOfChange(own), own])).values()];
}

/** What `lastVerdicts` say of links, each as a verdict on one fact. Rejecting a repair says that the fact is right. */
export function onFacts(dataset: Dataset, verdicts: readonly Decision[]): Decision[] {
  const all = verdicts.flatMap((own): Decision[] => {
    const { action = 'add', head, relation, tail, old = tail, verdict } = own;
    if (action === 'merge' || isOnValue(dataset, own)) return [];
    if (action === 'add') return [{ head, relation, tail, verdict }];
    const former: Decision = { head, relation, tail: old, verdict: verdict === 'accept' ? 'reject' : 'accept' };
    return action === 'replace' && verdict === 'accept' ? [former, { head, relation, tail, verdict }] : [former];
  });
  return [...new Map(all.map((own) => [keyOfFact(own), own])).values()];
}

/** With the accepted changes of literal values made. It takes `lastVerdicts`. */
export function withValuesDecided(dataset: Dataset, verdicts: readonly Decision[]): Dataset {
  const own = verdicts.filter(
    (one) => isOnValue(dataset, one) && (one.verdict === 'accept' || (one.action ?? 'add') === 'add'),
  );
  if (own.length === 0) return dataset;
  const { attributes: given } = dataset.content;
  const cellOf = (head: string, relation: string): string => `${head}\n${relation}`;
  const byCell = groupBy(own, ({ head, relation }) => cellOf(head, relation));
  const heads = new Set(own.map(({ head }) => head));
  const isGone = (text: string, { action, tail, old, verdict }: Decision): boolean =>
    text.trim() === (verdict === 'reject' ? tail : (old ?? (action === 'remove' ? tail : undefined)))?.trim();
  const attributes = given.without(
    (subject, property, text) =>
      heads.has(subject) && !!byCell.get(cellOf(subject, property))?.some((one) => isGone(text, one)),
  );
  const tags = new Map<number, number>();
  given.rows.forEach((_subject, property, _kind, i) => tags.set(property, given.tags.items[i]));
  for (const { head, relation, tail, action, verdict } of own)
    if (verdict === 'accept' && action !== 'remove')
      attributes.add(head, relation, tail, given.tagNames.name(tags.get(given.properties.find(relation)) ?? 0));
  return new Dataset({ ...dataset.content, attributes });
}

/** The data with every accepted change made. It takes `lastVerdicts`. */
export function withDecided(given: Dataset, verdicts: readonly Decision[]): Dataset {
  return withMerges(decided(withValuesDecided(given, verdicts), onFacts(given, verdicts)), acceptedMerges(verdicts));
}

function acceptedMerges(verdicts: readonly Decision[]): Decision[] {
  return verdicts.filter(({ action, verdict }) => action === 'merge' && verdict === 'accept');
}

/** The keys of the facts and values that a reviewer has vouched for, by accepting them or by rejecting their repair. */
export function confirmedIn(verdicts: readonly Decision[]): Set<string> {
  return new Set(
    verdicts.flatMap((own) => {
      const { action = 'add', verdict, tail, old = tail } = own;
      if (verdict === 'accept') return action === 'remove' ? [] : [keyOfFact(own)];
      return action === 'add' ? [] : [keyOfFact({ ...own, tail: old })];
    }),
  );
}

export function isRecorded(dataset: Dataset, fact: Fact): boolean {
  const ids = idsOf(dataset.content.names, fact);
  return !!ids && dataset.graph(dataset.content.names, ...PARTS).has(...ids);
}

/** The data without the recorded facts that were marked as wrong, and the decisions on facts that it lacks. */
export function corrected(
  dataset: Dataset,
  decisions?: readonly Decision[],
  progress?: Progress,
): { dataset: Dataset; onOffers: Decision[] } {
  const all = lastVerdicts(dataset, decisions, progress);
  const byRecord = groupBy(onFacts(dataset, all), (own) => isRecorded(dataset, own));
  const wrong = byRecord.get(true)?.filter(({ verdict }) => verdict === 'reject') ?? [];
  return {
    dataset: withMerges(decided(withValuesDecided(dataset, all), wrong), acceptedMerges(all)),
    onOffers: byRecord.get(false) ?? [],
  };
}

/** With the accepted facts among the training facts, and the rejected ones false. It takes verdicts `onFacts`. */
export function decided(dataset: Dataset, decisions: Decision[]): Dataset {
  if (decisions.length === 0) return dataset;
  const { content } = dataset;
  const names = content.names.fork();
  const [added, refused, verdicts] = [new FactList(), new FactList(), new FactMap<Verdict>()];
  for (const own of decisions) {
    if (own.verdict === 'reject' && !idsOf(content.names, own)) continue;
    if (own.verdict === 'reject' || !isRecorded(dataset, own))
      addFact(names, own.verdict === 'accept' ? added : refused, own);
    verdicts.set(...(idsOf(names, own) as FactIds), own.verdict);
  }
  const without = (list: FactList, verdict: Verdict): FactList =>
    list.filter((head, relation, tail) => verdicts.get(head, relation, tail) !== verdict);
  const [train, valid, test] = PARTS.map((part) => without(content[part], 'reject'));
  const falseFacts = FactList.concat(without(content.falseFacts, 'accept'), refused);
  return new Dataset(renumbered({ ...content, names, train: FactList.concat(train, added), valid, test, falseFacts }));
}
