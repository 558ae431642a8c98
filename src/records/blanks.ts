// The texts that people write for "no value".

const ALWAYS = /^(\s*|#?n\/a|#na|n\.a\.|nan|nat|null|\(null\)|<null>|<na>|\(blank\)|\(empty\)|\\n|-{2,}|\?+|[–—])$/i;

/** These are also Namibia, a level of risk and a sign. */
const SOMETIMES = /^(na|none|nil|unknown|missing|-|\.)$/i;

/** A category has at most this many values. */
const FEW_VALUES = 8;

function shapeOf(text: string): string {
  return text.replace(/\p{Lu}/gu, 'A').replace(/\p{Ll}/gu, 'a');
}

/** The positions of those of a column's different values that say that the cell is empty. */
export function blanksAmong(values: readonly string[]): Set<number> {
  const blanks = new Set<number>();
  values.forEach((text, i) => {
    if (text.length > 8) return;
    // "Nan" and "Nat" are names.
    if (ALWAYS.test(text) ? !/^Na[nt]$/.test(text) : SOMETIMES.test(text.trim()) && !standsAmong(text, values))
      blanks.add(i);
  });
  return blanks;
}

/** Whether it is written like the other values: a code among codes of its length, or a word among a few words. */
function standsAmong(text: string, values: readonly string[]): boolean {
  const isWord = text.length > 2;
  if (isWord && values.length > FEW_VALUES) return false;
  const shape = (own: string): string => (isWord ? shapeOf(own.slice(0, 2)) : shapeOf(own).replace(/[+-]/, '-'));
  const others = values.filter((own) => own !== text);
  return others.length > 0 && 2 * others.filter((own) => shape(own) === shape(text)).length >= others.length;
}
