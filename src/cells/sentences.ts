// Look-ups in the owner's words.
import { standardName } from '../graph/standard-names.js';
import type { Column, RecordTable } from '../records/records.js';
import { whole } from '../support/wording.js';
import { firstKey } from './keys.js';
import type { LookUp, LookUps, Target } from './look-ups.js';
import type { Witness } from './pool.js';

/** What a part of a cell is called, and how a sentence says that a cell has a key. */
function partWords(part: string): [noun: string, verb: string] {
  if (part === 'word') return ['a word of the', 'has the word'];
  if (part === 'word pair') return ['a phrase of the', 'has the words'];
  if (part.startsWith('range')) return ['the range of the', 'is'];
  return part === 'value' || part === 'emptiness' ? ['the', 'is'] : ['the start of the', 'starts with'];
}

/** What a vote says of the value, and of the cell that names it. */
const VOTE_VERBS: Record<string, [string, string]> = {
  copy: ['is the same as', 'is'],
  mention: ['is named in', 'names'],
  opening: ['opens', 'opens with'],
  'short mention': ['has its first word in', 'has the first word of'],
};

export class Sentences {
  /** `nameOf` shortens the name of a relation or a class. */
  constructor(
    private readonly lookUps: LookUps,
    private readonly nameOf: (name: string) => string,
  ) {}

  /** A link goes by what it names: `site`, for `site_id`. */
  column({ heading, relation, link }: Column): string {
    const name = heading ?? (standardName(relation) === 'owl:sameAs' ? 'match' : this.nameOf(relation));
    return (link && name.replace(/(?:[_ -]id|(?<=\p{Ll})I[dD])$/u, '').replace(/[_ -]ID$/, '')) || name;
  }

  rows({ name }: RecordTable): string {
    const short = name && this.nameOf(name);
    return short.endsWith('s') ? short : `${short} records`.trim();
  }

  value({ column, values }: Target, code: number): string {
    return this.lookUps.shown(column, values[code]);
  }

  /** "Among racks, the site tells the tenant". */
  pattern(target: Target, lookUp?: LookUp, isOfEmptiness = false): string {
    const [rows, own] = [this.rows(target.table), this.column(target.column) + (isOfEmptiness ? "'s absence" : '')];
    if (!lookUp) return `Most ${rows} have the same ${own}`;
    const where = this.source(lookUp);
    if (lookUp.isVote) return `Among ${rows}, the ${own} ${VOTE_VERBS[lookUp.part][0]} the ${where}`;
    const shared = (lookUp.both ?? [lookUp]).map((one) =>
      one.part === 'emptiness'
        ? `having or lacking ${this.source(one)}`
        : `${partWords(one.part)[0]} ${this.source(one)}`,
    );
    return `Among ${rows}, ${shared.join(' and ')} ${shared.length > 1 ? 'tell' : 'tells'} the ${own}`;
  }

  /** "41 of the 42 other racks with site Drammel have tenant Larkrise". */
  reason(
    target: Target,
    lookUp: LookUp | undefined,
    row: number,
    value: number,
    { key, holds, cases }: Witness,
  ): string {
    const [rows, own, shown] = [this.rows(target.table), this.column(target.column), this.value(target, value)];
    if (lookUp?.isVote) {
      const verb = VOTE_VERBS[lookUp.part][1];
      return `its ${this.source(lookUp)} ${verb} ${shown}, and that gives the ${own} of ${whole(holds)} of ${whole(cases)} ${rows}`;
    }
    return this.tally(rows, lookUp, row, { key, holds, cases }, `${own} ${shown}`);
  }

  /** "41 of the 42 other racks with site Drammel have some tenant". */
  presence(target: Target, lookUp: LookUp | undefined, row: number, witness: Witness): string {
    return this.tally(this.rows(target.table), lookUp, row, witness, `some ${this.column(target.column)}`);
  }

  private tally(
    rows: string,
    lookUp: LookUp | undefined,
    row: number,
    { key, holds, cases }: Omit<Witness, 'lookUp'>,
    what: string,
  ): string {
    const keys =
      lookUp?.both?.map((one) => this.condition(one, firstKey(one, row))) ??
      (lookUp ? [this.condition(lookUp, key)] : []);
    const peers = `${rows}${keys.length > 0 ? ` ${keys.join(' and ')}` : ''}`;
    if (cases === 1) return `the only other one of the ${peers} has ${what}`;
    const share =
      holds < cases ? `${whole(holds)} of the ${whole(cases)}` : cases === 2 ? 'both' : `all ${whole(cases)}`;
    return `${share} other ${peers} ${holds === 1 ? 'has' : 'have'} ${what}`;
  }

  private condition(lookUp: LookUp, key: number): string {
    const [where, text] = [this.source(lookUp), key < 0 ? 'empty' : lookUp.textOf(key)];
    if (lookUp.part === 'value') return `with ${where} ${text}`;
    if (lookUp.part === 'emptiness') return `${text === 'empty' ? 'without' : 'with some'} ${where}`;
    return `whose ${where} ${partWords(lookUp.part)[1]} ${lookUp.part.startsWith('range') ? text : `"${text}"`}`;
  }

  source({ source: { column, link, isBack, table } }: LookUp): string {
    if (!link) return this.column(column);
    if (!isBack) return `${this.column(link)}'s ${this.column(column)}`;
    return column === link ? this.rows(table) : `${this.rows(table)}' ${this.column(column)}`;
  }
}
