// The names that a Mesa module declares. Each is an anchor on its page, and other modules link to
// those of its top level.

/** Where a name stands in its node's shown text. */
export interface Declaration {
  anchor: string;
  from: number;
  to: number;
}

/** A node, or its entry in an outline. */
interface Outlined<Node> {
  text: string;
  comment?: boolean;
  children?: Node[];
}

const NAME = /\w+/g;
/** The names before the colon of a declaration. */
const NAME_LIST = String.raw`[A-Za-z]\w{0,99}(?:\s*,\s*[A-Za-z]\w{0,99}){0,50}(?=\s*:)`;
const NAMES = new RegExp(String.raw`\s*${NAME_LIST}`, "y");
const MODULE = /\s*:\s*(?:CEDAR\s+)?(?:DEFINITIONS|PROGRAM|MONITOR|CONFIGURATION|CONFIG)\b/y;
const DIRECTORY = /\s*DIRECTORY\b/y;
/** Comments, strings and character constants, which may hold any bracket. */
const NOT_CODE = /--.*?(?:--|$)|<<[^]*?(?:>>|$(?!\n))|"(?:[^"\\\n]+|\\.)*"?|'\\?./gm;
const PUNCTUATION = /[;{}[\]()]|\b(?:BEGIN|END|DO|ENDLOOP)\b/g;
const OPENERS = new Set(["{", "[", "(", "BEGIN", "DO"]);

/** Each name occurs once. What is nested under an unfinished statement is local to it. */
export function topDeclarationsOf<Node extends Outlined<Node>>(
  top: readonly Node[],
  shownText: (node: Node) => string,
): Map<Node, Declaration[]> {
  const finder = new Finder<Node>();
  eachCodeNode(top, (node) => finder.read(node, shownText(node)));
  return finder.byNode();
}

/** In document order. `visit` says whether to go on to the nodes under one. */
function eachCodeNode<Node extends Outlined<Node>>(
  top: readonly Node[],
  visit: (node: Node) => boolean,
): void {
  const waiting = top.toReversed();
  for (let node; (node = waiting.pop());) {
    if (!node.comment && node.text !== "" && !visit(node)) continue;
    for (const child of node.children?.toReversed() ?? []) waiting.push(child);
  }
}

/** With blanks in the place of its comments and strings. */
function codeOf(text: string): string {
  return text.replace(NOT_CODE, (found) => " ".repeat(found.length));
}

/** Brackets are counted afresh in each node, so one that was never closed hides little. */
class Finder<Node extends Outlined<Node>> {
  private readonly found = new Map<string, [Node, Declaration]>();
  private place: "directory" | "header" | "body" = "body";
  private moduleName?: string;
  /** The last node stopped within a list, as a line of plain text may, and has none under it. */
  private isInList = false;

  /** Returns whether the nodes under this one are still at the top level. */
  read(node: Node, text: string): boolean {
    const code = codeOf(text);
    let depth = 0;
    let statement = 0;
    if (!this.isInList) this.startStatement(node, code, 0);
    this.isInList = this.place === "body" && !node.children?.length && /[[,]$/.test(code.trimEnd());
    for (let found; (found = PUNCTUATION.exec(code));) {
      const mark = found[0];
      const opensBody = this.place === "header" && (mark === "{" || mark === "BEGIN");
      if (mark !== ";" && !opensBody) {
        depth += OPENERS.has(mark) ? 1 : -1;
      } else if (depth <= 0) {
        this.place = "body";
        statement = found.index + mark.length;
        this.startStatement(node, code, statement);
      }
    }
    return this.place !== "body" || /^\s*(?:OPEN\b[^]*)?$/.test(code.slice(statement));
  }

  byNode(): Map<Node, Declaration[]> {
    const nodes = new Map<Node, Declaration[]>();
    for (const [node, declaration] of this.found.values()) {
      if (!nodes.has(node)) nodes.set(node, []);
      nodes.get(node)!.push(declaration);
    }
    return nodes;
  }

  private startStatement(node: Node, code: string, at: number): void {
    if (matchAt(DIRECTORY, code, at)) this.place = "directory";
    const names = matchAt(NAMES, code, at);
    if (names === undefined) return;
    const isModule = matchAt(MODULE, code, at + names.length) !== undefined;
    if (!isModule && this.place !== "body") return;
    for (let found; (found = NAME.exec(names));) {
      const { 0: anchor, index } = found;
      // A link to `Queue.Queue` means the type, and not the module.
      if (anchor === this.moduleName && this.found.delete(anchor)) this.moduleName = undefined;
      if (this.found.has(anchor)) continue;
      this.found.set(anchor, [node, { anchor, from: at + index, to: at + index + anchor.length }]);
      if (isModule) this.moduleName = anchor;
    }
    if (isModule) this.place = "header";
  }
}

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

const BRACKET_OR_NAMES = new RegExp(
  String.raw`([[(])|([\])])|(?<=^|[;{]|\bBEGIN\b)[ \t]*${NAME_LIST}`,
  "gm",
);
const ROUTINE_OR_TYPE = /\s*:\s*(?:[A-Z]+\s+){0,3}(?:PROC|PROCEDURE|TYPE|ERROR|SIGNAL)\b/y;
const TYPE = /\s*:\s*(?:PUBLIC\s+|PRIVATE\s+)?TYPE\b/y;

/**
 * A name of the top level is its own anchor. So is `Inner` within `Outer`, if that is free and has
 * a capital, which no heading's anchor has. Otherwise it is `Outer.Inner`, then `Outer.Inner.2`.
 */
export function declarationsOf<Node extends Outlined<Node>>(
  top: readonly Node[],
  shownText: (node: Node) => string,
): Map<Node, Declaration[]> {
  const anchors = topDeclarationsOf(top, shownText);
  const finder = new NestedFinder([...anchors.values()].flat());
  eachCodeNode(top, (node) => {
    const topLevel = anchors.get(node) ?? [];
    const nested = finder.read(codeOf(shownText(node)), topLevel);
    const all = [...topLevel, ...nested].sort((a, b) => a.from - b.from);
    if (nested.length > 0) anchors.set(node, all);
    return true;
  });
  return anchors;
}

/** Finds what procedures and records declare. It must see the code in order. */
class NestedFinder {
  private readonly uses: Map<string, number>;
  /** The latest declaration of the top level, and the brackets opened since. */
  private outer?: { name: string; isType: boolean };
  private brackets = 0;

  constructor(taken: readonly Declaration[]) {
    this.uses = new Map(taken.map(({ anchor }) => [anchor, 1]));
  }

  read(code: string, topLevel: readonly Declaration[]): Declaration[] {
    const topNamesByEnd = new Map(topLevel.map((name) => [name.to, name]));
    const nested: Declaration[] = [];
    for (const { 0: names, 1: opener, 2: closer, index } of code.matchAll(BRACKET_OR_NAMES)) {
      const end = index + names.length;
      const topName = topNamesByEnd.get(end);
      if (opener || closer) {
        this.brackets += opener ? 1 : -1;
      } else if (topName) {
        this.outer = { name: topName.anchor, isType: matchAt(TYPE, code, end) !== undefined };
        this.brackets = 0;
      } else if (this.outer && !this.isArgument(code, end)) {
        for (const { 0: name, index: at } of names.matchAll(/\w+/g)) {
          const [from, to] = [index + at, index + at + name.length];
          if (!topNamesByEnd.has(to)) nested.push({ anchor: this.anchorFor(name), from, to });
        }
      }
    }
    return nested;
  }

  /** `name:` in brackets passes a value, unless it is a field of a record. */
  private isArgument(code: string, at: number): boolean {
    return this.brackets > 0 && !this.outer!.isType && !matchAt(ROUTINE_OR_TYPE, code, at);
  }

  private anchorFor(name: string): string {
    const isFree = /^[A-Z]/.test(name) && !this.uses.has(name);
    const anchor = isFree ? name : `${this.outer!.name}.${name}`;
    const count = (this.uses.get(anchor) ?? 0) + 1;
    this.uses.set(anchor, count);
    return count === 1 ? anchor : `${anchor}.${count}`;
  }
}
