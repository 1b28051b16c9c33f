// Three-way merging of trees. Each side is matched with the base, which tells what it added,
// removed and moved. Every node then gets its place from one side, and its content from both.

import { setFields } from "../document/edit/checks.js";
import { copyNode, copyTree, sameNode, sameTree } from "../document/edit/equality.js";
import { markupOf } from "../document/edit/markup.js";
import type { TiogaDocument, TiogaNode } from "../document/node.js";
import { advancePath, nodeAt } from "../document/path.js";
import { TreeBuilder } from "../document/tree.js";
import { isFree, itemsUnder, type Item } from "./items.js";
import { mayBeNew } from "./likeness.js";
import { match } from "./matching.js";
import { CONFLICT, mergeNode, pick } from "./merge-node.js";
import { align, groupBy } from "./sequences.js";

/** A place where the two sides disagree. The merged document has our version. */
export interface Conflict {
  /**
   * `"content"`: both changed the same words, property or key of one node. `"removal"`: one side
   * removed what the other changed. `"move"`: the two put a node in different places, or inside
   * itself. `"file"`: both changed the same file property, and each version is a node's `data`.
   */
  kind: "content" | "removal" | "move" | "file";
  /** The node's path in the merged document or, if we removed it, the place where it would be. */
  path: number[];
  /** The node itself in the base document, with its children. */
  base?: TiogaNode;
  /** The same in our document, unless we removed it. */
  ours?: TiogaNode;
  /** The same in their document, unless they removed it. */
  theirs?: TiogaNode;
  /** Of a move: the node's path in their document. */
  theirPath?: number[];
}

/** What {@link mergeDocuments} gives. */
export interface Merge {
  /** A new document. It shares only bytes and dates with the three that were merged. */
  document: TiogaDocument;
  /** In document order. The merge is clean if there are none. */
  conflicts: Conflict[];
}

/**
 * Combines what two people did to copies of `base`. Edits merge unless they touch the same words,
 * property or key, so one side may restyle or move what the other rewrites. Where the sides
 * disagree, the document has ours, and a conflict has all three versions.
 *
 * @example
 * const { document, conflicts } = mergeDocuments(base, ours, theirs);
 */
export function mergeDocuments(
  base: TiogaDocument,
  ours: TiogaDocument,
  theirs: TiogaDocument,
): Merge {
  // Each node needs an item of its own, since the other side may have changed it.
  const [ourRoot, theirRoot] = [ours, theirs].map((side) => match(base, side, Infinity));
  const merge = new TreeMerger(ourRoot, theirRoot).merge();

  const versions = [base, ours, theirs];
  const dialect = pick(versions.map(({ dialect }) => dialect));
  const files = versions.map(({ props }) => ({ text: "File properties", data: props }));
  const file = mergeNode(files);
  setFields(merge.document, {
    dialect: dialect === CONFLICT ? ours.dialect : dialect,
    log: pick(versions.map(({ log }) => log)) === true || undefined,
    props: (file === CONFLICT ? copyNode(files[1]) : file).data,
  });
  if (file === CONFLICT) {
    const [base, ours, theirs] = files;
    merge.conflicts.unshift({ kind: "file", path: [], base, ours, theirs });
  }
  return merge;
}

/** One node, in each of the versions that have it. */
interface Entry {
  base?: TiogaNode;
  ours?: Item;
  theirs?: Item;
  /** `ours` or `theirs`, whichever says where it goes. It has none if it is removed. */
  place?: Item;
  conflict?: Conflict["kind"];
}

class TreeMerger {
  private readonly entries = new Map<Item, Entry>();
  /** How many of its siblings up to an item were left in place by both sides. */
  private readonly gaps = new Map<Item, number>();
  private readonly ours: Item[];
  private readonly theirs: Item[];

  constructor(ourRoot: Item, theirRoot: Item) {
    [this.ours, this.theirs] = [itemsUnder(ourRoot), itemsUnder(theirRoot)];
    const theirBase = itemsUnder(theirRoot.partner!);
    itemsUnder(ourRoot.partner!).forEach(({ node, partner }, at) => {
      this.add({ base: node, ours: partner, theirs: theirBase[at].partner });
    });
    for (const ours of this.ours) if (!ours.partner) this.add({ ours, place: ours });
    for (const theirs of this.theirs) if (!theirs.partner) this.add({ theirs, place: theirs });
  }

  merge(): Merge {
    for (const item of [...this.ours, ...this.theirs]) this.numberGaps(item);
    for (const item of this.theirs) this.joinTwins(this.entryOf(item));
    this.joinRivalFootnotes();
    for (const item of this.ours) this.placeCommonNode(this.entryOf(item));
    this.findRemovalConflicts(this.ours);
    this.findRemovalConflicts(this.theirs);
    return this.build(this.outlineWithAllOfOurs());
  }

  private add(entry: Entry): void {
    for (const item of [entry.ours, entry.theirs]) if (item) this.entries.set(item, entry);
  }

  private entryOf(item: Item): Entry {
    return this.entries.get(item)!;
  }

  private numberGaps({ children }: Item): void {
    let gap = 0;
    for (const child of children) {
      const { ours, theirs } = this.entryOf(child);
      this.gaps.set(child, ours?.stays && theirs?.stays ? ++gap : gap);
    }
  }

  /** Makes one node of two equal ones that the sides added at the same place. */
  private joinTwins({ base, ours, theirs }: Entry): void {
    if (!ours?.children.some(isFree) || !theirs) return;
    const keyOf = (item: Item): string => `${this.gaps.get(item)} ${item.node.text}`;
    const [ourNew, theirNew] = [ours, theirs].map((it) =>
      groupBy(it.children.filter(isFree), keyOf),
    );
    // Under twins, everything is known to be equal.
    const areTwins = (a: Item, b: Item): boolean =>
      base ? sameTree(a.node, b.node) : a.index === b.index;
    const join = (ours: Item, theirs: Item): void => this.add({ ours, theirs, place: ours });
    for (const [key, group] of ourNew) align(group, theirNew.get(key) ?? [], areTwins, join);
  }

  /** Two new footnotes can't have one label, so they are a conflict. */
  private joinRivalFootnotes(): void {
    const isOneSided = (item: Item): boolean => {
      const { base, ours, theirs } = this.entryOf(item);
      return !base && !(ours && theirs);
    };
    const notes = new Map(this.ours.filter(isOneSided).map((item) => [footnoteLabel(item), item]));
    for (const theirs of this.theirs.filter(isOneSided).filter(footnoteLabel)) {
      const ours = notes.get(footnoteLabel(theirs));
      if (ours) this.add({ ours, theirs, place: ours, conflict: "content" });
      notes.delete(footnoteLabel(theirs));
    }
  }

  private placeCommonNode(entry: Entry): void {
    const { base, ours, theirs } = entry;
    if (!base || !ours || !theirs) return;
    if (ours.mayHaveMoved && theirs.mayHaveMoved && !this.isAgreed(entry)) entry.conflict = "move";
    entry.place = theirs.stays || !ours.stays || entry.conflict ? ours : theirs;
  }

  /** Whether both sides have the node in the same place. */
  private isAgreed({ ours, theirs }: Entry): boolean {
    if (!ours?.parent || !theirs?.parent) return false;
    const isSameParent = this.entryOf(ours.parent) === this.entryOf(theirs.parent);
    return isSameParent && this.gaps.get(ours) === this.gaps.get(theirs);
  }

  /** Finds the sections that one side, whose `items` these are, changed and the other removed. */
  private findRemovalConflicts(items: Item[]): void {
    /** For each node that the other side removed, the highest one that went with it. */
    const tops = new Map<Item | undefined, Entry>();
    for (const item of items) {
      const entry = this.entryOf(item);
      if (!entry.base || (entry.ours && entry.theirs)) continue;
      const top = tops.get(item.parent) ?? entry;
      tops.set(item, top);
      if (isTouched(item)) top.conflict = "removal";
    }
    for (const [item, top] of tops) {
      // A section that we removed stays out. Its top has a place only to give the conflict a path.
      if (top.conflict && (top.ours || top.theirs === item)) this.entryOf(item!).place = item;
    }
  }

  /** Undoes their moves into a cycle, or into what we removed, since those would lose nodes. */
  private outlineWithAllOfOurs(): [Entry, depth: number][] {
    for (;;) {
      const outline = this.outline();
      const reached = new Set(outline.map(([entry]) => entry));
      const lost = this.ours
        .map((item) => this.entryOf(item))
        .filter((it) => it.place && !reached.has(it));
      if (lost.length === 0) return outline;
      for (const entry of lost) {
        if (entry.place === entry.theirs) [entry.place, entry.conflict] = [entry.ours, "move"];
        // They may have removed the parent that we left it under.
        for (let item = entry.ours!.parent!; !this.entryOf(item).place; item = item.parent!) {
          this.entryOf(item).place = item;
        }
      }
    }
  }

  private outline(): [Entry, depth: number][] {
    const outline: [Entry, number][] = [];
    const stack: typeof outline = [[this.entryOf(this.ours[0]), 0]];
    for (let next; (next = stack.pop());) {
      outline.push(next);
      const [entry, depth] = next;
      if (isRemovedByUs(entry)) continue;
      for (const child of this.childrenOf(entry).reverse()) stack.push([child, depth + 1]);
    }
    return outline;
  }

  /** Ours in our order. Each of theirs goes before the next sibling whose place is agreed. */
  private childrenOf({ ours, theirs }: Entry): Entry[] {
    const theirsBefore = new Map<Entry, Entry[]>();
    let waiting: Entry[] = [];
    let lastIndex = -1;
    for (const item of theirs?.children ?? []) {
      const entry = this.entryOf(item);
      if (entry.place === item) waiting.push(entry);
      else if (entry.place && this.isAgreed(entry)) {
        // If both sides moved several nodes here, they must agree on the order.
        if (entry.base && !item.stays && !entry.ours!.stays) {
          if (entry.ours!.index < lastIndex) entry.conflict = "move";
          lastIndex = entry.ours!.index;
        }
        if (waiting.length === 0) continue;
        theirsBefore.set(entry, waiting);
        waiting = [];
      }
    }
    const placed = (ours?.children ?? []).filter((item) => this.entryOf(item).place === item);
    const children = placed.map((item) => this.entryOf(item));
    const all: Entry[] = [];
    const addTheirs = (added: Entry[] = []): void => {
      // Their paragraph must not come to stand under a heading that only we put here.
      let at = all.length;
      if (added.length > 0 && !isHeading(added[0])) {
        while (at > 0 && isHeading(all[at - 1]) && !this.isAgreed(all[at - 1])) at--;
      }
      for (const entry of [...added, ...all.splice(at)]) all.push(entry);
    };
    for (const entry of children) {
      addTheirs(theirsBefore.get(entry));
      all.push(entry);
    }
    addTheirs(waiting);
    return all;
  }

  private build(outline: [Entry, depth: number][]): Merge {
    const tree = new TreeBuilder();
    const conflicts: Conflict[] = [];
    /** The path of the last node that was added. */
    const lastPath: number[] = [];
    for (const [entry, depth] of outline) {
      const { base, ours, theirs } = entry;
      const report = (kind: Conflict["kind"]): void => {
        const conflict: Conflict = { kind, path: [...lastPath], base };
        advancePath(conflict.path, depth);
        if (ours) conflict.ours = ours.node;
        if (theirs) conflict.theirs = theirs.node;
        if (kind === "move") conflict.theirPath = theirs!.path;
        conflicts.push(conflict);
      };
      if (entry.conflict) report(entry.conflict);
      if (isRemovedByUs(entry)) continue;
      const merged = base && ours && theirs ? mergeContent(base, ours, theirs) : undefined;
      if (merged === CONFLICT) report("content");
      tree.add(merged && merged !== CONFLICT ? merged : copyNode((ours ?? theirs)!.node), depth);
      advancePath(lastPath, depth);
    }
    return { document: { root: tree.finish() }, conflicts };
  }
}

/** One side's edits are not put on a node that the other side may have replaced with a new one. */
function mergeContent(base: TiogaNode, ours: Item, theirs: Item): TiogaNode | typeof CONFLICT {
  const isAtRisk = (edited: Item, other: Item): boolean =>
    isTouched(edited) && mayBeNew(other, edited);
  const differ = ours.node.text !== theirs.node.text;
  if (differ && (isAtRisk(ours, theirs) || isAtRisk(theirs, ours))) return CONFLICT;
  return mergeNode([base, ours.node, theirs.node]);
}

/** Whether a side changed or moved a node of the base, or put something under it. */
function isTouched({ node, partner, stays, children }: Item): boolean {
  return !stays || !sameNode(partner!.node, node) || children.some((child) => !child.stays);
}

/** Of a node that is a footnote: the label before its tab. */
function footnoteLabel({ node: { text, charProps: [first] = [] } }: Item): string | undefined {
  const isNote = first && markupOf(first) === "footnote" && text[first.length] === "\t";
  return isNote ? text.slice(0, first.length).toLowerCase() : undefined;
}

function isHeading({ place }: Entry): boolean {
  return place?.node.format?.startsWith("head") ?? false;
}

function isRemovedByUs({ base, ours }: Entry): boolean {
  return base !== undefined && ours === undefined;
}

/**
 * Puts both versions of each conflict into the merged document, between nodes like git's markers,
 * for a person to choose from. The conflicts' paths are out of date afterwards.
 */
export function markConflicts({ document: { root }, conflicts }: Merge): void {
  const insertions = conflicts.flatMap(({ kind, path, ours, theirs, theirPath }) => {
    const parent = nodeAt(root, path.slice(0, -1));
    const index = path.at(-1) ?? 0;
    // The root can't be put between markers, so a copy of it is.
    const isInPlace = ours !== undefined && path.length > 0;
    const opening = [{ text: "<<<<<<< ours" }, ...(ours && !isInPlace ? [copyNode(ours)] : [])];
    const closing = [
      { text: "=======" },
      ...(theirs ? [kind === "removal" ? copyTree(theirs) : copyNode(theirs)] : []),
      { text: `>>>>>>> theirs${theirPath ? `, who moved it to ${theirPath.join("/")}` : ""}` },
    ];
    return [
      { parent, index, nodes: opening },
      { parent, index: isInPlace ? index + 1 : index, nodes: closing },
    ];
  });
  for (const { parent, index, nodes } of insertions.sort((a, b) => a.index - b.index).reverse()) {
    (parent.children ??= []).splice(index, 0, ...nodes);
  }
}
