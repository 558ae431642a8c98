// Which columns hold the facts where no heading says so. What they hold decides, or the table is refused.
import { describePosition, excerpt, InputError } from '../../support/errors.js';
import { ColumnContent } from './column-content.js';
import type { Truth } from './headed-columns.js';
import { ID_WORDS, plainHeading, wordsOfHeading, yesOrNo } from './headings.js';
import type { Top } from './table-top.js';
import type { Table } from './table.js';

export interface Choice {
  /** Of head, relation and tail. That of the relation is -1 where there is none. */
  columns: number[];
  truth?: Truth;
  notes: string[];
  warnings: string[];
}

const NAME_COLUMNS = 'Name the head, relation and tail columns with --columns';

/** Takes the columns that are left once empty ones, a row number and a mark of truth are set aside. */
export function plainColumns(
  { file }: Table,
  top: Top,
  width: number,
  isHeaderGiven: boolean,
  marked?: number,
): Choice {
  const { first, data, header, why } = top;
  const unclear = (problem: string, remedy: string): InputError =>
    new InputError(problem, remedy, { file, line: first.line || undefined });
  const choice: Choice = { columns: [], notes: [], warnings: [] };
  const isNamed = header !== undefined && why !== 'numbered';
  let columns = Array.from({ length: width }, (_, column) => column);
  if (width > 3) columns = columns.filter((column) => data.some((row) => row.cells[column]));
  let content = columns.map((column) => new ColumnContent(data, column));
  const heading = isNamed ? header[columns[0]] : undefined;
  if (columns.length >= 4 && (header?.[columns[0]] === '' || numbersRows(content, heading))) {
    choice.notes.push('the first column numbers the rows');
    [columns, content] = [columns.slice(1), content.slice(1)];
  }
  const last = content[content.length - 1];
  if (!isNamed && (columns.length === 4 ? last.isYesOrNo() : columns.length === 3 && isMarkedPair(content))) {
    choice.truth = { column: columns.pop() as number, isNegation: false };
    choice.notes.push('the last column marks the false facts');
  } else if (columns.length === 4 && marked === columns[3]) columns.pop();

  const isKeyed = heading !== undefined && wordsOfHeading(heading).at(-1) === 'id' && content[0].isUnique;
  if (isNamed && why !== 'headings' && !isHeaderGiven && !(columns.length === 3 && !isKeyed && isGraph(content)))
    throw unclear(
      `the columns ${excerpt(header.join(', '))} are not plainly head, relation and tail`,
      `${NAME_COLUMNS}, or pass --wide if each column after the first is a relation. If this row is a fact, pass --header no.`,
    );
  if (columns.length === 2 || (columns.length === 3 && isWeighted(content)))
    return { ...choice, columns: [columns[0], -1, columns[1]] };
  if (columns.length === 3 && content[1].isFractional) return { ...choice, columns: [columns[0], -1, columns[2]] };
  if (columns.length !== 3)
    throw unclear(
      `cannot tell which of the ${width} columns hold head, relation and tail in ${excerpt(first.cells.join(' | '))}`,
      header
        ? `${NAME_COLUMNS}.`
        : `Say so with --columns, as in --columns head,relation,tail,${last?.isFractional ? 'confidence' : 'skip'}, and add --header yes if this row is a header.`,
    );
  if (why === 'unlike')
    choice.warnings.push(
      `${describePosition({ file, line: first.line })}taken as a header. If it is a fact, pass --header no.`,
    );
  const [place, order] = otherOrder(content) ?? [];
  // Among names a wrong order shows in the first example. Among numbers nobody would notice.
  if (place && content.slice(0, 3).every((own) => own.isWhole))
    throw unclear(
      `the ${place} column seems to hold the relations`,
      `If so, pass --columns ${order}, and otherwise --columns head,relation,tail.`,
    );
  if (place)
    choice.warnings.push(`${file}: the ${place} column seems to hold the relations. If so, pass --columns ${order}.`);
  return { ...choice, columns };
}

/** Rising numbers may be the heads themselves, and then the relations follow them at once. */
function numbersRows([first, second, third]: ColumnContent[], heading: string | undefined): boolean {
  const numbers = first.values.map((value) => (/^\d+$/.test(value) ? Number(value) : NaN));
  const rises = numbers[0] <= 1 && numbers.every((number, i) => i === 0 || number > numbers[i - 1]);
  const isRelation =
    numbers.length >= 10 &&
    4 * second.distinct.size <= numbers.length &&
    second.distinct.size <= third.distinct.size &&
    third.shareIn(second) === 0;
  return rises && !isRelation && !ID_WORDS.includes(plainHeading(heading ?? ''));
}

/** Two ends and whether they are linked, as PSL's files of truth have them. */
function isMarkedPair(content: ColumnContent[]): boolean {
  const [, second, third] = content;
  const isPair = third.isNumeric ? isWeighted(content) : second.shareIn(content[0]) >= 0.2;
  return isPair && third.isYesOrNo() && third.values.some((value) => yesOrNo(value) === false);
}

/** A relation column has few names, and they are not the names of entities. */
function otherOrder([first, middle, last]: ColumnContent[]): [place: string, order: string] | undefined {
  if (middle.values.length < 50) return undefined;
  const fits = ({ distinct: few }: ColumnContent, entities: ColumnContent): boolean =>
    2 * few.size <= middle.distinct.size &&
    few.size <= entities.distinct.size &&
    (middle.shareIn(entities) >= 0.2 || middle.distinct.size >= middle.values.length / 4);
  if (fits(first, last)) return ['first', 'relation,head,tail'];
  return fits(last, first) ? ['last', 'head,tail,relation'] : undefined;
}

/** Facts name an entity again and again, at both ends. In a table of records each column has its own kind of value. */
function isGraph([heads, relations, tails]: ColumnContent[]): boolean {
  const isRelation = relations.shareIn(heads) < 0.2 && relations.distinct.size <= relations.values.length;
  return (
    isRelation &&
    tails.shareIn(heads) > 0.05 &&
    (!heads.isUnique || heads.values.length < 8) &&
    !(tails.isNumeric && !heads.isNumeric)
  );
}

/** Two ends and a weight. In `Anna height 1.7` the middle column has few names, none of them a head. */
function isWeighted([first, second, third]: ColumnContent[]): boolean {
  if (!third.isNumeric || (first.isNumeric && !third.isFractional)) return false;
  return (
    second.shareIn(first) >= 0.2 ||
    (second.values.length >= 10 && second.distinct.size > second.values.length / 2) ||
    (third.isFractional && second.isWhole)
  );
}
