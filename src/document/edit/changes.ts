// A change is an edit as plain data, which can be stored, sent, applied and undone. Changes are
// kept in users' files, so their shape and their meaning must hold in every later release.

import { checkInteger } from "../arguments.js";
import { badArgument, quote } from "../error.js";
import type { Property, TiogaDocument, TiogaNode } from "../node.js";
import { nodeAt, parsePath } from "../path.js";
import { TreeBuilder, walk, type NodeEntry } from "../tree.js";
import { checkHasRoot, checkTree } from "../validity.js";
import { checkProperties, checkRange, checkWritable, setFields, store } from "./checks.js";
import { copyNode, copyValue, FIELDS, isEmpty, isRecord, sameField } from "./equality.js";
import { isObject, replaced, rewrite } from "./replace.js";
import { restyle, setLooks, wholeMarkup } from "./restyle.js";
import { readStyles, slice, type Hunk } from "./styles.js";
import { placeFor, placeOf, splice as spliceChildren, type Place } from "./tree.js";

/**
 * One edit of a document, as plain data that fits in a node's `data`. A path is child indexes from
 * the root. Paths and positions refer to the document as the changes before this one left it.
 */
export type Change =
  | {
      /** Replaces a range of a node's text, as `replaceRange` does. */
      type: "replace";
      /** The node. */
      path: number[];
      /** Where the range starts, in UTF-16 units. */
      from: number;
      /** Where it ends. */
      to: number;
      /** A string, which takes the looks of its place, or a slice from `sliceNode`. */
      content: string | Pick<TiogaNode, "text" | "runs" | "charProps">;
    }
  | {
      /** Changes the looks or the character properties of a range. */
      type: "restyle";
      /** The node. */
      path: number[];
      /** Where the range starts, in UTF-16 units. */
      from: number;
      /** Where it ends. */
      to: number;
      /** Looks to add, such as `"bi"`. */
      add?: string;
      /** Looks to remove. */
      remove?: string;
      /** Takes the place of the range's character properties, except on images and markup. */
      props?: Property[];
    }
  | {
      /** Made by diffs and inverses. It may change markup, so never use it for a user's text. */
      type: "patch";
      /** The node. */
      path: number[];
      /** Replacements, in order. All their positions refer to the text before the patch. */
      ranges: {
        /** Where the range starts, in UTF-16 units. */
        from: number;
        /** Where it ends. */
        to: number;
        /** What takes its place, as in a `"replace"`. */
        content: string | Pick<TiogaNode, "text" | "runs" | "charProps">;
      }[];
    }
  | {
      /** Inserts copies of nodes, with all that is under them. */
      type: "insert";
      /** The path that the first of them will have. */
      path: number[];
      /** The new siblings, in order. */
      nodes: TiogaNode[];
      /**
       * Makes `nodes` an outline in document order, with 0 for each new sibling. Diffs and inverses
       * use it in place of `children`, because `data` can't nest as deeply as nodes can.
       */
      depths?: number[];
    }
  | {
      /** Removes nodes, with all that is under them. */
      type: "remove";
      /** The first of them. */
      path: number[];
      /** How many siblings. Default 1. */
      count?: number;
    }
  | {
      /** Moves a node, with all that is under it, as `moveNode` does. */
      type: "move";
      /** The node. */
      path: number[];
      /** The node that it goes before, or one past the end of a list, as before the move. */
      to: number[];
    }
  | {
      /** Sets fields of a node. */
      type: "set";
      /** The node. */
      path: number[];
      /** Each takes the place of the whole field, and `null` removes it. */
      fields: { [Field in keyof Omit<TiogaNode, "text" | "children">]?: TiogaNode[Field] | null };
    }
  | {
      /** Sets fields of the document, such as its file properties. */
      type: "setFile";
      /** Each takes the place of the whole field, and `null` removes it. */
      fields: { [Field in keyof Omit<TiogaDocument, "root">]?: TiogaDocument[Field] | null };
    };

type ChangeOf<Type extends Change["type"]> = Extract<Change, { type: Type }>;

const FILE_FIELDS = ["dialect", "log", "props"] as const;

/**
 * Makes the changes in order, in place, and returns the changes that undo them exactly. If any is
 * refused, it throws and leaves the document as it was. The time taken depends on the changes and
 * the nodes that they touch, and not on the size of the document.
 *
 * @example
 * const undo = applyChanges(document, [{ type: "move", path: [2], to: [0] }]);
 * const redo = applyChanges(document, undo);
 */
export function applyChanges(document: TiogaDocument, changes: readonly Change[]): Change[] {
  checkHasRoot(document);
  const isList: boolean = Array.isArray(changes);
  if (!isList) throw badArgument(`The changes are ${quote(changes)}; they must be an array`);
  const undoSteps: UndoSteps = [];
  try {
    const inverses = changes.map((change) => apply(document, change, undoSteps));
    return inverses.reverse().flat();
  } catch (error) {
    for (const undo of undoSteps.reverse()) undo();
    throw error;
  }
}

/** For a refusal. Unlike the inverse, they put back the very objects that the caller may hold. */
type UndoSteps = (() => void)[];

/** Makes one change, and returns its inverse. */
function apply(document: TiogaDocument, change: Change, undo: UndoSteps): Change[] {
  const { root } = document;
  switch (change?.type) {
    case "replace":
    case "restyle":
    case "patch": {
      const [node, path] = [nodeAt(root, change.path), [...parsePath(change.path)]];
      const before = remember(node, undo);
      const old = readStyles(node);
      const ranges = editText(node, change).map(({ from, to, newFrom, newTo }) => {
        return { from: newFrom, to: newTo, content: slice(old, from, to) };
      });
      // The patch does not restore redundant runs, or properties outside its ranges.
      const { runs, charProps } = replaced(readStyles(node), ranges).styles.fieldsFor(old.text);
      const rest = nodeChanges(path, { ...node, runs, charProps }, before);
      return [{ type: "patch", path, ranges }, ...rest];
    }
    case "insert": {
      const place = placeFor(root, change.path);
      const nodes = buildNodes(change);
      splice(place, 0, nodes, undo);
      return [{ type: "remove", path: [...place.path], count: nodes.length }];
    }
    case "remove": {
      const place = placeOf(root, change.path);
      const count = checkInteger("count", change.count ?? 1, 1);
      placeOf(root, place.path.with(-1, place.index + count - 1));
      const removed = splice(place, count, [], undo);
      const entries = removed.flatMap((top) => [...walk(top)]);
      return [insertion([...place.path], entries)];
    }
    case "move": {
      const [source, target] = [placeOf(root, change.path), placeFor(root, change.to)];
      if (target.path.length > source.path.length && startsWith(target.path, source.path)) {
        throw badArgument("The node would be inside itself; move it to a place outside");
      }
      const path = shifted(target.path, source.path, -1);
      const moved = splice(source, 1, [], undo);
      splice({ ...target, index: path.at(-1)! }, 0, moved, undo);
      return [{ type: "move", path, to: shifted(source.path, path, 1) }];
    }
    case "set": {
      const node = nodeAt(root, change.path);
      const fields = checkedFields(change.fields, FIELDS);
      checkWritable({ ...node, ...fields });
      const before = remember(node, undo);
      setFields(node, copyValue(fields));
      return nodeChanges([...parsePath(change.path)], node, before);
    }
    case "setFile": {
      const fields: Partial<TiogaDocument> = checkedFields(change.fields, FILE_FIELDS);
      // File properties may hold what `data` may.
      checkWritable({ text: "", data: fields.props });
      const before = remember(document, undo);
      setFields(document, copyValue(fields));
      return fileChanges(document, before);
    }
    default:
      throw badArgument(`A change has the unknown type ${quote((change as Change)?.type)}`);
  }
}

/** Returns the fields as they are now. An edit replaces a field, and never changes one. */
function remember<Owner extends object>(owner: Owner, undo: UndoSteps): Owner {
  const saved = { ...owner };
  undo.push(() => {
    for (const field in owner) if (!(field in saved)) delete owner[field];
    for (const field in saved) if (owner[field] !== saved[field]) owner[field] = saved[field];
  });
  return saved;
}

function splice(at: Place, count: number, nodes: TiogaNode[], undo: UndoSteps): TiogaNode[] {
  const parent = { ...remember(at.parent, undo) };
  const removed = spliceChildren(at, count, nodes);
  if (parent.children) undo.push(() => spliceChildren({ ...at, parent }, nodes.length, removed));
  return removed;
}

/** Returns the ranges that it changed. */
function editText(node: TiogaNode, change: ChangeOf<"replace" | "restyle" | "patch">): Hunk[] {
  if (change.type === "restyle") {
    const [from, to] = wholeMarkup(readStyles(node), change.from, change.to);
    const { props } = change;
    setLooks(node, from, to, change);
    if (props !== undefined) checkProperties(props);
    if (props) restyle(node, from, to, "props", (old) => (isObject(old) ? old : props));
    return [{ from, to, newFrom: from, newTo: to }];
  }
  const ranges = change.type === "patch" ? change.ranges : [change];
  if (!Array.isArray(ranges)) throw badArgument("A patch must have an array of ranges");
  ranges.forEach(({ from, to }, at) => {
    checkRange(node.text, from, to);
    if (from < ranges[at - 1]?.to) throw badArgument("The ranges of a patch must be in order");
  });
  if (change.type === "replace") return rewrite(node, ranges);
  const { text, styles, hunks } = replaced(readStyles(node), ranges);
  store(node, { runs: undefined, charProps: undefined, ...styles.fieldsFor(text) });
  return hunks;
}

/** Copies of the nodes of an insertion, as trees. */
function buildNodes({ nodes, depths = [] }: ChangeOf<"insert">): TiogaNode[] {
  if (!Array.isArray(nodes) || nodes.length === 0) {
    throw badArgument(`The nodes to insert are ${quote(nodes)}; list one or more`);
  }
  const tree = new TreeBuilder();
  tree.add({ text: "" }, 0);
  nodes.forEach((top, at) => {
    const base = checkInteger("A depth", depths[at] ?? 0, 0);
    const deepest = at === 0 ? 0 : depths[at - 1] + 1;
    if (base > deepest) throw badArgument(`depths[${at}] is ${base}, and the most is ${deepest}`);
    checkTree(top);
    for (const { node, depth } of walk(top)) tree.add(copyNode(node), 1 + base + depth);
  });
  return tree.finish().children!;
}

function startsWith(path: readonly number[], start: readonly number[]): boolean {
  return start.every((index, depth) => index === path[depth]);
}

/** What `path` becomes when a node is put in at `place` (a step of 1), or taken out (-1). */
function shifted(path: readonly number[], place: readonly number[], step: 1 | -1): number[] {
  const depth = place.length - 1;
  const firstToShift = step > 0 ? place[depth] : place[depth] + 1;
  const shifts = startsWith(path, place.slice(0, -1)) && path[depth] >= firstToShift;
  return shifts ? path.with(depth, path[depth] + step) : [...path];
}

/** The fields of a `set`, with `undefined` in place of each `null`. */
function checkedFields(fields: object, allowed: readonly string[]): object {
  if (!isRecord(fields) || Object.keys(fields).some((name) => !allowed.includes(name))) {
    throw badArgument(`A change's fields must be an object of only ${allowed.join(", ")}`);
  }
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [name, value ?? undefined]));
}

// The changes that lead from one state to another, for inverses and for diffs.

/** Sets the fields in which two nodes differ. Their text and children are left alone. */
export function nodeChanges(path: number[], before: TiogaNode, after: TiogaNode): Change[] {
  const fields = changedFields(before, after, FIELDS);
  return fields ? [{ type: "set", path, fields }] : [];
}

export function fileChanges(before: TiogaDocument, after: TiogaDocument): Change[] {
  const fields = changedFields(before, after, FILE_FIELDS);
  return fields ? [{ type: "setFile", fields }] : [];
}

function changedFields<Owner>(
  before: Owner,
  after: Owner,
  names: readonly (keyof Owner)[],
): object | undefined {
  const changed = names.filter((name) => !sameField(before[name], after[name]));
  const valueOf = (name: keyof Owner): unknown => (isEmpty(after[name]) ? null : after[name]);
  if (changed.length === 0) return undefined;
  return copyValue(Object.fromEntries(changed.map((name) => [name, valueOf(name)])));
}

/** The change that inserts the nodes of an outline, whose depths count from 0. */
export function insertion(path: number[], entries: NodeEntry[]): Change {
  const nodes = entries.map(({ node }) => copyNode(node));
  const depths = entries.map(({ depth }) => depth);
  return { type: "insert", path, nodes, ...(depths.includes(1) && { depths }) };
}
