// Looks and links overlap freely in a document, but in Markdown and pandoc their marks must nest.

/** Something that wraps a stretch of text. Marks with one key are the same. */
export interface Mark<Part> {
  key: string;
  /** A link comes first, and is never split. Any other mark must touch the words that it encloses. */
  isLink?: boolean;
  wrap: (parts: Part[]) => Part[];
}

/** Words, white space or a line break, with the marks that are still to be applied. */
export interface Piece<Part> {
  part: Part;
  isSpace: boolean;
  marks: readonly Mark<Part>[];
}

/** The mark that reaches furthest goes outside. `append` adds a part that has no mark left. */
export function nest<Part>(
  pieces: readonly Piece<Part>[],
  append: (parts: Part[], part: Part) => void,
): Part[] {
  const parts: Part[] = [];
  for (let from = 0, to; from < pieces.length; from = to) {
    let outer: Mark<Part> | undefined;
    to = from;
    for (const mark of pieces[from].marks) {
      const end = reach(pieces, from, mark);
      if (end > to) [outer, to] = [mark, end];
    }
    if (outer === undefined) {
      append(parts, pieces[to++].part);
      continue;
    }
    const { key } = outer;
    const inner = pieces.slice(from, to).map(({ part, isSpace, marks }) => {
      return { part, isSpace, marks: marks.filter((mark) => mark.key !== key) };
    });
    for (const part of outer.wrap(nest(inner, append))) parts.push(part);
  }
  return parts;
}

function reach<Part>(pieces: readonly Piece<Part>[], from: number, mark: Mark<Part>): number {
  const linkAt = (at: number): string | undefined =>
    pieces[at]?.marks[0]?.isLink ? pieces[at].marks[0].key : undefined;
  const isBlankAt = (at: number): boolean => pieces[at].isSpace && !linkAt(at);
  const splitsLink = (at: number): boolean => !!linkAt(at) && linkAt(at) === linkAt(at - 1);
  if (!mark.isLink && isBlankAt(from)) return from;
  let to = from;
  while (pieces[to]?.marks.some(({ key }) => key === mark.key)) to++;
  while (to > from && (isBlankAt(to - 1) || splitsLink(to))) to--;
  return to;
}
