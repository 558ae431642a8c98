// The notes in square brackets after a rule: `[support=12 pca-confidence=0.8 pinned]`.
import type { Rule } from '../../rules/rule.js';
import { InputError, type Position, suggestion } from '../../support/errors.js';

type NoteKey = Exclude<keyof Rule, 'body' | 'head' | 'weight' | 'hard' | 'line' | 'exists' | 'order' | 'dependency'>;

/** Each note's name in a file, and what it holds: any number, a count or share of 0 or more, nothing, or one of some words. */
const NOTES: Record<NoteKey, [string, 'number' | 'amount' | 'flag' | string[]]> = {
  ask: ['ask', ['head', 'tail']],
  perLog: ['per-log', 'number'],
  pinned: ['pinned', 'flag'],
  support: ['support', 'amount'],
  headCoverage: ['head-coverage', 'amount'],
  bodySize: ['body-size', 'amount'],
  confidence: ['confidence', 'amount'],
  pcaBodySize: ['pca-body-size', 'amount'],
  pcaConfidence: ['pca-confidence', 'amount'],
  functionalSide: ['functional', ['head', 'tail']],
};

const KEYS = Object.keys(NOTES) as NoteKey[];

export function parseNotes(text: string, position: Position): Partial<Rule> {
  const notes: Partial<Record<NoteKey, unknown>> = {};
  for (const note of text
    .slice(1, -1)
    .replace(/\s*=\s*/g, '=')
    .split(/[\s,]+/)
    .filter(Boolean)) {
    const [name, value = ''] = note.split('=');
    const key = KEYS.find((candidate) => NOTES[candidate][0] === name);
    if (!key) {
      const names = KEYS.map((candidate) => NOTES[candidate][0]);
      throw new InputError(
        `unknown note "${name}"`,
        `${suggestion(name, names)}Notes are ${names.join(', ')}.`,
        position,
      );
    }
    const kind = NOTES[key][1];
    const number = value === '' ? NaN : Number(value);
    if (kind === 'flag' && value === '') notes[key] = true;
    else if (Array.isArray(kind) && kind.includes(value)) notes[key] = value;
    else if (Number.isFinite(number) && (kind === 'number' || (kind === 'amount' && number >= 0))) notes[key] = number;
    else {
      const wanted = Array.isArray(kind)
        ? kind.join(' or ')
        : { flag: 'no value', number: 'a number', amount: '0 or more' }[kind];
      throw new InputError(`cannot read the note "${note}"`, `Give ${name} ${wanted}.`, position);
    }
  }
  return notes as Partial<Rule>;
}

export function formatNotes(rule: Rule): string {
  const notes = KEYS.filter((key) => rule[key] !== undefined && rule[key] !== false).map((key) => {
    const value = rule[key];
    if (value === true) return NOTES[key][0];
    const isFraction = typeof value === 'number' && !Number.isInteger(value);
    return `${NOTES[key][0]}=${isFraction ? Number(value.toPrecision(6)) : value}`;
  });
  return notes.length > 0 ? ` [${notes.join(' ')}]` : '';
}
