import type { Verdict } from '../../graph/change.js';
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

/** A reviewer's word on a fact. Rejecting a recorded fact says that the graph is wrong about it. */
export interface Decision extends Fact {
  verdict: 'accept' | 'reject';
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

/** Decisions as the dataset spells them. Where a fact is decided twice, the later verdict holds. */
export function lastDecisions(dataset: Dataset, decisions: readonly Decision[] = [], progress?: Progress): Decision[] {
  const odd = decisions.find(({ verdict }) => !['accept', 'reject'].includes(verdict));
  if (odd)
    throw new InputError(`${JSON.stringify(odd)} is not a decision`, 'Give it the verdict "accept" or "reject".');
  const unknown = new Set<string>();
  const all = decisions.map((own) => spelled(dataset.content.names, own, unknown));
  warnOfStrangers(unknown, progress);
  return [...new Map(all.map((own) => [keyOfFact(own), own])).values()];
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
  const byRecord = groupBy(lastDecisions(dataset, decisions, progress), (own) => isRecorded(dataset, own));
  const wrong = byRecord.get(true)?.filter(({ verdict }) => verdict === 'reject') ?? [];
  return { dataset: decided(dataset, wrong), onOffers: byRecord.get(false) ?? [] };
}

/** With the accepted facts among the training facts, and the rejected ones false. It takes `lastDecisions`. */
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
