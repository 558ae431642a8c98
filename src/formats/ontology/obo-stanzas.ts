// The syntax of an OBO file: a header and stanzas, each of lines with a tag and a value.
import { excerpt, InputError } from '../../support/errors.js';

export interface Clause {
  tag: string;
  /** Without its comment and its trailing modifiers. */
  value: string;
  modifiers: string;
  line: number;
}

export interface Stanza {
  /** `Term`, `Typedef` or `Instance`; empty for the header. */
  kind: string;
  id: string;
  clauses: Clause[];
  line: number;
}

export function unescaped(text: string): string {
  return text.replace(/\\(.)/g, (_, own: string) => ({ n: '\n', t: '\t', W: ' ' })[own] ?? own);
}

export function wordsOf({ value }: Clause): string[] {
  return Array.from(value.matchAll(/(?:\\.|\S)+/g), ([word]) => unescaped(word));
}

/** Parts a value from what follows it, by one walk, since a `!` or a `{` in quotes is text. */
function parted(text: string, mayQuote: boolean): Pick<Clause, 'value' | 'modifiers'> {
  let [end, brace, isQuoted] = [0, -1, false];
  for (; end < text.length && (isQuoted || text[end] !== '!' || /\S/.test(text[end - 1] ?? '')); end++) {
    if (text[end] === '\\') end++;
    else if (text[end] === '"' && (mayQuote || brace >= 0)) isQuoted = !isQuoted;
    else if (text[end] === '{' && !isQuoted) brace = end;
  }
  const modifiers = brace < 0 ? '' : text.slice(brace, end).trim();
  return /^\{[^=]*=.*\}$/.test(modifiers)
    ? { value: text.slice(0, brace).trim(), modifiers }
    : { value: text.slice(0, end).trim(), modifiers: '' };
}

export function stanzasOf(file: string, lines: string[], badLine: (error: InputError) => void): Stanza[] {
  const stanzas: Stanza[] = [{ kind: '', id: '', clauses: [], line: 1 }];
  const refuse = (problem: string, line: number): void =>
    badLine(
      new InputError(
        problem,
        'Correct it, or pass --skip-bad-lines to leave it out. If the file was cut short, copy it again.',
        { file, line },
      ),
    );
  lines.forEach((whole, i) => {
    const [text, stanza] = [whole.trim(), stanzas[stanzas.length - 1]];
    if (text === '' || text.startsWith('!')) return;
    const [, kind, tag, rest] = /^(?:\[(\w+)\]\s*(?:!.*)?|([\w-]+)\s*:(.*))$/s.exec(text) ?? [];
    if (kind) return void stanzas.push({ kind, id: '', clauses: [], line: i + 1 });
    if (!tag) return refuse(`${excerpt(text)} is not a tag and its value`, i + 1);
    const clause = { tag, ...parted(rest, tag !== 'name' && tag !== 'comment'), line: i + 1 };
    if (tag === 'id' && stanza.id) return refuse(`${stanza.id} has a second id`, i + 1);
    if (tag === 'id') stanza.id = unescaped(clause.value);
    stanza.clauses.push(clause);
  });
  return stanzas.filter(({ kind, id, line }) => !kind || id || refuse(`this [${kind}] has no id`, line));
}
