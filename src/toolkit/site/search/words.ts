// What a word is. The index and the query must agree on it, so both use this.

/** Chinese and Japanese put no spaces between words, so there each character counts as one. */
const UNSPACED = String.raw`\u3040-\u30ff\u3400-\u9fff`;
const WORD = new RegExp(String.raw`[${UNSPACED}]|(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}])+`, "gu");
const ASCII_WORD = /[a-z\d]+/g;
/** ASCII and Cedar's two commonest signs, which is nearly every line. */
const IS_SIMPLE = /^[\0-\x7f←©]*$/;

/** Runs of letters and digits, without case or accents. */
export function wordsOf(text: string): string[] {
  if (IS_SIMPLE.test(text)) return text.toLowerCase().match(ASCII_WORD) ?? [];
  return [...wordsAt(text)].map(({ word }) => word);
}

/** The same words, with their places in `text`. */
export function* wordsAt(text: string): Generator<{ word: string; from: number; to: number }> {
  for (const { 0: written, index } of text.matchAll(WORD)) {
    const word = written.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
    if (word !== "") yield { word, from: index, to: index + written.length };
  }
}

/** The words of a file's name, and their parts: `TIPUser.mesa` also gives `tip` and `user`. */
export function nameWords(name: string): string[] {
  const parted = name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, " ");
  return [...new Set([...wordsOf(name), ...wordsOf(parted)])];
}

/** A word with what may be its English singular or plural. Some are no words, and match nothing. */
export function formsOf(word: string): string[] {
  if (word.length < 3) return [word];
  if (!word.endsWith("s")) {
    return [word, word.replace(/(?<=[^aeiou])y$/, "ie").replace(/(?<=x|z|ch|sh)$/, "e") + "s"];
  }
  if (word.endsWith("ss")) return [word, `${word}es`];
  if (word.length < 4) return [word];
  const singular = word.replace(/ies$/, "y").replace(/(?<=s|x|z|ch|sh)es$/, "");
  return [...new Set([word, word.slice(0, -1), singular])];
}
