// How much a relation lacks. If A absent candidates have evidence as strong as R recorded facts, then at most A facts are
// missing for every R recorded. The lowest such bound is the estimate (best-bin estimation, Garg et al. 2021).
import { clamp, leastLikely, mostLikely } from '../../support/numeric.js';
import { ESTIMATE } from '../constants.js';
import type { Census } from './census.js';
import { BANDS, middleOf, SlotState } from './evidence.js';
import type { RelationRehearsal } from './rehearsed.js';

/** One relation's recorded facts and absent candidates, by cell of evidence. */
export interface CellCounts extends Census {
  recorded: Float64Array;
  /** How many recorded facts each rehearsed one stands for. */
  standsFor: number;
}

/** The cells of one state of a slot, from some band upwards. */
interface Top {
  state: SlotState;
  band: number;
  recorded: number;
  absent: number;
  /** The absent ones that rehearsal would believe. */
  plausible: number;
  bound: number;
}

function topOf({ recorded, absent, seen, plausible, standsFor }: CellCounts, state: SlotState): Top {
  const tops: Top[] = [];
  const sum = { recorded: 0, absent: 0, plausible: 0 };
  let count = 0;
  const inState = (cells: Float64Array): number =>
    cells.subarray(state * BANDS.length, (state + 1) * BANDS.length).reduce((all, own) => all + own, 0);
  const weight = Math.max(1, inState(absent) / Math.max(1, inState(seen)));
  for (let band = BANDS.length - 1; BANDS[band] >= ESTIMATE.settledChance; band--) {
    const cell = state * BANDS.length + band;
    sum.recorded += recorded[cell];
    sum.absent += absent[cell];
    sum.plausible += plausible[cell];
    count += seen[cell];
    // That a slot is empty already says that something is missing, so slight differences in strong evidence do not count.
    if (state === SlotState.Empty && BANDS[band] > ESTIMATE.flatFrom) continue;
    const unit = count > 0 ? sum.absent / count : Math.min(weight, standsFor);
    const most = sum.absent + ESTIMATE.errors * unit * (1 + Math.sqrt(count + 1));
    tops.push({ state, band, ...sum, bound: most / (standsFor * leastLikely(sum.recorded / standsFor)) });
  }
  return tops.reduce((best, top) => (top.bound < best.bound || best.bound === Infinity ? top : best));
}

function rateOf({ plausible, recorded }: Top): number {
  return (plausible + ESTIMATE.leastMissing) / recorded;
}

function isSettled(top: Top): boolean {
  // The slot model already speaks for empty slots, so their rate needs less proof.
  const bound =
    top.state === SlotState.Empty
      ? (top.absent + 2 * ESTIMATE.exceptions) / top.recorded
      : mostLikely(top.absent) / leastLikely(top.recorded);
  return bound <= ESTIMATE.settledBound;
}

/** Empty slots have a rate of their own, since whole slots go missing too. The others take the lowest bound of any state, unless theirs is near it. */
function decidingTops(counts: CellCounts): Top[] {
  const tops = [SlotState.Empty, SlotState.Open, SlotState.Full].map((state) => topOf(counts, state));
  const lowest = tops.reduce((a, b) => (b.bound < a.bound ? b : a));
  return tops.map((top) =>
    isSettled(top) && (top.state === SlotState.Empty || rateOf(top) <= ESTIMATE.sameRate * rateOf(lowest))
      ? top
      : lowest,
  );
}

/** The rate of the middle fact among the relations whose counts settle theirs. */
export function usualRate(relations: CellCounts[]): number {
  const settled = relations
    .map((counts) => decidingTops(counts)[1])
    .filter(isSettled)
    .sort((a, b) => rateOf(a) - rateOf(b));
  let left = settled.reduce((sum, { recorded }) => sum + Math.sqrt(recorded), 0) / 2;
  const middle = settled.find(({ recorded }) => (left -= Math.sqrt(recorded)) <= 0);
  return middle ? rateOf(middle) : ESTIMATE.unknownRate;
}

/**
 * A rate above that of the other relations may only show that the best pattern is less than sure, and it is doubted the more
 * gaps they have. A rate below theirs is raised if the relation plainly has gaps: the ranker has trained on the recorded
 * facts, so these look a little stronger than missing ones.
 */
function drawnTowards(usual: number, top: Top): number {
  const own = rateOf(top);
  if (own > usual)
    return usual + (own - usual) / (1 + usual * ESTIMATE.doubtOfExcess[top.state === SlotState.Empty ? 0 : 1]);
  return top.absent < ESTIMATE.plainGaps ? own : Math.min(usual, ESTIMATE.mostRaise * own);
}

export function estimateRelation(
  counts: CellCounts,
  usual: number,
): Pick<RelationRehearsal, 'ratios' | 'lacking' | 'isSettled'> {
  const tops = decidingTops(counts);
  const lacking = tops.map((top) =>
    isSettled(top) ? drawnTowards(usual, top) : Math.min(usual, top.recorded > 0 ? rateOf(top) : usual),
  );
  const ratios = tops.flatMap((top, state: SlotState) =>
    risingRatios(counts, state, top.state === state ? top : undefined, lacking[state], usual),
  );
  const short = (value: number): number => Number(value.toPrecision(4));
  return { ratios: ratios.map(short), lacking: lacking.map(short), isSettled: tops.some(isSettled) };
}

/** Recorded facts for each absent candidate, made to rise with the evidence by pooling neighbours, and flat over the state's own `top`. */
function risingRatios(
  counts: CellCounts,
  state: SlotState,
  top: Top | undefined,
  lacking: number,
  usual: number,
): number[] {
  const flatFrom = top?.band ?? BANDS.length - 1;
  const [recorded, absent] = [counts.recorded, counts.absent].map((cells) =>
    cells.slice(state * BANDS.length, (state + 1) * BANDS.length),
  );
  passDownSurplus(recorded, absent, lacking);
  const blocks: { bands: number; recorded: number; absent: number }[] = [];
  const [least, most] = ESTIMATE.exceptionShare;
  const exceptionShare = least + (most - least) / (1 + (lacking / ESTIMATE.fewGaps) ** 4);
  // A rule that nearly always holds has a few true exceptions, so a few absent candidates prove little. They prove more where
  // the other relations lack as many.
  const ratioOf = (block: (typeof blocks)[number]): number => {
    const exceptions = ESTIMATE.exceptions / (1 + (usual * block.recorded) / 2) + exceptionShare * block.recorded;
    const believed = Math.max(block.absent, lacking * block.recorded);
    return block.recorded / (believed * (1 + ESTIMATE.doubtOfMany * Math.max(0, lacking - usual)) + exceptions);
  };
  for (let band = 0; band < BANDS.length; band++) {
    const block = { bands: 1, recorded: recorded[band], absent: absent[band] };
    for (
      let last;
      (last = blocks.at(-1)) &&
      ((block.bands === 1 && band > flatFrom) ||
        ((band >= BANDS.length - 1 || band < flatFrom) && ratioOf(last) > ratioOf(block)));
    ) {
      blocks.pop();
      block.bands += last.bands;
      block.recorded += last.recorded;
      block.absent += last.absent;
    }
    blocks.push(block);
  }
  const ratios = blocks.flatMap((block) => Array<number>(block.bands).fill(ratioOf(block)));
  if (state !== SlotState.Empty) return ratios;
  // Several rivals stand for one missing answer. Counted so, the weaker slots also show how many of the sure ones lack theirs.
  const pooled = top && isSettled(top) ? ratioOf({ bands: 1, recorded: top.recorded, absent: top.plausible }) : 0;
  for (let band = 0; band < BANDS.length; band++)
    if (BANDS[band] >= ESTIMATE.flatFrom) ratios[band] = Math.max(ratios[band], pooled);
  // Gaps need not fall at random. So the candidates of empty slots keep their own chance, until many of them say otherwise.
  let highest = 0;
  return ratios.map((ratio, band) => {
    const trust = ESTIMATE.ownChance / (ESTIMATE.ownChance + absent[band]);
    return (highest = Math.max(highest, ratio, ratio + trust * (middleOf(band) * ratios[BANDS.length - 1] - ratio)));
  });
}

/**
 * The ranker has trained on the recorded facts, so they look a little stronger than missing ones. Where a band has too few
 * absent candidates for its recorded facts, the missing facts that it should hold are in the bands below.
 */
function passDownSurplus(recorded: Float64Array, absent: Float64Array, lacking: number): void {
  let surplus = 0;
  for (let band = recorded.length - 1; band >= 0; band--) {
    const room = absent[band] / lacking - recorded[band];
    recorded[band] += clamp(room, 0, surplus);
    surplus = ESTIMATE.passedDown * Math.max(0, surplus - room);
  }
}
