import { type Dataset, PARTS } from '../graph/dataset.js';
import { backward, forward, isBackward, relationOf, reversed } from '../graph/direction.js';
import { isOwnName, standardName } from '../graph/standard-names.js';
import { typeRelationOf } from '../graph/type-relation.js';
import type { Vocabulary } from '../graph/vocabulary.js';
import { World } from '../graph/world.js';
import { Display } from '../rules/display.js';
import type { Shape } from '../rules/rule.js';
import { counted, whole } from '../support/wording.js';
import { GAP_WITNESSES } from './constants.js';
import { CellJob } from './records/cell-job.js';
import { Filler } from './records/filler.js';
import { groupBy } from '../support/lists.js';
import { silent } from '../support/progress.js';
import { Evaluator } from '../search/constraints/evaluator.js';
import { shapeConstraints } from '../search/constraints/shape-constraints.js';
import { type AnswerCounts, SlotModel, SLOTS } from '../graph/slot-model.js';

/** A slot that probably lacks an answer. */
export interface Gap {
  entity: string;
  relation: string;
  /** The end that is missing: `tail` if the entity would be the head of the fact. */
  side: 'head' | 'tail';
  probability: number;
  reason: string;
}

/**
 * An empty slot lacks an answer as often as like entities have one. A slot with some answers lacks more only where like
 * entities agree on a higher number, since most relations simply give one entity more answers than another.
 */
export function findGaps(
  dataset: Dataset,
  names: Vocabulary,
  relations: number[],
  { minProbability, seed }: { minProbability: number; seed: number },
): Gap[] {
  const graph = dataset.instanceGraph(names, ...PARTS);
  const cells = emptyCells(dataset, new Set(relations.map((id) => names.relations.name(id))), seed);
  const typeRelation = typeRelationOf(graph, names);
  const slots = new SlotModel(graph, typeRelation);
  const display = new Display(dataset);
  const isOwn = Array.from(names.entities, isOwnName);
  const gaps = [...cells.values()].flat().filter(({ probability }) => probability >= minProbability && probability > 0);
  for (const directed of relations.flatMap((relation) => [forward(relation), backward(relation)])) {
    const relation = names.relations.name(relationOf(directed));
    const asked = new Set(isBackward(directed) ? [] : cells.get(relation)?.map(({ entity }) => entity));
    const isDeclaredType = directed === forward(typeRelation) && standardName(relation) !== undefined;
    for (let entity = 0; entity < graph.entityCount; entity++) {
      const known = graph.fanOut(entity, directed);
      if (
        !isOwn[entity] ||
        (asked.size > 0 && asked.has(names.entities.name(entity))) ||
        known >= SLOTS.mostAnswers - 1 ||
        (isDeclaredType && graph.group(entity, reversed(directed)) >= 0)
      )
        continue;
      const ranges =
        known === 0
          ? [[1, SLOTS.mostAnswers]]
          : Array.from({ length: SLOTS.mostAnswers - 1 - known }, (_, i) => [known + 1 + i, known + 1 + i]);
      const shares = ranges.map(([least, most]) => slots.shareOf(entity, directed, known, least, most));
      const probability = Math.max(...shares);
      if (probability < minProbability || probability === 0) continue;
      const [least, most] = ranges[shares.indexOf(probability)];
      const sum = (counts: AnswerCounts, from: number, to: number): number =>
        counts.subarray(from, to + 1).reduce((all, count) => all + count, 0);
      const ladder = slots.ladderOf(entity, directed);
      const counts = ladder.findLast((own) => sum(own, known, SLOTS.mostAnswers) >= SLOTS.fewestHolders) ?? ladder[0];
      const [holders, peers] = [sum(counts, least, most), sum(counts, known, SLOTS.mostAnswers) - 1];
      // With no peer to show for it, a share is nothing but smoothing.
      if (holders < GAP_WITNESSES || 2 * holders < minProbability * peers) continue;
      const role = `are the ${isBackward(directed) ? 'tail' : 'head'} of ${display.relation(relation)}`;
      const reason = `${whole(holders)} of ${counted(peers, 'entity', 'entities')} like it ${role}${known === 0 ? '' : ` ${least} times, and it only ${known === 1 ? 'once' : `${known} times`}`}`;
      gaps.push({
        entity: names.entities.name(entity),
        relation,
        side: isBackward(directed) ? 'head' : 'tail',
        probability,
        reason,
      });
    }
  }
  return gaps.sort((a, b) => b.probability - a.probability);
}

/** By relation, the empty cells of the links that are columns. Whether they lack a value is what `fill` says. */
function emptyCells(dataset: Dataset, relations: Set<string>, seed: number): Map<string, Gap[]> {
  const request = { minProbability: 1, schema: false, verdicts: [], scope: (name: string) => relations.has(name) };
  const gaps: Gap[] = [];
  new Filler(new CellJob(dataset.merged(), seed), request, silent)
    .fillNow()
    .forEachGap((gap) => gaps.push({ ...gap, side: 'tail' }));
  return groupBy(gaps, ({ relation }) => relation);
}

/** The slots with fewer answers than a shape asks for. */
export function shapeGaps(shapes: Shape[], dataset: Dataset, names: Vocabulary): Gap[] {
  const gaps: Gap[] = [];
  const world = new World(dataset.graph(names, ...PARTS));
  for (const constraint of shapeConstraints(shapes, dataset, names, new Display(dataset))) {
    const { path, minCount } = constraint.shape;
    if (constraint.component !== 'minCount' || !path) continue;
    const [side, reason] = [path.isInverse ? 'head' : 'tail', `a shape asks for at least ${minCount}`] as const;
    new Evaluator(world, [constraint]).forEachBreach((_, [focus]) =>
      gaps.push({ entity: names.entities.name(focus), relation: path.relation, side, probability: 1, reason }),
    );
  }
  return gaps;
}
