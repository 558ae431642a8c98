// Finds names in a text, as runs of whole words.
import { wordsIn } from '../records/words.js';
import { groupBy } from '../support/lists.js';
import { KEYS } from './constants.js';

export class Mentions {
  private readonly positions: Map<string, number[]>;
  private readonly firstWords: Set<string>;

  /** A name that more than `namesakes` things have names none of them. */
  constructor(
    names: string[][],
    private readonly namesakes: number,
  ) {
    const usable = [...names.keys()].filter((i) => names[i].length > 0 && names[i].length <= KEYS.longestName);
    this.positions = groupBy(usable, (i) => names[i].join(' '));
    this.firstWords = new Set(usable.map((i) => names[i][0]));
  }

  /** The positions of the names. */
  in(text: string, isAtStart = false): number[] {
    const [words, found] = [wordsIn(text), new Set<number>()];
    for (let from = 0; from < (isAtStart ? 1 : words.length); from++) {
      if (!this.firstWords.has(words[from])) continue;
      for (let to = from + 1; to <= Math.min(words.length, from + KEYS.longestName); to++) {
        const named = this.positions.get(words.slice(from, to).join(' ')) ?? [];
        if (named.length <= this.namesakes) for (const i of named) found.add(i);
      }
    }
    return [...found];
  }
}
