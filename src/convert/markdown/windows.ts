// Where a long Markdown text can be cut, so that its parts parse as the whole would.
import type * as md from "mdast";

/** A window of long lines has fewer. */
const CHARACTERS_PER_LINE = 200;

/** A body row reads the same under any head. */
const TABLE_OPENING = "|x|\n|-|\n";
const FENCE = /^ *(?:`{3,}|~{3,})/;

/** A block that goes on in the next window. */
export interface OpenBlock {
  /** Lines to put before that window, which bring the parser into such a block. */
  opening: string;
}

export interface Cut {
  /** Where in this window the next one starts. */
  at: number;
  open?: OpenBlock;
}

export function afterLines(text: string, from: number, lines: number): number {
  const enough = Math.min(text.length, from + lines * CHARACTERS_PER_LINE);
  let to = from;
  while (lines-- > 0 && to < enough) to = text.indexOf("\n", to) + 1 || text.length;
  return to;
}

/** Takes what follows the cut off `blocks`. Undefined if the window has no place for one. */
export function cutWindow(window: string, blocks: md.RootContent[]): Cut | undefined {
  const last = blocks.at(-1);
  const opening = last && reopening(window, last);
  if (opening) return { at: window.length, open: { opening } };
  const rest = removeLast(blocks);
  if (!rest) return undefined;
  return {
    at: lineStart(window, rest),
    open: rest.type === "listItem" ? { opening: "" } : undefined,
  };
}

/** The opening for a table or fenced code that runs to the window's end. */
function reopening(window: string, block: md.RootContent): string | undefined {
  const { start, end } = block.position!;
  if (block.type === "table") {
    return window.indexOf("\n", end.offset) === window.length - 1 ? TABLE_OPENING : undefined;
  }
  if (block.type !== "code" || end.offset !== window.length || end.line - start.line < 2) return;
  const fence = FENCE.exec(window.slice(lineStart(window, block)))?.[0];
  // With a first line, no code and one empty line of code can be told apart.
  return fence && /^ {0,3}\S/.test(fence) ? `${fence}\nx\n` : undefined;
}

/** Takes off and returns the last part that can be parsed afresh, unless it is the only one. */
function removeLast(blocks: md.RootContent[]): md.RootContent | undefined {
  const [before, last] = [blocks.at(-2), blocks.at(-1)];
  if (last?.type === "list" && last.children.length > 1) return last.children.pop();
  if (!before || !last) return undefined;
  // The line after a definition may be its title, or go on as its paragraph would.
  const touches = before.position!.end.line + 1 >= last.position!.start.line;
  if (before.type !== "definition" || last.type === "definition" || !touches) return blocks.pop();
  return blocks.length > 2 ? blocks.splice(-2)[0] : undefined;
}

function lineStart(window: string, node: md.RootContent): number {
  return window.lastIndexOf("\n", node.position!.start.offset) + 1;
}

/** Adds to an open block what the next window made of its rest, less the opening. */
export function extend(block: md.RootContent, rest: md.RootContent): void {
  if (block.type === "list" && rest.type === "list") {
    for (const item of rest.children) block.children.push(item);
    block.spread ||= rest.spread;
  } else if (block.type === "table" && rest.type === "table") {
    for (const row of rest.children.slice(1)) block.children.push(row);
  } else if (block.type === "code" && rest.type === "code") {
    block.value += rest.value.slice(1);
  }
}
