// The names that a Mesa module declares at its top level, which other modules can link to.

/** Where a name stands in its node's shown text. */
export interface Declaration {
  anchor: string;
  from: number;
  to: number;
  /** A field or a parameter whose line is not indented under its owner's. */
  isMember?: true;
}

/** A node, or its entry in an outline. */
export interface Outlined<Node> {
  text: string;
  comment?: boolean;
  children?: Node[];
}

const NAME = /\w+/g;
/** The names before the colon of a declaration. */
export const NAME_LIST = String.raw`[A-Za-z]\w{0,99}(?:\s*,\s*[A-Za-z]\w{0,99}){0,50}(?=\s*:)`;
const NAMES = new RegExp(String.raw`\s*${NAME_LIST}`, "y");
const MODULE = /\s*:\s*(?:CEDAR\s+)?(?:DEFINITIONS|PROGRAM|MONITOR|CONFIGURATION|CONFIG)\b/y;
const DIRECTORY = /\s*DIRECTORY\b/y;
/** Comments, strings and character constants, which may hold any bracket. */
const NOT_CODE = /--.*?(?:--|$)|<<[^]*?(?:>>|$(?!\n))|"(?:[^"\\\n]+|\\.)*"?|'\\?./gm;
const PUNCTUATION = /[;{}[\]()]|\b(?:BEGIN|END|DO|ENDLOOP)\b/g;
const OPENERS = new Set(["{", "[", "(", "BEGIN", "DO"]);

/**
 * Each name occurs once. What is nested under an unfinished statement is local to it. Members are
 * given only `withMembers`, and only those whose names nothing else has.
 */
export function topDeclarationsOf<Node extends Outlined<Node>>(
  top: readonly Node[],
  shownText: (node: Node) => string,
  { withMembers = false } = {},
): Map<Node, Declaration[]> {
  const finder = new Finder<Node>();
  eachCodeNode(top, (node) => finder.read(node, shownText(node)));
  return finder.byNode(withMembers);
}

/** In document order. `visit` says whether to go on to the nodes under one. */
export function eachCodeNode<Node extends Outlined<Node>>(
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
export function codeOf(text: string): string {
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
    this.startStatement(node, code, 0, this.isInList);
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

  byNode(withMembers: boolean): Map<Node, Declaration[]> {
    const nodes = new Map<Node, Declaration[]>();
    for (const [node, declaration] of this.found.values()) {
      if (declaration.isMember && !withMembers) continue;
      if (!nodes.has(node)) nodes.set(node, []);
      nodes.get(node)!.push(declaration);
    }
    return nodes;
  }

  private startStatement(node: Node, code: string, at: number, isMember = false): void {
    if (matchAt(DIRECTORY, code, at)) this.place = "directory";
    const names = matchAt(NAMES, code, at);
    if (names === undefined) return;
    const isModule = matchAt(MODULE, code, at + names.length) !== undefined;
    if (!isModule && this.place !== "body") return;
    for (let found; (found = NAME.exec(names));) {
      const { 0: anchor, index } = found;
      // A link to `Queue.Queue` means the type, and not the module.
      if (anchor === this.moduleName && this.found.delete(anchor)) this.moduleName = undefined;
      if (!isMember && this.found.get(anchor)?.[1].isMember) this.found.delete(anchor);
      if (this.found.has(anchor)) continue;
      const declaration = { anchor, from: at + index, to: at + index + anchor.length };
      this.found.set(anchor, [node, isMember ? { ...declaration, isMember } : declaration]);
      if (isModule) this.moduleName = anchor;
    }
    if (isModule) this.place = "header";
  }
}

export function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}
