import { renumbered } from '../../graph/dataset-split.js';
import { addFact, Dataset, PARTS } from '../../graph/dataset.js';
import type { Dictionary } from '../../graph/dictionary.js';
import { type FactIds, FactList } from '../../graph/fact-list.js';
import { FactMap } from '../../graph/fact-map.js';
import type { Fact, Vocabulary } from '../../graph/vocabulary.js';
import { excerpt, InputError } from '../../support/errors.js';
import type { Progress } from '../../support/progress.js';
import { listed } from '../../support/wording.js';

/** A reviewer's word on a fact. Rejecting a recorded fact says that the graph is wrong about it. */
export interface Decision extends Fact {
  verdict: 'accept' | 'reject';
}

export function keyOfFact({ head, relation, tail }: Fact): string {
  return JSON.stringify([head, relation, tail]);
}

/** A dataset with the accepted facts among its training facts, and the rejected ones false. */
export interface Decided {
  dataset: Dataset;
  /** On facts that the data lacked, as the dataset spells them. These teach. */
  onOffers: Decision[];
  /** The keys of the accepted facts. */
  accepted: Set<string>;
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

export function warnOfStrangers(unknown: Set<string>, progress?: Progress): void {
  if (unknown.size > 0)
    progress?.warn(
      `The decisions name ${listed([...unknown].map((name) => excerpt(name)))}, which the graph lacks. Check the spelling.`,
    );
}

/** Where a fact is decided twice, the later verdict holds. */
export function decide(dataset: Dataset, decisions: readonly Decision[] = [], progress?: Progress): Decided {
  if (decisions.length === 0) return { dataset, onOffers: [], accepted: new Set() };
  const odd = decisions.find(({ verdict }) => !['accept', 'reject'].includes(verdict));
  if (odd)
    throw new InputError(`${JSON.stringify(odd)} is not a decision`, 'Give it the verdict "accept" or "reject".');
  const { content } = dataset;
  const [names, unknown] = [content.names.fork(), new Set<string>()];
  const last = [
    ...new Map(decisions.map((own) => spelled(names, own, unknown)).map((own) => [keyOfFact(own), own])).values(),
  ];
  warnOfStrangers(unknown, progress);
  const recorded = dataset.graph(content.names, ...PARTS);
  const isRecorded = (own: Decision): boolean => {
    const ids = idsOf(content.names, own);
    return !!ids && recorded.has(...ids);
  };
  const [added, refused, verdicts] = [new FactList(), new FactList(), new FactMap<Decision['verdict']>()];
  for (const own of last) {
    if (own.verdict === 'reject' && !idsOf(content.names, own)) continue;
    if (own.verdict === 'reject' || !isRecorded(own)) addFact(names, own.verdict === 'accept' ? added : refused, own);
    verdicts.set(...(idsOf(names, own) as FactIds), own.verdict);
  }
  const without = (list: FactList, verdict: Decision['verdict']): FactList =>
    list.filter((head, relation, tail) => verdicts.get(head, relation, tail) !== verdict);
  const [train, valid, test] = PARTS.map((part) => without(content[part], 'reject'));
  const falseFacts = FactList.concat(without(content.falseFacts, 'accept'), refused);
  return {
    dataset: new Dataset(
      renumbered({ ...content, names, train: FactList.concat(train, added), valid, test, falseFacts }),
    ),
    onOffers: last.filter((own) => !isRecorded(own)),
    accepted: new Set(last.filter(({ verdict }) => verdict === 'accept').map(keyOfFact)),
  };
}
