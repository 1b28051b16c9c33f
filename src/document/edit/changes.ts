// A change is an edit as plain data, which can be stored, sent, applied and undone. Changes are
// kept in users' files, so their shape and their meaning must hold in every later release.

import { checkInteger } from "../arguments.js";
import { quote } from "../error.js";
import type { Property, TiogaDocument, TiogaNode } from "../node.js";
import { nodeAt, parsePath } from "../path.js";
import { TreeBuilder, walk, type NodeEntry } from "../tree.js";
import { checkHasRoot, checkTree } from "../validity.js";
import {
  badArgument,
  checkNode,
  checkProperties,
  checkRange,
  checkWritable,
  store,
} from "./checks.js";
import { copyNode, copyValue, FIELDS, isEmpty, sameField } from "./equality.js";
import { isObject, rewrite, type Replacement } from "./replace.js";
import { looksChanger, wholeMarkup } from "./restyle.js";
import { differingStretches, Styles, type Hunk } from "./styles.js";
import { placeFor, placeOf, splice, type Place } from "./tree.js";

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
      /** Set in diffs and inverses, which may change markup. Never set it for a user's text. */
      exact?: true;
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
      /** Set in diffs and inverses: the change applies to just this range, whatever it holds. */
      exact?: true;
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
type RangeChange = ChangeOf<"replace" | "restyle">;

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
  const transaction = new Transaction(document);
  const inverses: Change[][] = [];
  try {
    for (let at = 0, end; at < changes.length; at = end) {
      for (end = at + 1; isOnePass(changes[end - 1], changes[end]);) end++;
      inverses.push(transaction.apply(changes.slice(at, end)));
    }
  } catch (error) {
    transaction.rollBack();
    throw error;
  }
  return inverses.reverse().flat();
}

/** A diff lists a node's ranges from last to first, so that one pass over the node does them all. */
function isOnePass(first: Change, next?: Change): boolean {
  if (!isExactRange(first) || !isExactRange(next)) return false;
  return next.to <= first.from && sameField(first.path, next.path);
}

function isExactRange(change?: Change): change is RangeChange {
  return (change?.type === "replace" || change?.type === "restyle") && change.exact === true;
}

class Transaction {
  /** Unlike the inverse, these put back the very objects that the caller may be holding. */
  private readonly undoSteps: (() => void)[] = [];

  constructor(private readonly document: TiogaDocument) {}

  rollBack(): void {
    for (const undo of this.undoSteps.reverse()) undo();
  }

  /** Makes one change, or several that are one pass, and returns the inverse. */
  apply(changes: Change[]): Change[] {
    const [change] = changes;
    switch (change?.type) {
      case "replace":
      case "restyle":
        return this.rewrite(changes as RangeChange[]);
      case "insert":
        return this.insert(change);
      case "remove":
        return this.remove(change);
      case "move":
        return this.move(change);
      case "set":
        return this.set(change);
      case "setFile":
        return this.setFile(change);
      default: {
        const types = "replace, restyle, insert, remove, move, set or setFile";
        throw badArgument(`A change's type is ${quote(changes[0]?.type)}; it must be ${types}`);
      }
    }
  }

  private rewrite(changes: RangeChange[]): Change[] {
    const [{ path, exact }] = changes;
    const node = nodeAt(this.document.root, path);
    const before = this.remember(node);
    const styles = Styles.of(checkNode(node));
    const replacements = changes.reverse().map((change) => replacementOf(change, node, styles));
    const isTyped = !exact && changes[0].type === "replace";
    const hunks = rewrite(node, replacements, isTyped)
      .filter((_, at) => changes[at].type === "replace")
      .map(({ from, to, newFrom, newTo }) => ({
        from: newFrom,
        to: newTo,
        newFrom: from,
        newTo: to,
      }));
    return changesBetween([...parsePath(path)], node, before, hunks);
  }

  private insert({ path, nodes, depths }: ChangeOf<"insert">): Change[] {
    const place = placeFor(this.document.root, path);
    const siblings = buildNodes(nodes, depths);
    this.splice(place, 0, siblings);
    return [{ type: "remove", path: [...place.path], count: siblings.length }];
  }

  private remove({ path, count = 1 }: ChangeOf<"remove">): Change[] {
    const place = placeOf(this.document.root, path);
    const last = place.index + checkInteger("count", count, 1) - 1;
    placeOf(this.document.root, place.path.with(-1, last));
    const top = { text: "", children: this.splice(place, count, []) };
    const entries = Array.from(walk(top), ({ node, depth }) => ({ node, depth: depth - 1 }));
    return [insertion([...place.path], entries.slice(1))];
  }

  private move({ path, to }: ChangeOf<"move">): Change[] {
    const { root } = this.document;
    const [source, target] = [placeOf(root, path), placeFor(root, to)];
    if (target.path.length > source.path.length && startsWith(target.path, source.path)) {
      throw badArgument("The node would be inside itself; move it to a place outside");
    }
    const newPath = shifted(target.path, source.path, -1);
    this.splice({ ...target, index: newPath.at(-1)! }, 0, this.splice(source, 1, []));
    return [{ type: "move", path: newPath, to: shifted(source.path, newPath, 1) }];
  }

  private set({ path, fields }: ChangeOf<"set">): Change[] {
    const node = nodeAt(this.document.root, path);
    const before = this.remember(node);
    const given = checkedFields(fields, FIELDS);
    checkWritable({ ...node, ...given });
    store(node, copyValue(given));
    return nodeChanges([...parsePath(path)], node, before);
  }

  private setFile({ fields }: ChangeOf<"setFile">): Change[] {
    const before = this.remember(this.document);
    const given: Partial<TiogaDocument> = checkedFields(fields, FILE_FIELDS);
    // File properties may hold what `data` may.
    checkWritable({ text: "", data: given.props });
    for (const field of Object.keys(given) as (keyof TiogaDocument)[]) {
      if (given[field] === undefined) delete this.document[field];
      else Object.assign(this.document, { [field]: copyValue(given[field]) });
    }
    return fileChanges(this.document, before);
  }

  private splice(place: Place, count: number, nodes: TiogaNode[]): TiogaNode[] {
    this.remember(place.parent);
    const { children } = place.parent;
    const removed = splice(place, count, nodes);
    const parent = { text: "", children };
    if (children) this.undoSteps.push(() => splice({ ...place, parent }, nodes.length, removed));
    return removed;
  }

  /** Returns the fields as they are now. An edit replaces a field, and never changes one. */
  private remember<Owner extends object>(owner: Owner): Owner {
    const saved = { ...owner };
    this.undoSteps.push(() => {
      for (const field in owner) if (!(field in saved)) delete owner[field];
      for (const field in saved) if (owner[field] !== saved[field]) owner[field] = saved[field];
    });
    return saved;
  }
}

function replacementOf(change: RangeChange, { text }: TiogaNode, old: Styles): Replacement {
  checkRange(text, change.from, change.to);
  if (change.type === "replace") return { ...change, content: [change.content] };

  const [from, to] = change.exact ? [change.from, change.to] : wholeMarkup(old, change);
  const styles = new Styles();
  styles.looks.copy(old.looks, from, to, looksChanger(change));
  if (change.props !== undefined) checkProperties(change.props);
  styles.props.copy(old.props, from, to, (props) =>
    !change.exact && isObject(props) ? props : (change.props ?? props),
  );
  return { from, to, content: [styles.fieldsFor(text.slice(from, to))] };
}

/** Copies of the nodes of an insertion, as trees. */
function buildNodes(nodes: TiogaNode[], depths: number[] = []): TiogaNode[] {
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

function checkedFields(fields: object, allowed: readonly string[]): object {
  const names = typeof fields === "object" && fields ? Object.keys(fields) : [fields];
  const unknown = names.findIndex((name) => !allowed.includes(name));
  if (unknown >= 0) {
    throw badArgument(
      `A change can't set ${quote(names[unknown])}; it can set ${allowed.join(", ")}`,
    );
  }
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [name, value ?? undefined]));
}

// The changes that lead from one state to another, for inverses and for diffs.

/** From one version of a node to another, apart from its children. `hunks` say how the text differs. */
export function changesBetween(
  path: number[],
  before: TiogaNode,
  after: TiogaNode,
  hunks: Hunk[],
): Change[] {
  const wanted = Styles.of(checkNode(after));
  const replaces = hunks.map(({ from, to, newFrom, newTo }): ChangeOf<"replace"> => {
    const content = wanted.slice(after.text, newFrom, newTo);
    return { type: "replace", path, from, to, content, exact: true };
  });
  // A draft goes through the same steps as the node will, to show what is left to do.
  let draft = { ...before };
  const replacements = replaces.map(({ from, to, content }) => ({ from, to, content: [content] }));
  if (replacements.length > 0) rewrite(draft, replacements, false);

  const restyles = differingStretches(Styles.of(checkNode(draft)), wanted).map(
    ({ from, to, style }): Change => ({ type: "restyle", path, from, to, ...style, exact: true }),
  );
  if (restyles.length > 0) {
    draft = { ...draft, runs: undefined, charProps: undefined, ...wanted.fieldsFor(after.text) };
  }
  return [...replaces.reverse(), ...restyles.reverse(), ...nodeChanges(path, draft, after)];
}

function nodeChanges(path: number[], before: TiogaNode, after: TiogaNode): Change[] {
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
  const changed = names
    .filter((name) => !sameField(before[name], after[name]))
    .map((name): [keyof Owner, unknown] => [
      name,
      isEmpty(after[name]) ? null : copyValue(after[name]),
    ]);
  return changed.length > 0 ? Object.fromEntries(changed) : undefined;
}

/** The change that inserts the nodes of an outline, whose depths count from 0. */
export function insertion(path: number[], entries: NodeEntry[]): Change {
  const nodes = entries.map(({ node }) => copyNode(node));
  const depths = entries.map(({ depth }) => depth);
  return { type: "insert", path, nodes, ...(depths.includes(1) && { depths }) };
}
