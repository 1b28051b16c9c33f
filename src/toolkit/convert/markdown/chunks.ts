// Puts Markdown's blocks together: the blank lines between them, and the marks of their containers.

/** A block as Markdown. Text may go on in the next line, markup may too, and a `closed` one can't. */
export interface Chunk {
  kind: "text" | "markup" | "closed" | "quote" | "items";
  source: string;
  /** Of a list: its bullet, or what follows its numbers. */
  mark?: string;
}

/** Markdown's numbers have at most nine digits. */
const MAX_NUMBER = 999_999_999;

export function joinChunks(chunks: readonly Chunk[], gap = "\n\n"): string {
  return chunks.map(({ source }) => source).join(gap);
}

export function quoteChunk(chunks: readonly Chunk[]): Chunk {
  const lines = joinChunks(chunks).split("\n");
  return { kind: "quote", source: lines.map((line) => (line ? `> ${line}` : ">")).join("\n") };
}

export function footnoteChunk(name: string, chunks: readonly Chunk[]): Chunk {
  const source = joinChunks(chunks);
  // Any other block would measure its indentation from the end of the label.
  const gap = chunks[0]?.kind === "text" && !/^(?:\||\[\^)/.test(source) ? " " : "\n";
  return { kind: "text", source: hang(`[^${name}]:${source && gap}${source}`, 4) };
}

/** Adds the `items` to `chunks` as a list, if there are any. It has numbers if it has a `start`. */
export function addList(chunks: Chunk[], items: Chunk[][], isLoose = false, start?: number): void {
  if (items.length === 0) return;
  // Two lists in a row would read as one, unless their marks differ.
  const [usual, other] = start === undefined ? "-*" : ".)";
  const mark = chunks.at(-1)?.mark === usual ? other : usual;
  // One blank line anywhere makes the whole list loose.
  const gap = isLoose || !items.every((item) => item.every(followsClosely)) ? "\n\n" : "\n";
  const sources = items.map((item, at) => {
    const label = start === undefined ? mark : `${Math.min(start + at, MAX_NUMBER)}${mark}`;
    const source = joinChunks(item, gap);
    const isLikeRule = /^([-*])(?: ?\1){2,}(?![^\n])/.test(`${label} ${source}`);
    return hang(label + (source && (isLikeRule ? "\n" : " ")) + source, label.length + 1);
  });
  chunks.push({ kind: "items", source: sources.join(gap), mark });
}

/** Whether a chunk and the one before it are still themselves with no blank line between them. */
function followsClosely({ kind, source }: Chunk, at: number, chunks: Chunk[]): boolean {
  const before = chunks[at - 1];
  if (!before) return true;
  if (before.kind === "markup") return false;
  if (before.kind === "closed" || kind === "closed") return true;
  if (kind === "items") return /^(?:[-*]|1[.)]) /.test(source);
  return kind === "quote" && before.kind !== "quote";
}

/** Indents each line but the first, unless it is empty. */
function hang(source: string, width: number): string {
  return source.replace(/\n(?=[^\n])/g, `\n${" ".repeat(width)}`);
}
