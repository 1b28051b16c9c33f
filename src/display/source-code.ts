import type { TiogaDocument, TiogaNode } from "../document/node.js";
import { isPageFurniture, roleOf, textProp } from "./format-roles.js";
import type { DisplayOptions } from "./shown-text.js";

/** What is known of a document. A stream knows less than a tree. */
export interface SourceClues {
  root: TiogaNode;
  /** The first node that has text. */
  opening?: TiogaNode;
  hasTitle?: boolean;
}

export function isSourceCode(
  { root, opening, hasTitle }: SourceClues,
  { source }: DisplayOptions,
): boolean {
  if (source !== undefined) return source;
  // Some manuals are in the style of source code.
  return !hasTitle && opening !== undefined && (hasCodeStyle(root) || namesMesaFile(opening));
}

/** The same for a whole tree, which must be valid. */
export function isSourceDocument({ root }: TiogaDocument, options: DisplayOptions): boolean {
  const clues: SourceClues = { root };
  const waiting = [root];
  for (let node; !clues.hasTitle && (node = waiting.pop());) {
    if (node.text.trim() !== "" && !isPageFurniture(node)) {
      clues.opening ??= node;
      clues.hasTitle = roleOf(node) === "title";
    }
    for (let at = node.children?.length ?? 0; at-- > 0;) waiting.push(node.children![at]);
  }
  return isSourceCode(clues, options);
}

function hasCodeStyle(root: TiogaNode): boolean {
  return /cedarcode/i.test(textProp(root, "Prefix") ?? "");
}

/** By custom a source file opens with a comment that gives its name, and may name no style. */
function namesMesaFile(node: TiogaNode): boolean {
  const name = /^\s*(-- *)?(?:file: *)?[\w.-]+\.(?:mesa|config)\b/i.exec(node.text.slice(0, 120));
  return name !== null && (node.comment === true || name[1] !== undefined);
}
