// Which record of each group of merges stays.
import { Partition } from '../../support/partition.js';
import type { GivenChange } from './given-change.js';

/** A merge with its two records by name. `going` is the one that it says should go, if it does. */
export interface NamedMerge {
  change: GivenChange;
  ends: [string, string];
  going?: string;
}

/** What one merge does. It has nothing to do if other merges have joined its records already. */
export interface Absorption {
  change: GivenChange;
  kept?: string;
  gone?: string;
}

/** The fullest record stays, unless a merge says that it should go. `fullnessOf` is -1 for one that the data lacks. */
export function absorptionsOf(merges: NamedMerge[], fullnessOf: (record: string) => number): Absorption[] {
  const groups = new Partition<string>();
  const isJoining = merges.map(({ ends }) => groups.join(...ends));
  const going = new Set(merges.map((own) => own.going));
  const rank = (record: string): number => (fullnessOf(record) < 0 ? -2 : going.has(record) ? -1 : fullnessOf(record));
  const waiting = new Map(
    groups.groups().map((members) => [members[0], members.toSorted((a, b) => rank(b) - rank(a))]),
  );
  return merges.map(({ change, ends }, i) => {
    const members = isJoining[i] ? waiting.get(groups.find(ends[0])) : undefined;
    return { change, kept: members?.[0], gone: members?.splice(1, 1)[0] };
  });
}
