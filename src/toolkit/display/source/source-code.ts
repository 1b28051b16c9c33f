import type { TiogaDocument, TiogaNode } from "../../../document/node.js";
import { roleOf, textProp } from "../format-roles.js";
import { isLiteral, type DisplayOptions } from "../shown-text.js";

const DIRECTORY = /^\s*DIRECTORY\s*(?:$|\w+\s*(?:[,;:]|USING\b|FROM\b))/;
const MODULE = /^\s*\w+\s*:\s*(?:CEDAR\s+)?(?:DEFINITIONS|PROGRAM|MONITOR|CONFIGURATION)\b/;

/** Tells source code from prose, by a document's nodes in order. A stream shows it only the first. */
export class SourceClues {
  /** The first node that has text, and the first of those that is no comment. */
  private opening?: TiogaNode;
  private firstStatement?: TiogaNode;
  private hasTitle = false;

  constructor(
    private readonly root: TiogaNode,
    private readonly options: DisplayOptions,
  ) {}

  add(node: TiogaNode): void {
    if (!/\S/.test(node.text)) return;
    this.opening ??= node;
    if (!node.comment) this.firstStatement ??= node;
    this.hasTitle ||= roleOf(node) === "title";
  }

  /** Whether the comments that open the document are over. */
  get isPastOpening(): boolean {
    return this.firstStatement !== undefined;
  }

  /** Once the opening is past, only a title can change it. */
  get isSource(): boolean {
    const { root, opening, options } = this;
    if (options.source !== undefined) return options.source;
    if (this.opensAsModule) return true;
    // Some manuals are in the style of source code.
    return (
      !this.hasTitle && opening !== undefined && (hasCodeStyle(root) || namesMesaFile(opening))
    );
  }

  get opensAsModule(): boolean {
    const text = this.firstStatement?.text.slice(0, 200) ?? "";
    return !isLiteral(this.root) && (DIRECTORY.test(text) || MODULE.test(text));
  }
}

/** The tree must be valid. */
export function isSourceDocument({ root }: TiogaDocument, options: DisplayOptions): boolean {
  const clues = new SourceClues(root, options);
  const waiting = [root];
  for (let node; (node = waiting.pop());) {
    const wasPastOpening = clues.isPastOpening;
    clues.add(node);
    if (clues.isPastOpening && !wasPastOpening && (clues.opensAsModule || !clues.isSource)) break;
    for (let at = node.children?.length ?? 0; at-- > 0;) waiting.push(node.children![at]);
  }
  return clues.isSource;
}

function hasCodeStyle(root: TiogaNode): boolean {
  return /cedarcode/i.test(textProp(root, "Prefix") ?? "");
}

/** By custom a source file opens with a comment that gives its name, and may name no style. */
function namesMesaFile(node: TiogaNode): boolean {
  const name = /^\s*(-- *)?(?:file: *)?[\w.-]+\.(?:mesa|config)\b/i.exec(node.text.slice(0, 120));
  return name !== null && (node.comment === true || name[1] !== undefined);
}
