import { rulesOfProgram } from '../../mln/language/rule-program.js';
import { unaryRelations } from '../../rules/binding.js';
import { formatFormula } from '../../rules/rule-text.js';
import { isCheck, isDefinite, type Rule, type RuleSet } from '../../rules/rule.js';
import { InputError } from '../../support/errors.js';
import { LIMITS } from '../limits.js';
import type { OutputFile } from '../output.js';
import { readLines, type TextOptions } from '../sources/text.js';
import { amieLines, isAmieLine, parseAmie } from './amie-rules.js';
import { anyburlLines, isAnyburlLine, parseAnyburl } from './anyburl-rules.js';
import { hasDeclarations, parseProgram } from '../programs/program-parser.js';
import { alchemyLines } from '../programs/program-printer.js';
import { pslLines } from './psl-rules.js';
import { parseRule } from './rule-parser.js';
import { lacunaLines } from './rule-printer.js';

export type RuleFormat = 'lacuna' | 'amie' | 'anyburl' | 'alchemy' | 'psl';

/** Reads our syntax, MLN4KB's, AMIE's, AnyBURL's or Alchemy's, whichever the file holds. */
export async function readRuleFile(file: string, options?: TextOptions): Promise<RuleSet> {
  const lines = await readLines(file, options);
  return hasDeclarations(lines) ? rulesOfProgram(parseProgram({ lines, file })) : parseRuleLines(lines, file);
}

export function parseRuleLines(lines: string[], file?: string): RuleSet {
  const long = lines.findIndex((line) => line.length > LIMITS.ruleCharacters);
  if (long >= 0) {
    const problem = `the line is longer than ${LIMITS.ruleCharacters} characters`;
    throw new InputError(problem, 'Put one rule on each line.', { file, line: long + 1 });
  }
  const start = lines.slice(0, 1000).filter((line) => !/^\s*(#|$)/.test(line));
  let ruleSet: RuleSet;
  if (start.some(isAnyburlLine)) ruleSet = { rules: parseAnyburl(lines, file), variables: 'distinct', file };
  else if (start.some(isAmieLine)) ruleSet = { rules: parseAmie(lines, file), variables: 'shared', file };
  else ruleSet = parseLacuna(lines, file);
  const huge = ruleSet.rules.find((rule) => rule.body.length + rule.head.length > LIMITS.ruleAtoms);
  if (huge) {
    throw new InputError(`the rule has more than ${LIMITS.ruleAtoms} atoms`, 'Split it.', { file, line: huge.line });
  }
  unaryRelations(ruleSet);
  return ruleSet;
}

function parseLacuna(lines: string[], file?: string): RuleSet {
  const ruleSet: RuleSet = { rules: [], variables: 'shared', file };
  lines.forEach((text, index) => {
    const position = { file, line: index + 1 };
    if (text.trimStart().startsWith('@')) {
      const meaning = /^\s*@variables\s+(shared|distinct)\s*(#|$)/.exec(text)?.[1];
      if (!meaning)
        throw new InputError('unknown directive', 'Write "@variables shared" or "@variables distinct".', position);
      ruleSet.variables = meaning === 'distinct' ? 'distinct' : 'shared';
      return;
    }
    const rule = parseRule(text, position);
    if (rule) ruleSet.rules.push(rule);
  });
  return ruleSet;
}

export function ruleFile(path: string, ruleSet: RuleSet, format: RuleFormat): OutputFile {
  if (format === 'lacuna') return { path, content: lacunaLines(ruleSet) };
  if (format === 'psl' || format === 'alchemy') {
    const check = ruleSet.rules.find(isCheck);
    if (check) throw new InputError(`the ${format} format cannot hold ${formatFormula(check)}`, 'Use --format lacuna.');
    return { path, content: format === 'psl' ? pslLines(ruleSet) : alchemyLines(ruleSet) };
  }
  const isHorn = (rule: Rule): boolean => isDefinite(rule) && rule.body.every((atom) => atom.relation !== undefined);
  const unfit = ruleSet.rules.find((rule) => !isHorn(rule));
  if (unfit) throw new InputError(`the ${format} format cannot hold ${formatFormula(unfit)}`, 'Use --format lacuna.');
  return { path, content: format === 'amie' ? amieLines(ruleSet) : anyburlLines(ruleSet) };
}
