/** Such as `Rope.Concat` or `Read-Me.tioga!3`, with its place in a text. */
export interface DottedName {
  from: number;
  to: number;
  /** The word before the first dot. What a hyphen joins to it is left out: that may be a minus. */
  qualifier: string;
  qualifierFrom: number;
  /** The word after that dot. */
  member: string;
}

const LETTER = /[\p{L}\p{N}\p{M}_]/u;
const IS_ASCII_LETTER = Array.from({ length: 128 }, (_, code) =>
  LETTER.test(String.fromCharCode(code)),
);

/** It looks only around the dots, since most of a page's text has none. */
export function dottedNamesIn(text: string): DottedName[] {
  const isLetter = (at: number): boolean =>
    at >= 0 && at < text.length && (IS_ASCII_LETTER[text.charCodeAt(at)] ?? LETTER.test(text[at]));
  const wordStart = (at: number): number => {
    while (isLetter(at - 1)) at--;
    return at;
  };
  const wordEnd = (at: number): number => {
    while (isLetter(at)) at++;
    return at;
  };

  const names: DottedName[] = [];
  for (
    let dot = text.indexOf("."), to = 0;
    dot >= 0;
    dot = text.indexOf(".", Math.max(to, dot + 1))
  ) {
    if (!isLetter(dot - 1) || !isLetter(dot + 1)) continue;
    const qualifierFrom = wordStart(dot);
    // It is the rest of the name before, as in `Doc.tioga!3.old`.
    if (qualifierFrom < to) continue;
    let from = qualifierFrom;
    while (text[from - 1] === "-" && isLetter(from - 2) && wordStart(from - 1) >= to) {
      from = wordStart(from - 1);
    }
    to = wordEnd(dot + 1);
    const member = text.slice(dot + 1, to);
    while (text[to] === "." && isLetter(to + 1)) to = wordEnd(to + 1);
    if (text[to] === "!" && /\d/.test(text[to + 1] ?? "")) to = wordEnd(to + 1);
    names.push({ from, to, qualifier: text.slice(qualifierFrom, dot), qualifierFrom, member });
  }
  return names;
}
