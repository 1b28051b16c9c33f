// Lining up cells with spaces, for a fixed-pitch font.

import { textOf, type ShownSpan } from "../../shown-text.js";
import { replaceInSpans, type Spans } from "../spans.js";

/** The spaces that a line may gain, which keeps the output linear. */
export const MAX_PADDING = 200;

export interface Cell {
  spans: Spans;
  /** Cells with one place line up, and a greater place is further right. It ascends in a line. */
  place: number;
}

/**
 * The column at which each place starts, so that `gap` spaces or more come before its cells. No
 * place starts before its column in `least`.
 */
export function startsOf(
  lines: readonly Cell[][],
  gap: number,
  least = new Map<number, number>(),
): Map<number, number> {
  const cellsBefore = new Map<number, Cell[]>();
  for (const cells of lines) {
    cells.forEach(({ place }, at) => {
      if (!cellsBefore.has(place)) cellsBefore.set(place, []);
      if (at > 0) cellsBefore.get(place)!.push(cells[at - 1]);
    });
  }
  const starts = new Map<number, number>();
  let start = -gap;
  for (const place of [...cellsBefore.keys()].sort((a, b) => a - b)) {
    start = Math.max(start + gap, least.get(place) ?? 0);
    for (const cell of cellsBefore.get(place)!) {
      start = Math.max(start, starts.get(cell.place)! + widthOf(textOf(cell.spans)) + gap);
    }
    starts.set(place, start);
  }
  return starts;
}

/** One line, with spaces up to the start of each cell. */
export function padded(cells: readonly Cell[], starts: ReadonlyMap<number, number>): Spans {
  const line: ShownSpan[] = [];
  let column = 0;
  let padding = 0;
  cells.forEach(({ spans, place }, at) => {
    const wanted = Math.min(starts.get(place)! - column, MAX_PADDING - padding);
    const spaces = Math.max(wanted, at > 0 ? 1 : 0);
    if (spaces > 0) line.push({ text: " ".repeat(spaces), looks: "" });
    for (const span of spans) line.push(span);
    column += spaces + widthOf(textOf(spans));
    padding += spaces;
  });
  return line;
}

/** One line, with spaces for the tabs before `end`, as on a typewriter with a stop `every` so often. */
export function expandTabs(line: Spans, every: number, end = Infinity): Spans {
  const text = textOf(line).slice(0, end);
  if (!text.includes("\t")) return line;
  let padding = 0;
  const edits = Array.from(text.matchAll(/\t/g), ({ index }) => {
    const extra = padding < MAX_PADDING ? every - 1 - ((index + padding) % every) : 0;
    padding += extra;
    return { from: index, to: index + 1, text: " ".repeat(extra + 1) };
  });
  return replaceInSpans(line, edits);
}

/** In a terminal's columns: none for an accent, and two for Chinese and Japanese. */
function widthOf(text: string): number {
  // Arrows and other signs lie between the accents and the scripts of East Asia.
  if (!/[\u0300-\u20ff\u3000-\uffff]/.test(text)) return text.length;
  const narrow = text.replace(/\p{M}/gu, "").replace(/[\u3000-\u9fff\uff01-\uff60]/g, "..");
  return [...narrow].length;
}
