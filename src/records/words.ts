// The words of a text, without regard to case or accents, in any script.

/** Scripts that put no space between words. Their texts are cut into pairs of characters. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]+/gu;

/** Letters that Unicode does not take apart, though people type them plainly. */
const PLAIN: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  ł: 'l',
  þ: 'th',
  ı: 'i',
  ς: 'σ',
};

const NOT_ASCII = /[^ -~]/;

/** Only the accents of alphabets go: in other scripts a mark is a vowel. */
export function folded(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase();
  return text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]|[\u0591-\u05c7]|[\u064b-\u065f]/g, '')
    .normalize('NFC')
    .toLowerCase()
    .replace(/[ßæœøđðłþıς]/g, (letter) => PLAIN[letter]);
}

export function wordsIn(text: string): string[] {
  if (!NOT_ASCII.test(text)) return text.toLowerCase().match(/[a-z\d]+/g) ?? [];
  const spaced = folded(text).replace(UNSPACED, (run) => {
    const letters = [...run];
    return ` ${
      letters.length < 2
        ? run
        : letters
            .slice(1)
            .map((letter, i) => letters[i] + letter)
            .join(' ')
    } `;
  });
  return spaced.match(/[\p{L}\p{N}\p{M}]+/gu) ?? [];
}
