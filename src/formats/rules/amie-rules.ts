// AMIE's console output: log lines, a header row, then a rule and its measures on each line.
import { isIri, nameOfTerm } from '../../graph/vocabulary.js';
import { type Atom, constant, type Rule, type RuleSet, type Term, variable, variablesOf } from '../../rules/rule.js';
import { excerpt, InputError, type Position } from '../../support/errors.js';

type Measure = 'headCoverage' | 'confidence' | 'pcaConfidence' | 'support' | 'bodySize' | 'pcaBodySize';

/** Our heading first, then those of other versions. */
const COLUMNS: [Measure, ...string[]][] = [
  ['headCoverage', 'Head Coverage'],
  ['confidence', 'Standard Confidence', 'Std Confidence'],
  ['pcaConfidence', 'Pca Confidence'],
  ['support', 'Support', 'Positive Examples'],
  ['bodySize', 'Body Size'],
  ['pcaBodySize', 'Pca Body Size'],
];
const HEADER = ['Rule', ...COLUMNS.map(([, heading]) => heading), 'Functional Variable'];

export function isAmieLine(line: string): boolean {
  return (
    /^Rule\tHead Coverage/i.test(line) ||
    /^[^\t(]*\?\w+ [^\t]*=> +\S+ +\S+ +\S/.test(line) ||
    /^\S+ {2}\S+ {2}\?\w+ [^\t]*=> /.test(line)
  );
}

export function parseAmie(lines: string[], file?: string): Rule[] {
  let headings = HEADER.map((heading) => heading.toLowerCase());
  return lines.flatMap((text, index) => {
    const cells = text
      .trim()
      .split('\t')
      .map((cell) => cell.trim());
    if (/^rule$/i.test(cells[0])) headings = cells.map((cell) => cell.toLowerCase().replace(/\s+/g, ' '));
    const position = { file, line: index + 1 };
    if (!/(^|\s)=>(\s|$)/.test(cells[0]) && !cells[0].startsWith('?')) return [];
    const conditions: Atom[] = [];
    const plain = cells[0].replace(
      /(?<=^|\s)(\?[a-z]\d*) *!= *(\S+(?: [^\s=?]\S*)*?)(?= {2}| \?| =>|$) */g,
      (_, left: string, right: string) => {
        conditions.push({ terms: [termOf(left), termOf(right)] });
        return '';
      },
    );
    const [body, head, ...extra] = plain.split(/(?:^|\s)=>\s/).map((side) => parseAtoms(side, position));
    if (head?.length !== 1 || extra.length > 0) throw malformed(cells[0], position);
    // "x != y" in the body is the same clause as "x = y" among the conclusions.
    const rule: Rule = { body, head: [...head, ...conditions], line: position.line };
    for (const [measure, ...names] of COLUMNS) {
      const cell = cells[headings.findIndex((heading) => names.some((name) => name.toLowerCase() === heading))];
      const value = Number(cell?.replace(',', '.'));
      if (cell && cell !== 'NaN' && Number.isNaN(value)) {
        throw new InputError(`${names[0]} is ${excerpt(cell)}, not a number`, 'Correct or remove the line.', position);
      }
      if (cell && value >= 0) rule[measure] = value;
    }
    const functional = cells[headings.indexOf('functional variable')];
    if (functional === '-1' || functional === `?${head[0].terms[0].name}`) rule.functionalSide = 'head';
    else if (functional) rule.functionalSide = 'tail';
    return [rule];
  });
}

/** Two spaces part the terms, so a name may hold one. Text that was reflowed has one space throughout. */
function parseAtoms(text: string, position: Position): Atom[] {
  if (text.trim() === '') return [];
  const wide = text.trim().split(/ {2,}/);
  const words = wide.length % 3 === 0 ? wide : text.trim().split(/\s+/);
  if (words.length % 3 !== 0) throw malformed(text, position);

  return Array.from({ length: words.length / 3 }, (_, i) => ({
    relation: nameOfTerm(words[3 * i + 1]),
    terms: [termOf(words[3 * i]), termOf(words[3 * i + 2])],
  }));
}

function termOf(word: string): Term {
  return isVariable(word) ? variable(word.slice(1)) : constant(nameOfTerm(word));
}

function isVariable(word: string): boolean {
  return /^\?[a-z]\d*$/.test(word);
}

function malformed(text: string, position: Position): InputError {
  const remedy = 'AMIE writes a rule as "?a  r  ?b   => ?a  s  ?b". If the file was cut short, remove this line.';
  return new InputError(`cannot read the rule ${excerpt(text.trim())}`, remedy, position);
}

/** The rules must each conclude one atom. */
export function* amieLines({ rules }: RuleSet): Iterable<string> {
  yield `${HEADER.join('\t')}\n`;
  for (const rule of rules) {
    const [{ terms }] = rule.head;
    const letters = variablesOf([...rule.head, ...rule.body]);
    if (terms[0].kind === 'constant') letters.unshift('');
    else if (terms[1]?.kind === 'constant') letters.splice(1, 0, '');
    const name = (text: string): string => {
      if (/[\t\n\r]| {2}|(^| )=>( |$)/.test(text) || isVariable(text)) {
        throw new InputError(`AMIE's format cannot hold the name ${excerpt(text)}`, 'Use --format lacuna.');
      }
      return isIri(text) ? `<${text}>` : text;
    };
    const term = (t: Term): string =>
      t.kind === 'constant' ? name(t.name) : `?${String.fromCharCode(97 + letters.indexOf(t.name))}`;
    const atom = (a: Atom): string =>
      `${term(a.terms[0])}  ${name(a.relation ?? '')}  ${term(a.terms[a.terms.length - 1])}`;
    const figures = COLUMNS.map(([measure], i) => (rule[measure] ?? -1).toFixed(i < 3 ? 6 : 0));
    const formula = `${rule.body.map(atom).join('  ')}   => ${atom(rule.head[0])}`;
    yield `${[formula, ...figures, rule.functionalSide === 'tail' ? -2 : -1].join('\t')}\n`;
  }
}
