// The data with the accepted merges made, so that every command treats merged records as one.
import type { Attributes } from '../../graph/attributes.js';
import { renumbered } from '../../graph/dataset-split.js';
import { Dataset, PARTS } from '../../graph/dataset.js';
import { FactList } from '../../graph/fact-list.js';
import { FactMap } from '../../graph/fact-map.js';
import { forward } from '../../graph/direction.js';
import { TableIndex } from '../../graph/table-schema.js';
import type { Fact } from '../../graph/vocabulary.js';
import { Partition } from '../../support/partition.js';

export const SAME_AS = 'owl:sameAs';

/**
 * Within a table or a graph one record takes the other's links, and its values where it has none. Rows of two tables stay, each
 * with a link to the other, along which look-ups read. `old` names the record that goes, which is otherwise the tail.
 */
export function withMerges(dataset: Dataset, merges: (Fact & { old?: string })[]): Dataset {
  if (merges.length === 0) return dataset;
  const { content } = dataset;
  const [names, index, groups, links] = [
    content.names.fork(),
    new TableIndex(content.tables),
    new Partition<string>(),
    new FactList(),
  ];
  const isAcross = ({ head, tail }: Fact): boolean => index.rowOf(head)?.table !== index.rowOf(tail)?.table;
  for (const { head, tail, old } of merges.filter((own) => !isAcross(own)))
    groups.join(old === head ? tail : head, old === head ? head : tail);
  for (const { head, tail } of merges.filter(isAcross)) {
    const [a, b] = [head, tail].map((name) => names.entities.find(groups.find(name)));
    if (Math.min(a, b) >= 0)
      for (const [from, to] of [
        [a, b],
        [b, a],
      ])
        links.add(from, names.relations.intern(SAME_AS), to);
  }
  const keptFor = new Map(groups.groups().flatMap(([kept, ...gone]) => gone.map((name) => [name, kept])));
  const ids = new Map([...keptFor].map(([gone, kept]) => [names.entities.find(gone), names.entities.intern(kept)]));
  const [graph, seen] = [dataset.graph(content.names, ...PARTS), new FactMap<true>()];
  const moved = (list: FactList): FactList => {
    const result = new FactList();
    list.forEach((head, relation, tail) => {
      const [from, to] = [ids.get(head) ?? head, ids.get(tail) ?? tail];
      if (from === head && to === tail) return void result.add(head, relation, tail);
      // A cell holds one link, so the row that stays keeps its own.
      const isCell = from !== head && !!index.columnOf(names.relations.name(relation));
      const isKnown =
        Math.max(from, to) < graph.entityCount &&
        (isCell ? graph.group(from, forward(relation)) >= 0 : graph.has(from, relation, to));
      if (isKnown || from === to || seen.get(from, relation, isCell ? from : to)) return;
      seen.set(from, relation, isCell ? from : to, true);
      result.add(from, relation, to);
    });
    return result;
  };
  const [train, valid, test, falseFacts] = [...PARTS, 'falseFacts' as const].map((part) => moved(content[part]));
  const attributes = keptFor.size > 0 ? movedValues(content.attributes, keptFor) : content.attributes;
  return new Dataset(
    renumbered({ ...content, names, attributes, train: FactList.concat(train, links), valid, test, falseFacts }),
  );
}

function movedValues(given: Attributes, keptFor: Map<string, string>): Attributes {
  const attributes = given.without((subject) => keptFor.has(subject));
  const [kept, owners] = [new Set(keptFor.values()), new Map<string, string>()];
  for (const isGone of [false, true])
    given.rows.forEach((id, property, _kind, i) => {
      const subject = given.subjects.name(id);
      if (!(isGone ? keptFor : kept).has(subject)) return;
      const [to, tag] = [keptFor.get(subject) ?? subject, given.tagNames.name(given.tags.items[i])];
      const slot = `${to}\n${property}\n${tag}`;
      if (!owners.has(slot)) owners.set(slot, subject);
      if (isGone && owners.get(slot) === subject)
        attributes.add(to, given.properties.name(property), given.texts[i], tag);
    });
  return attributes;
}
