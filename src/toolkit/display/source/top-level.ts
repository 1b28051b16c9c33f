// The names that a Mesa module declares. Each is an anchor on its page, which other pages link to.

import type { Range } from "../../../document/node.js";

/** Where a name stands in its node's shown text. */
export interface Declaration extends Range {
  anchor: string;
  /** The declaration of the top level that this one is inside, if any. */
  owner?: string;
}

/** A node, or its entry in an outline. */
interface Outlined<Node> {
  text: string;
  comment?: boolean;
  children?: Node[];
}

/** Comments, strings and character constants, which may hold any bracket. */
const NOT_CODE = /--.*?(?:--|$)|<<[^]*?(?:>>|$(?!\n))|"(?:[^"\\\n]+|\\.)*"?|'\\?./gm;
/** The names before the colon of a declaration. */
const NAMES = /[ \t]*([A-Za-z]\w{0,99}(?:\s*,\s*[A-Za-z]\w{0,99}){0,50})(?=\s*:)/y;
const NAME = /\w+/g;
const PUNCTUATION = /[\n;{}[\]()]|\b(?:BEGIN|END|DO|ENDLOOP|DIRECTORY)\b/g;
const BEFORE_NAMES = new Set(["\n", ";", "{", "BEGIN"]);
const OPENERS = new Set(["{", "[", "(", "BEGIN", "DO"]);

// What follows the names tells what they are.
const MODULE = /\s*:\s*(?:CEDAR\s+)?(?:DEFINITIONS|PROGRAM|MONITOR|CONFIGURATION|CONFIG)\b/y;
const ROUTINE_OR_TYPE = /\s*:\s*(?:[A-Z]+\s+){0,3}(?:PROC|PROCEDURE|TYPE|ERROR|SIGNAL)\b/y;
const TYPE = /\s*:\s*(?:PUBLIC\s+|PRIVATE\s+)?TYPE\b/y;

/**
 * Every name that a module declares, by node. A name of the top level is its own anchor. So is
 * `Inner` within `Outer`, if that is free and has a capital, which no heading's anchor has.
 * Otherwise it is `Outer.Inner`, then `Outer.Inner.2`.
 */
export function declarationsOf<Node extends Outlined<Node>>(
  top: readonly Node[],
  shownText: (node: Node) => string,
): Map<Node, Declaration[]> {
  const scanner = new Scanner();
  const byNode = new Map<Node, Declaration[]>();
  const open = [top.values()];
  while (open.length > 0) {
    const node = open[open.length - 1].next().value;
    const children = node?.children ?? [];
    if (!node) open.pop();
    else if (!node.comment && node.text !== "") {
      const declarations = scanner.read(shownText(node), open.length, children.length > 0);
      if (declarations.length > 0) byNode.set(node, declarations.slice());
    }
    if (children.length > 0) open.push(children.values());
  }

  // Only now are all the names of the top level known, which the inner ones give way to.
  const { topLevel } = scanner;
  const uses = new Map<string, number>();
  for (const [node, declarations] of byNode) {
    const kept = declarations.filter((one) => one.owner || topLevel.get(one.anchor) === one);
    for (const declaration of kept) {
      const { anchor: name, owner } = declaration;
      if (!owner) continue;
      const isFree = /^[A-Z]/.test(name) && !topLevel.has(name) && !uses.has(name);
      const anchor = isFree ? name : `${owner}.${name}`;
      const count = (uses.get(anchor) ?? 0) + 1;
      uses.set(anchor, count);
      declaration.anchor = count === 1 ? anchor : `${anchor}.${count}`;
    }
    if (kept.length < declarations.length) byNode.set(node, kept);
  }
  return byNode;
}

/** Follows brackets from node to node, since authors nested a declaration under whatever it concerned. */
class Scanner {
  readonly topLevel = new Map<string, Declaration>();
  private place: "directory" | "header" | "body" = "body";
  private moduleName?: string;
  /** The latest declaration of the top level. */
  private owner?: { name: string; isType: boolean };
  private open: string[] = [];
  private isBetweenStatements = true;
  /** Of the node in which the current statement of the top level began. */
  private depth = 1;
  /** The last node stopped within a list, as a line of plain text may, and has none under it. */
  private isInList = false;

  /** It must get the nodes of code in order. Each anchor is still just the name. */
  read(text: string, depth: number, hasChildren: boolean): Declaration[] {
    // A statement ends with the nodes under its first, so a bracket left open hides little.
    if (this.isBetweenStatements || (depth <= this.depth && !this.isInList)) {
      this.open = [];
      this.isBetweenStatements = true;
      this.depth = depth;
    }
    const blanked = (found: string): string => " ".repeat(found.length);
    const code = text.search(NOT_CODE) < 0 ? text : text.replace(NOT_CODE, blanked);
    const declarations: Declaration[] = [];
    const lastColon = code.lastIndexOf(":");
    if (lastColon > 0) this.readNames(code, 0, declarations);
    for (let found; (found = PUNCTUATION.exec(code));) {
      if (found[0] !== "\n") this.punctuation(found[0]);
      const at = PUNCTUATION.lastIndex;
      if (at < lastColon && BEFORE_NAMES.has(found[0])) this.readNames(code, at, declarations);
    }
    const last = code.trimEnd().at(-1);
    this.isInList = this.place === "body" && !hasChildren && (last === "[" || last === ",");
    return declarations;
  }

  private punctuation(mark: string): void {
    const opensBody = this.place === "header" && (mark === "{" || mark === "BEGIN");
    this.isBetweenStatements = (mark === ";" || opensBody) && this.open.length === 0;
    if (this.isBetweenStatements) this.place = "body";
    else if (mark === "DIRECTORY") this.place = "directory";
    else if (OPENERS.has(mark)) this.open.push(mark);
    else if (mark !== ";") this.open.pop();
  }

  private readNames(code: string, at: number, declarations: Declaration[]): void {
    const found = matchAt(NAMES, code, at);
    if (!found) return;
    const [list, end] = [found[1], NAMES.lastIndex];
    const is = (kind: RegExp): boolean => matchAt(kind, code, end) !== null;
    const isModule = this.isBetweenStatements && is(MODULE);
    const isTop = isModule || (this.isBetweenStatements && this.place === "body");
    this.isBetweenStatements = false;
    // `name:` in brackets passes a value, unless it is a field of a record.
    const isArgument = this.open.at(-1) === "[" && !this.owner?.isType && !is(ROUTINE_OR_TYPE);
    if (!isTop && (!this.owner || isArgument)) return;
    if (isModule) this.place = "header";
    for (let word; (word = NAME.exec(list));) {
      const [name, from] = [word[0], end - list.length + word.index];
      // A link to `Queue.Queue` means the type, and not the module.
      const isFree = isTop && (!this.topLevel.has(name) || name === this.moduleName);
      const owner = isFree ? undefined : this.owner!.name;
      declarations.push({ anchor: name, from, to: from + name.length, owner });
      if (!isFree) continue;
      if (isModule || name === this.moduleName) this.moduleName = isModule ? name : undefined;
      this.topLevel.set(name, declarations.at(-1)!);
      this.owner = { name, isType: is(TYPE) };
    }
  }
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}
