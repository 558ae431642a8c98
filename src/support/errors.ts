import { distance } from 'fastest-levenshtein';

export interface Position {
  file?: string;
  line?: number;
  column?: number;
}

/** The caller's files, names or settings are wrong. The message gives the place, the cause and the remedy. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;

  constructor(
    readonly problem: string,
    readonly remedy: string,
    position: Position = {},
  ) {
    super(withoutPasswords(`${describePosition(position)}${problem}. ${remedy}`.trimEnd()));
    this.file = position.file;
    this.line = position.line;
    if (position.column !== undefined) this.column = position.column;
  }
}

/** `file, line 3: `, or as much of it as is known. */
export function describePosition({ file, line, column }: Position): string {
  const parts = [
    file && oneLine(file),
    line === undefined ? undefined : `line ${line}`,
    column === undefined ? undefined : `column ${column}`,
  ].filter((part) => part !== undefined);
  return parts.length > 0 ? `${parts.join(', ')}: ` : '';
}

/** `Did you mean "x"? ` when one of the known names is close to the given one, else nothing. */
export function suggestion(given: string, known: Iterable<string>): string {
  const wanted = given.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(given.length / 3)) + 1;
  for (const name of known) {
    const lower = name.toLowerCase();
    const local = lower.slice(Math.max(lower.lastIndexOf('/'), lower.lastIndexOf('#')) + 1);
    const edits = Math.min(distance(wanted, lower), distance(wanted, local));
    if (edits < bestDistance) [best, bestDistance] = [name, edits];
  }
  return best === undefined ? '' : `Did you mean "${oneLine(best)}"? `;
}

/** Users' text, quoted and cut to a length that fits a message. */
export function excerpt(text: string, length = 80): string {
  return `"${oneLine(text.length > length ? `${text.slice(0, length)}…` : text)}"`;
}

/** A character as JSON would escape it. */
export function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Users' text with its line breaks spelled out, so that it cannot pass for a line of ours. */
export function oneLine(text: string): string {
  return text.replace(/[\n\u2028\u2029]/g, escaped);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or library error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

/** Any URL in a message loses its user and password. */
export function withoutPasswords(text: string): string {
  return text
    .replace(/(rediss?:\/\/?)(?!\[?:PASSWORD@)\S*@/gi, '$1…@')
    .replace(/((?:postgres(?:ql)?|mysql|mariadb)(?:\+\w+)?:\/\/?)[^\s:@]*:(?!PASSWORD@)\S*@/gi, '$1…@')
    .replace(/(?<=:\/\/\S*[?&]password=)[^&\s]+/gi, '…')
    .replace(/(?<=\w:\/\/)[^\s/@:[]*:(?!\d+[/\s]|PASSWORD@)\S*@/g, '…@');
}
