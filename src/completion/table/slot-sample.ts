// Which slots are asked for the table. A small relation has all of them asked, and a large one a stratified sample.
import { groupBy, IntList } from '../../support/lists.js';
import type { Random } from '../../support/random.js';
import { LOOKS_PER_SLOT } from '../constants.js';
import { type SlotModel, SlotState } from '../../graph/slot-model.js';
import { HOPELESS, type QueryFilter } from './query-filter.js';

/** Each slot comes with the number that it stands for. Each kind gets an even part of the budget, and what a small kind leaves goes to the others. */
export function sampleSlots(
  filter: QueryFilter,
  slots: SlotModel,
  budget: number,
  random: Random,
): Map<number, number> {
  const { graph } = slots;
  const { directed } = filter;
  // Entities that no rule starts from can only be open slots. They are most of a large graph, so they are sampled apart.
  const [hopeful, others] = [filter.hopeful(0, graph.candidateCount), new IntList()];
  for (let entity = 0, next = 0; entity < graph.candidateCount; entity++) {
    if (hopeful[next] === entity) next++;
    else if (graph.degree(entity) > 0) others.push(entity);
  }
  // A slot with far more answers than the others has most of the candidates too, so its size is part of its kind.
  const classOf = (entity: number): number =>
    slots.stateOf(entity, directed) + SlotState.Count * Math.floor(Math.log2(1 + graph.fanOut(entity, directed)) / 2);
  const kinds = [hopeful, others.view()].flatMap((all) => {
    const drawn = random.sample(all, LOOKS_PER_SLOT.atState * budget);
    return [...groupBy(drawn, classOf)].flatMap(([key, own]) => {
      const isFull = key % SlotState.Count === Number(SlotState.Full);
      if (isFull && all !== hopeful) return [];
      const looked = own.slice(0, LOOKS_PER_SLOT.atRules * budget);
      return [...groupBy(looked, (entity) => filter.kindOf(entity))]
        .filter(([kind]) => !isFull || kind !== HOPELESS)
        .map(([, sources]) => ({ sources, standsFor: (all.length / drawn.length) * (own.length / looked.length) }));
    });
  });
  const sample = new Map<number, number>();
  kinds.sort((a, b) => a.sources.length - b.sources.length);
  kinds.forEach(({ sources, standsFor }, i) => {
    const asked = sources.slice(0, Math.max(1, Math.ceil((budget - sample.size) / (kinds.length - i))));
    for (const source of asked) sample.set(source, (standsFor * sources.length) / asked.length);
  });
  return sample;
}
