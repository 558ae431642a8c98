// Why a change should not be accepted: a name that the data lacks, a rival for its place, or a constraint.
import { withinConstraints } from '../../completion/records/guard.js';
import type { Explained, Objection } from '../../completion/result.js';
import type { Revision } from '../../completion/review/decisions.js';
import { CONSTRAINTS } from '../../completion/constants.js';
import { uncounted } from '../../completion/patterns.js';
import type { Worklist } from '../../completion/review/worklist.js';
import type { RuleSet } from '../../rules/rule.js';
import { keyOfChange, type Verdict } from '../../graph/change.js';
import { type Dataset, PARTS } from '../../graph/dataset.js';
import { backward, forward } from '../../graph/direction.js';
import { silent } from '../../support/progress.js';
import type { Directory } from './directory.js';

/** What the objections need to know of a review. */
interface Reviewed {
  dataset: Dataset;
  directory: Directory;
  worklist: Worklist;
  links: Required<Explained> | undefined;
  options: { constraints?: RuleSet; schema: boolean };
  isNamedByVerdict(name: string): boolean;
  verdictOn(change: Revision): Verdict | undefined;
  textOf(change: Revision): string;
}

export class Objections {
  /** By place that takes one answer, the accepted changes that give it one. */
  private readonly taken = new Map<string, Map<string, Revision>>();
  private readonly singles = new Map<string, boolean[]>();

  constructor(private readonly review: Reviewed) {}

  /** To be told of every verdict. */
  note(revision: Revision): void {
    for (const place of this.placesOf(revision)) {
      const own = this.taken.get(place) ?? new Map<string, Revision>();
      if (revision.verdict === 'accept') this.taken.set(place, own.set(keyOfChange(revision), revision));
      else own.delete(keyOfChange(revision));
    }
  }

  /** Whether another change for its place has been accepted. */
  isOutdone(change: Revision): boolean {
    return this.placesOf(change).some((place) =>
      [...(this.taken.get(place)?.keys() ?? [])].some((key) => key !== keyOfChange(change)),
    );
  }

  /** For each of some verdicts that are given together, in turn. One that is objected to takes no place from a later one. */
  against(batch: Revision[]): (Objection | undefined)[] {
    const [claimed, revised] = [new Map<string, Revision>(), new Set(batch.map(keyOfChange))];
    const freed = new Set(batch.filter(({ verdict }) => verdict !== 'accept').flatMap((own) => this.placesOf(own)));
    return batch.map((own) => {
      if (own.verdict !== 'accept') return undefined;
      const places = this.placesOf(own);
      const [rival] = places.flatMap(
        (place) =>
          claimed.get(place) ??
          [...(this.taken.get(place) ?? [])].flatMap(([key, other]) => (revised.has(key) ? [] : [other])),
      );
      const objection =
        this.toNames(own) ??
        (rival
          ? this.toRival(own, rival)
          : this.toContent(
              own,
              places.some((place) => freed.has(place) && this.taken.get(place)?.size),
            ));
      if (!objection) for (const place of places) claimed.set(place, own);
      return objection;
    });
  }

  private placesOf({ action = 'add', head, relation, tail }: Revision): string[] {
    const { tables } = this.review.directory;
    if (action === 'merge')
      return tables.rowOf(head)?.table === tables.rowOf(tail)?.table ? [] : [`=${head}`, `=${tail}`];
    const [isOneTail, isOneHead] = this.singlesOf(relation);
    return [
      ...(isOneTail ? [`>${head}\n${relation}`] : []),
      ...(isOneHead && action !== 'remove' ? [`<${tail}\n${relation}`] : []),
    ];
  }

  /** Whether a head has one tail, and a tail one head. A cell or a value has one answer. */
  private singlesOf(relation: string): boolean[] {
    const known = this.singles.get(relation);
    if (known) return known;
    const { dataset, directory } = this.review;
    const { names } = dataset.content;
    const [id, graph] = [names.relations.find(relation), dataset.graph(names, ...PARTS)];
    const size = id < 0 ? 0 : graph.relationSize(id);
    const found = [forward, backward].map(
      (way) => size >= CONSTRAINTS.fewestCases && graph.sourceCount(way(id)) >= (1 - CONSTRAINTS.exceptionShare) * size,
    );
    found[0] ||= id < 0 || !!directory.tables.columnOf(relation);
    return (this.singles.set(relation, found), found);
  }

  private toNames({ action = 'add', head, relation, tail }: Revision): Objection | undefined {
    const { directory, dataset } = this.review;
    const join = dataset.content.tables.find(({ name, isJoin }) => isJoin && name === relation);
    const table = join?.columns[1].to ?? directory.tables.columnOf(relation)?.to;
    if (action === 'remove' || action === 'merge') return undefined;
    if (table && (!directory.has(tail) || directory.tables.rowOf(tail)?.table !== table))
      return { text: `${directory.labelOf(tail)} is no row of ${table}`, isHard: true };
    const isNew =
      directory.relation(relation).isLink &&
      [head, tail].find((name) => !directory.has(name) && !this.review.isNamedByVerdict(name));
    const [like] = isNew ? directory.find(isNew, { offset: 0, limit: 1 }).items : [];
    return like && { text: `The data already has ${like.label}, and this would add another`, isHard: false };
  }

  private toRival({ relation }: Revision, rival: Revision): Objection {
    return {
      text: `You have accepted "${this.review.textOf(rival)}", and there is room for one`,
      isHard: !!this.review.directory.tables.columnOf(relation),
    };
  }

  /** The constraints still see an accepted rival that is being taken back. */
  private toContent(change: Revision, replacesRival: boolean): Objection | undefined {
    const { review } = this;
    const { directory, dataset, options } = review;
    const { action = 'add', head, relation, tail, old } = change;
    if (action === 'merge' || action === 'remove') return undefined;
    const { isLink, label } = directory.relation(relation);
    const isRejected = (own: string): boolean => review.verdictOn({ head, relation, tail: own }) === 'reject';
    const [held] =
      action === 'add' && this.singlesOf(relation)[0]
        ? directory.answersOf(head, relation).filter((own) => own !== tail && own !== old && !isRejected(own))
        : [];
    if (held !== undefined && (!isLink || directory.tables.columnOf(relation)))
      return {
        text: `The ${label} of ${directory.labelOf(head)} is ${isLink ? directory.labelOf(held) : held} already`,
        isHard: !!directory.tables.columnOf(relation),
      };
    if (isLink && action === 'add' && !replacesRival) {
      const own = review.links?.review.objectionTo(change);
      if (own) return { ...own, text: directory.words.text(own.text) };
      if (held !== undefined)
        return {
          text: `The ${label} of ${directory.labelOf(head)} is ${directory.labelOf(held)} already`,
          isHard: false,
        };
      if (review.links) return undefined;
    }
    // What is offered has been checked.
    if (review.worklist.find(change)) return undefined;
    const proposal = { change: { ...change, probability: 0.5 }, pattern: uncounted(''), topic: '' };
    const [kept] = withinConstraints(
      [proposal],
      dataset,
      { schema: options.schema, constraints: options.constraints },
      silent,
    );
    return kept === proposal ? undefined : { text: 'It breaks one of your constraints, or the schema', isHard: !kept };
  }
}
