// Puts Markdown's blocks together: the blank lines between them, and the marks of their containers.

/** A block as Markdown. Text may go on in the next line, markup may too, and a `closed` one can't. */
export interface Chunk {
  kind: "text" | "markup" | "closed" | "quote" | "items";
  source: string;
}

/** Its marks depend on the block before it, so it is spelled last. */
interface List {
  kind: "list";
  /** The first number, if it has numbers. */
  start?: number | undefined;
  isLoose?: boolean;
  items: Content[][];
}

export type Content = Chunk | List;

/** Markdown's numbers have at most nine digits. */
const MAX_NUMBER = 999_999_999;

export function joinChunks(contents: readonly Content[]): string {
  return join(spelled(contents), "\n\n");
}

export function quoteSource(contents: readonly Content[]): string {
  const lines = joinChunks(contents).split("\n");
  return lines.map((line) => (line === "" ? ">" : `> ${line}`)).join("\n");
}

export function footnoteSource(name: string, contents: readonly Content[]): string {
  const chunks = spelled(contents);
  const source = join(chunks, "\n\n");
  // Any other block would measure its indentation from the end of the label.
  const gap = chunks[0]?.kind === "text" && !/^(?:\||\[\^)/.test(source) ? " " : "\n";
  return hang(`[^${name}]:${source && gap}${source}`, 4);
}

/** Two lists in a row would read as one, unless their marks differ. */
function spelled(contents: readonly Content[]): Chunk[] {
  let usedFirstMark = false;
  return contents.map((content, at) => {
    if (content.kind !== "list") return content;
    const before = contents[at - 1];
    const isAlike = before?.kind === "list" && typeof before.start === typeof content.start;
    usedFirstMark = !(isAlike && usedFirstMark);
    return { kind: "items", source: listSource(content, usedFirstMark ? ["-", "."] : ["*", ")"]) };
  });
}

function listSource({ start, isLoose, items }: List, [bullet, dot]: string[]): string {
  const bodies = items.map(spelled);
  // One blank line anywhere makes the whole list loose.
  const gap = isLoose || !bodies.every(isTight) ? "\n\n" : "\n";
  const sources = bodies.map((chunks, at) => {
    const mark = start === undefined ? bullet : `${Math.min(start + at, MAX_NUMBER)}${dot}`;
    const source = join(chunks, gap);
    const isLikeRule = /^([-*])(?: ?\1){2,}(?![^\n])/.test(`${mark} ${source}`);
    return hang(mark + (source && (isLikeRule ? "\n" : " ")) + source, mark.length + 1);
  });
  return sources.join(gap);
}

function isTight(chunks: readonly Chunk[]): boolean {
  return chunks.every((chunk, at) => at === 0 || canFollowClosely(chunks[at - 1], chunk));
}

/** Whether both are still themselves with no blank line between them. */
function canFollowClosely(before: Chunk, { kind, source }: Chunk): boolean {
  if (before.kind === "markup") return false;
  if (before.kind === "closed" || kind === "closed") return true;
  if (kind === "items") return /^(?:[-*]|1[.)]) /.test(source);
  return kind === "quote" && before.kind !== "quote";
}

function join(chunks: readonly Chunk[], gap: string): string {
  return chunks.map(({ source }) => source).join(gap);
}

/** Indents each line but the first, unless it is empty. */
function hang(source: string, width: number): string {
  return source.replace(/\n(?=[^\n])/g, `\n${" ".repeat(width)}`);
}
