// The anchors of a Mesa module's page: one for each name that it declares, at any depth.

import {
  codeOf,
  eachCodeNode,
  matchAt,
  NAME_LIST,
  topDeclarationsOf,
  type Declaration,
  type Outlined,
} from "./top-level.js";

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
  // Published links lead to members by their bare names.
  const anchors = topDeclarationsOf(top, shownText, { withMembers: true });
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
      } else if (topName && !topName.isMember) {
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
