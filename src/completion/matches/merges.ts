// A pair of records as a merge, with what agrees and what differs in the owner's words.
import { Part } from '../../matching/comparison.js';
import type { Joined } from '../../matching/fields.js';
import type { Pairs } from '../../matching/pairs.js';
import { informationOf } from '../../matching/weights.js';
import type { RecordTable } from '../../records/records.js';
import { excerpt } from '../../support/errors.js';
import { listed } from '../../support/wording.js';
import { uncounted } from '../patterns.js';
import type { Proposal } from '../records/proposals.js';
import { SAME_AS } from '../review/merged.js';
import type { Source } from './sources.js';

/** A table of a source. */
export interface Side {
  source: Source;
  table: RecordTable;
}

/** Values that are less alike than this differ. Two titles of one thing often share only a name and a code. */
const NEARLY = { text: 0.25, other: 0.5 };
const SHOWN = { alike: 2, different: 3, inPattern: 2 };

export class Merges {
  private readonly fields: Joined[];
  /** Their positions, the most telling first. */
  private readonly order: number[];

  constructor(
    private readonly sides: Side[],
    fields: Joined[],
    pairs: Pairs,
  ) {
    const information = informationOf(pairs.corpus);
    this.fields = fields.filter(({ isPaired }) => isPaired);
    this.order = [...information.keys()].sort((a, b) => information[b] - information[a]);
  }

  /** Within one table the fuller record comes first, since it is the one that stays. */
  proposal(pairs: Pairs, pair: number, probability: number): Proposal {
    const { fields, sides } = this;
    const split = sides[0].table.entities.length;
    const filled = (record: number): number => fields.filter(({ codes }) => codes[record] >= 0).length;
    const [a, b] = [...pairs.ends.subarray(2 * pair, 2 * pair + 2)]
      .sort((x, y) => (sides.length === 1 && filled(y) - filled(x)) || x - y)
      .map((record) => (record < split ? { side: 0, row: record } : { side: 1, row: record - split }));
    const [head, tail] = [a, b].map(({ side, row }) => sides[side].source.entityAt(sides[side].table, row));
    const [cell, other] = [sides[a.side].source.rowKeyOf(head), sides[b.side].source.rowKeyOf(tail)];

    const [same, alike, different] = [[] as string[], [] as string[], [] as string[]];
    let firstAlike: string | undefined;
    for (const i of this.order) {
      const partOf = (part: Part): number => pairs.part(pair, i, part);
      if (partOf(Part.Present) === 0) continue;
      const [first, second] = [a, b].map(({ side }) => fields[i].sides[side]);
      const [name, likeness] = [first?.name ?? '', Math.max(partOf(Part.Words), partOf(Part.Letters))];
      const both = `${name} (${excerpt(first?.show(a.row) ?? '')}, ${excerpt(second?.show(b.row) ?? '')})`;
      // A symmetric link is compared in both directions.
      if (same.includes(name) || alike.includes(both) || different.includes(both)) continue;
      if (partOf(Part.Words) >= 0.99 && partOf(Part.Clash) === 0) same.push(name);
      else if (likeness >= (fields[i].kind === 'text' ? NEARLY.text : NEARLY.other) && fields[i].kind !== 'link') {
        alike.push(both);
        firstAlike ??= name;
      } else different.push(both);
    }
    const reason = [
      same.length + alike.length === 0 && 'rare words in common',
      same.length > 0 && `the same ${listed(same, 8)}`,
      alike.length > 0 && `similar ${listed(alike, SHOWN.alike)}`,
      different.length > 0 && `different ${listed(different, SHOWN.different)}`,
    ];
    const topic = sides.map(({ source, table }) => source.nameOf(table) || 'the records').join(' and ');
    const basis =
      same.length > 0
        ? `the same ${same.slice(0, SHOWN.inPattern).join(' and ')}`
        : firstAlike
          ? `a similar ${firstAlike}`
          : 'rare words in common';
    return {
      change: {
        ...{ action: 'merge', head, relation: SAME_AS, tail },
        probability: Math.min(0.999, probability),
        reason: reason.filter(Boolean).join('; '),
        ...(cell && { cell: { ...cell, column: '', value: '' } }),
        ...(other && { other }),
      },
      pattern: uncounted(`${sides.length === 1 ? 'Among' : 'Between'} ${topic}, records with ${basis} are one`),
      topic,
    };
  }
}
