// Which columns under a header hold the facts. A heading proposes, and the column's content may rule it out.
import { ColumnContent } from './column-content.js';
import {
  END_PAIRS,
  END_WORDS,
  ID_WORDS,
  MEASURE,
  NEGATION,
  plainHeading,
  RELATION_WORDS,
  roleOf,
  SPAN_WORDS,
  SURE_RELATION,
  TRUTH,
} from './headings.js';
import { namesRelation } from './table-top.js';
import type { Row } from './table.js';

/** The type that an end's id is unique within: a column of types, or the one that its heading names. */
export type IdSpace = { column: number } | { name: string } | undefined;

export interface Truth {
  column: number;
  /** Whether a yes makes the row false. */
  isNegation: boolean;
}

const TYPE_ENDING = /^(node)?(type|category|class|kind|labels?)$/;

export class HeadedColumns {
  readonly content: ColumnContent[];
  private readonly roles: string[];
  private readonly plain: string[];

  constructor(
    private readonly header: string[],
    private readonly data: Row[],
  ) {
    this.content = header.map((_, column) => new ColumnContent(data, column));
    this.roles = header.map(roleOf);
    this.plain = header.map(plainHeading);
  }

  /** Head, relation and tail; the relation is -1 where no column can be one. Nothing where they are unclear. */
  facts(): number[] | undefined {
    const relation = this.relation();
    const ends = this.ends(relation);
    if (!ends) return undefined;
    if (relation >= 0) return [ends[0], relation, ends[1]];
    const others = this.free([...ends, ...this.companions(ends).flat()]);
    if (others.length === 0) return [ends[0], -1, ends[1]];
    const { distinct, values } = this.content[others[0]];
    const isRelation =
      others.length === 1 && (this.header.filter(Boolean).length === 3 || 4 * distinct.size <= values.length);
    if (isRelation) return [ends[0], others[0], ends[1]];
    const describes = (column: number): boolean => this.content[column].isNumeric || this.content[column].isUnique;
    const isCalledEnds = ends.every((column) =>
      /^(head|tail|subject|object|source|target|src|dst)$/.test(this.roles[column]),
    );
    return isCalledEnds && others.every(describes) ? [ends[0], -1, ends[1]] : undefined;
  }

  /** The column that marks rows as true or false. */
  truth(taken: number[]): Truth | undefined {
    for (const [column, heading] of this.plain.entries()) {
      const isNegation = NEGATION.test(heading);
      if (taken.includes(column) || !(isNegation || TRUTH.test(heading))) continue;
      const content = this.content[column];
      // Under the plainest headings a cell that says neither is a fault of its row. Under the others it shows another use.
      if (content.isYesOrNo(isNegation) || /^(is)?(negated|verdict|correct)$/.test(heading))
        return { column, isNegation };
      if (isNegation && content.values.length === 0) return { column, isNegation };
    }
    return undefined;
  }

  /** For each end, the columns that give its type and its label, or -1. */
  companions(ends: number[]): [type: number, label: number][] {
    return ends.map((end) => {
      const stem = this.plain[end].replace(/(?<=.)(id|name|uri|iri|entity|index)$/, '');
      const own = [...this.plain.keys()].filter(
        (column) => !ends.includes(column) && this.plain[column].startsWith(stem),
      );
      const ending = (column: number): string => this.plain[column].slice(stem.length);
      const isFew = (column: number): boolean =>
        2 * this.content[column].distinct.size <= this.content[end].distinct.size;
      const type = own.find(
        (column) => TYPE_ENDING.test(ending(column)) && (!ending(column).includes('label') || isFew(column)),
      );
      return [type ?? -1, own.find((column) => column !== type && /^(label|name)$/.test(ending(column))) ?? -1];
    });
  }

  idSpaces(ends: number[]): IdSpace[] {
    return this.companions(ends).map(([column], side) => {
      const name = idSpaceOf(this.header[ends[side]]);
      return name ? { name } : column >= 0 ? { column } : undefined;
    });
  }

  private relation(): number {
    const fits = (column: number): boolean => {
      const content = this.content[column];
      if (content.values.length === 0) return this.data.length === 0 || this.header[column] === '_type';
      if (content.isFractional || content.isDate || (content.isProse && this.data.length >= 20)) return false;
      if (SURE_RELATION.includes(this.roles[column]) || (this.header.length === 3 && this.roles[column] !== 'type'))
        return true;
      return !this.isDirection(column) && !(TRUTH.test(this.plain[column]) && content.isYesOrNo());
    };
    for (const word of RELATION_WORDS) {
      const column = this.roles.findIndex((role, own) => role === word && fits(own));
      if (column >= 0) return column;
    }
    return -1;
  }

  private ends(relation: number): number[] | undefined {
    const pairs = END_PAIRS.map((pair) => pair.map((word) => this.roles.indexOf(word))).filter(
      (pair) => !pair.includes(-1),
    );
    const pair = pairs.find((own) => !this.isSpan(own));
    if (pair) return pair;
    const rest = this.free([relation, ...pairs.flat()]);
    if (pairs.length > 0) {
      if (rest.length === 0 && pairs[0].every((column) => this.content[column].isWhole)) return pairs[0];
      return rest.length === 2 && relation >= 0 ? rest : undefined;
    }
    const named = END_WORDS.map((known) => {
      const columns = known.map((word) => this.roles.indexOf(word));
      return (
        columns.find(
          (column) => column >= 0 && !(SPAN_WORDS.includes(this.roles[column]) && this.content[column].isTime),
        ) ?? -1
      );
    });
    if (!named.includes(-1)) return named;
    if (relation < 0 || !namesRelation(this.header[relation])) return undefined;
    const filled = [...this.header.keys()].filter((column) => this.header[column] !== '' && column !== relation);
    const others = filled.length === 2 ? filled : rest;
    if (others.length !== 2) return undefined;
    return others[1] === named[0] || others[0] === named[1] ? others.toReversed() : others;
  }

  /** Whether `from` and `to` say when. Numbered nodes may look like years, but do not come in order. */
  private isSpan([from, to]: number[]): boolean {
    const [first, second] = [this.content[from], this.content[to]];
    if (![from, to].every((column) => SPAN_WORDS.includes(this.header[column].toLowerCase()))) return false;
    if (first.isDate || second.isDate) return true;
    const backwards = this.data.filter(({ cells }) => cells[to] && Number(cells[from]) > Number(cells[to])).length;
    return first.isTime && backwards <= this.data.length / 10;
  }

  /** Gephi's `Type`. */
  isDirection(column: number): boolean {
    const { values } = this.content[column];
    return values.length > 0 && values.every((value) => /^(un)?directed$|^mixed$/i.test(value));
  }

  /** The other columns that could hold names. */
  private free(taken: number[]): number[] {
    const truth = this.truth(taken)?.column;
    return [...this.header.keys()].filter((column) => {
      const content = this.content[column];
      if (taken.includes(column) || column === truth || this.header[column] === '' || content.values.length === 0)
        return false;
      if (
        (taken.length > 1 && content.isProse) ||
        content.isFractional ||
        content.isDate ||
        this.isDirection(column) ||
        ID_WORDS.includes(this.plain[column])
      )
        return false;
      return !(
        content.isNumeric &&
        (MEASURE.test(this.plain[column]) || this.plain[column] === 'value' || content.isTime)
      );
    });
  }
}

/** `Person` for Neo4j's `:START_ID(Person)`. */
export function idSpaceOf(heading: string): string | undefined {
  return /ID\(([^)]+)\)$/i.exec(heading)?.[1];
}
