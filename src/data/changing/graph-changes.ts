// Checks changes against a graph's facts and literal values.
import { isRecorded, keyOfFact, spelled } from '../../completion/review/decisions.js';
import type { FactEdit, Statement } from '../../formats/changes/fact-edit.js';
import type { GivenChange } from '../../formats/changes/given-change.js';
import { type Literal, literalOf, type LiteralStatement, parseLiteral, termOf } from '../../formats/fact-sink.js';
import type { Dataset } from '../../graph/dataset.js';
import { isBlank } from '../../graph/standard-names.js';
import type { Fact } from '../../graph/vocabulary.js';
import { excerpt } from '../../support/errors.js';
import { groupBy } from '../../support/lists.js';

export class GraphChanges {
  private readonly values: Map<string, LiteralStatement[]>;
  /** A value of each property, whose language and datatype a new one takes. */
  private readonly examples = new Map<string, Literal>();
  /** What earlier changes have added and removed. */
  private readonly made = new Map<string, boolean>();

  constructor(
    private readonly dataset: Dataset,
    literals: LiteralStatement[],
  ) {
    this.values = groupBy(literals, ([subject, property]) => `${subject}\n${property}`);
    for (const [, property, literal] of literals) this.examples.set(property, literal);
  }

  /** What to do; nothing if the graph shows it already; or why it cannot be done. */
  editOf(change: GivenChange): FactEdit | undefined | string {
    const { action = 'add', head = '', relation = '', tail, old, verdict, row } = change;
    const [stated, former] = [tail ?? old, old].map((own) =>
      own === undefined ? undefined : this.statement({ head, relation, tail: own }),
    );
    if (!stated || (action === 'replace' && !former)) return 'it does not say which value it replaces';
    const isRemoval = verdict === 'reject' || action === 'remove';
    const [gone, wanted] = isRemoval ? [stated, undefined] : [former, stated];
    const isThere = (own?: Statement): boolean => !!own && (this.made.get(keyOfFact(own)) ?? this.has(own));
    if (verdict === 'reject' && !isThere(gone)) return undefined;
    if ((wanted && this.made.get(keyOfFact(wanted)) === false) || (gone && this.made.get(keyOfFact(gone)) === true))
      return 'another change says the opposite';
    if (gone && !isThere(gone)) {
      if (isThere(wanted) || (!wanted && this.made.has(keyOfFact(gone)))) return undefined;
      return this.made.has(keyOfFact(gone))
        ? 'another change replaces the same value'
        : `the data does not have ${excerpt(gone.tail)} there now`;
    }
    // A change that undoes another puts back each of the rows that stated one fact.
    const added = wanted && (!isThere(wanted) || (row && !this.has(wanted))) ? wanted : undefined;
    if (!gone && !added) return undefined;
    if ([gone, added].some((own) => own && (isBlank(own.head) || isBlank(own.tail))))
      return 'a blank node has no name by which to change it';
    if (added && this.isFalse(added)) return 'the data says that it is false';
    const [rival] =
      added?.isLiteral && !gone && !row ? (this.values.get(`${added.head}\n${added.relation}`) ?? []) : [];
    if (rival && change.probability !== undefined) return `it holds ${excerpt(rival[2].value)} now`;
    if (gone) this.made.set(keyOfFact(gone), false);
    if (added) this.made.set(keyOfFact(added), true);
    return {
      change,
      gone,
      added: added && {
        ...added,
        graph: row?.graph ?? undefined,
        isFilling: added.isLiteral && !gone && !rival && !row,
      },
    };
  }

  private statement(given: Fact): Statement {
    const { names } = this.dataset.content;
    const fact = spelled(names, given);
    const relation = this.examples.has(fact.relation) ? fact.relation : names.expand(fact.relation);
    const [head, like] = [
      names.entities.find(fact.head) < 0 ? names.expand(fact.head) : fact.head,
      this.examples.get(relation),
    ];
    const isLink = names.relations.find(fact.relation) >= 0 && (!like || names.entities.find(fact.tail) >= 0);
    const term = isLink && !like ? undefined : parseLiteral(given.tail);
    if (isLink && !term)
      return { ...fact, head, tail: names.entities.find(fact.tail) < 0 ? names.expand(fact.tail) : fact.tail };
    const recorded = this.values
      .get(`${head}\n${relation}`)
      ?.find(([, , { value }]) => value.trim() === given.tail)?.[2];
    const literal = recorded ?? term ?? (like && literalOf(given.tail, like.language, like.datatype));
    return literal
      ? { head, relation, tail: termOf(literal), isLiteral: true }
      : { head, relation, tail: names.expand(fact.tail) };
  }

  private has(own: Statement): boolean {
    return own.isLiteral
      ? !!this.values.get(`${own.head}\n${own.relation}`)?.some(([, , literal]) => termOf(literal) === own.tail)
      : isRecorded(this.dataset, own);
  }

  private isFalse({ head, relation, tail }: Fact): boolean {
    const { names } = this.dataset.content;
    const ids = [names.entities.find(head), names.relations.find(relation), names.entities.find(tail)] as const;
    return !ids.includes(-1) && this.dataset.graph(names, 'falseFacts').has(...ids);
  }
}

export function undoneBy({ gone, added }: FactEdit): GivenChange {
  const { head, relation } = (gone ?? added) as Statement;
  if (!gone) return { action: 'remove', head, relation, tail: added?.tail };
  return added
    ? { action: 'replace', head, relation, tail: gone.tail, old: added.tail }
    : { action: 'add', head, relation, tail: gone.tail, row: {} };
}
