// A merge of two entities as the statements that it adds and removes.
import type { GivenChange, Outcome } from '../../formats/changes/given-change.js';
import { absorptionsOf } from '../../formats/changes/merge-plan.js';
import { type LiteralStatement, termOf } from '../../formats/fact-sink.js';
import { type Dataset, PARTS } from '../../graph/dataset.js';
import { forward } from '../../graph/direction.js';
import { isBlank, standardName } from '../../graph/standard-names.js';
import type { Fact } from '../../graph/vocabulary.js';

/** `slot` is what a subject has one value of, where that is so: a relation, or a property in one language. */
interface Said extends Fact {
  slot?: string;
  text?: string;
}

export function mergesAsChanges(
  dataset: Dataset,
  literals: LiteralStatement[],
  merges: GivenChange[],
  outcome: Outcome,
): GivenChange[] {
  if (merges.length === 0) return [];
  const { names } = dataset.content;
  const named = merges.map((change) => {
    const [head, tail, going] = [change.head, change.tail, change.old].map((name = '') =>
      names.entities.find(name) < 0 ? names.expand(name) : name,
    );
    return { change, ends: [head, tail] as [string, string], going };
  });
  const about = new Map(named.flatMap(({ ends }) => ends.map((end) => [end, [] as Said[]])));
  const graph = dataset.graph(names, ...PARTS);
  for (const fact of PARTS.flatMap((part) => [...dataset.facts(part)])) {
    if (!about.has(fact.head) && !about.has(fact.tail)) continue;
    const id = names.relations.find(fact.relation);
    const isSingle = graph.sourceCount(forward(id)) === graph.relationSize(id) && !standardName(fact.relation);
    for (const end of new Set([fact.head, fact.tail]))
      about.get(end)?.push({ ...fact, slot: isSingle ? fact.relation : undefined });
  }
  for (const [head, relation, literal] of literals)
    about
      .get(head)
      ?.push({ head, relation, tail: termOf(literal), slot: `${relation} ${literal.language}`, text: literal.value });

  const fullnessOf = (name: string): number =>
    about.get(name)?.length
      ? new Set(
          about
            .get(name)
            ?.filter(({ head }) => head === name)
            .map(({ relation }) => relation),
        ).size
      : -1;
  const all = absorptionsOf(named, fullnessOf).filter(({ change, kept = '', gone = '' }) => {
    const problem =
      kept && fullnessOf(kept) < 0
        ? `the data has no ${kept}`
        : about.get(gone)?.some(({ head, tail }) => isBlank(head) || isBlank(tail)) &&
          `${gone} is joined to a blank node, which has no name by which to move it`;
    if (problem) outcome.conflicts.push({ change, problem });
    else if (fullnessOf(gone) < 0) outcome.already++;
    return !problem && fullnessOf(gone) >= 0;
  });
  outcome.applied += all.length;
  const keptFor = new Map(all.map(({ kept = '', gone = '' }) => [gone, kept]));
  const [changes, done] = [[] as GivenChange[], new Set<string>()];
  const add = (action: 'add' | 'remove', { head, relation, tail }: Fact): unknown =>
    done.has(JSON.stringify([head, relation, tail])) ||
    (done.add(JSON.stringify([head, relation, tail])) && changes.push({ action, head, relation, tail, isPart: true }));
  for (const [gone, kept] of keptFor) {
    const own = [...(about.get(kept) ?? [])];
    for (const said of about.get(gone) ?? []) {
      const moved = {
        ...said,
        head: keptFor.get(said.head) ?? said.head,
        tail: said.text === undefined ? (keptFor.get(said.tail) ?? said.tail) : said.tail,
      };
      const rivals = own.filter(({ head, slot }) => said.head === gone && head === kept && slot && slot === said.slot);
      add('remove', said);
      if (moved.head === moved.tail && said.head !== said.tail) continue;
      if (rivals.length === 0) about.get(kept)?.push((add('add', moved), moved));
      else if (!rivals.some(({ tail }) => (keptFor.get(tail) ?? tail) === moved.tail))
        outcome.dropped.push({
          record: gone,
          column: said.relation,
          value: said.text ?? said.tail,
          keptRecord: kept,
          keptValue: rivals[0].text ?? rivals[0].tail,
        });
    }
  }
  return changes;
}
