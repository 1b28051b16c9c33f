// The edits that change the shape of a tree: inserting, removing, moving, splitting and joining.

import { badArgument, TiogaError } from "../error.js";
import {
  copyProps,
  getProp,
  sameProps,
  type CharPropsRun,
  type Run,
  type TiogaNode,
} from "../node.js";
import { nameNode, nodeAt, parsePath, type NodePath } from "../path.js";
import { checkTree } from "../validity.js";
import { checkHasText, checkPosition, checkWritable, store } from "./checks.js";
import { markupAround, markupOf, markupRefusal } from "./markup.js";
import { readStyles, sortedLooks } from "./styles.js";

/** A place among a node's children. */
export interface Place {
  parent: TiogaNode;
  index: number;
  path: readonly number[];
}

/**
 * Puts `node` itself, with all that is under it, into the tree so that it has `path`. The sibling
 * that had that path, and those after it, move along. The last index may be one past the end.
 */
export function insertNode(root: TiogaNode, path: NodePath, node: TiogaNode): void {
  const place = placeFor(root, path);
  checkHasText(node);
  checkTree(node);
  checkOutside(place.parent, node, "insert a copy, from structuredClone");
  // A copy such as `{ ...section }` gets a list of its own, or an edit of one would change both.
  if (node.children?.length && !Object.isFrozen(node)) node.children = [...node.children];
  splice(place, 0, [node]);
}

/** Takes the node at `path` out of the tree, with all that is under it, and returns it. */
export function removeNode(root: TiogaNode, path: NodePath): TiogaNode {
  return splice(placeOf(root, path), 1, [])[0];
}

/**
 * Moves a node, with all that is under it, to just before the node at `to`, or to one past the end
 * of a list. Both paths are as they are before the move, and a refused move changes nothing.
 *
 * @example
 * moveNode(root, "0", "2"); // a b c becomes b a c
 */
export function moveNode(root: TiogaNode, from: NodePath, to: NodePath): void {
  const source = placeOf(root, from);
  const target = placeFor(root, to);
  checkOutside(target.parent, source.node, "move it to a place outside");
  if (target.parent === source.parent && target.index > source.index) target.index--;
  splice(target, 0, splice(source, 1, []));
}

/** The place that gives a new node `path`. */
export function placeFor(root: TiogaNode, given: NodePath): Place {
  const path = parsePath(given);
  if (path.length === 0) {
    const message = "The path is the root's, and the root has no place among siblings";
    throw new TiogaError("BAD_PATH", message, { path: "" });
  }
  const [parent, index] = [nodeAt(root, path.slice(0, -1)), path.at(-1)!];
  const count = parent.children?.length ?? 0;
  if (index <= count) return { parent, index, path };
  const reason = `${nameNode(path.slice(0, -1))} takes an index up to ${count}`;
  const message = `There is no place for ${nameNode(path)}: ${reason}`;
  throw new TiogaError("NO_SUCH_NODE", message, { path: path.join("/") });
}

/** The node that has `path`, and its place. */
export function placeOf(root: TiogaNode, path: NodePath): Place & { node: TiogaNode } {
  return { node: nodeAt(root, path), ...placeFor(root, path) };
}

/** Refuses a parent under `top`, and keeps a copy such as `{ ...parent }` from becoming one. */
function checkOutside(parent: TiogaNode, top: TiogaNode, hint: string): void {
  let isShared = false;
  // This is ten times as fast as `walk`, which shows when a large section is moved.
  for (let stack = [top], node; (node = stack.pop());) {
    if (node === parent) throw badArgument(`The node would be inside itself; ${hint}`);
    if (!node.children) continue;
    isShared ||= node.children === parent.children;
    for (const child of node.children) if (child.children || child === parent) stack.push(child);
  }
  if (isShared && parent.children) parent.children = [...parent.children];
}

/** A call takes only so many arguments. */
const NODES_PER_CALL = 20_000;

/** Puts `nodes` in the place of `count` children, and returns those. */
export function splice({ parent, index }: Place, count: number, nodes: TiogaNode[]): TiogaNode[] {
  const children = (parent.children ??= []);
  const removed = children.splice(index, count);
  for (let at = 0; at < nodes.length; at += NODES_PER_CALL) {
    children.splice(index + at, 0, ...nodes.slice(at, at + NODES_PER_CALL));
  }
  // Readers leave out an empty list.
  if (children.length === 0) delete parent.children;
  return removed;
}

// Unlike other edits, a split and a join keep redundant runs. One real node in seven has a single
// run with no looks, and would otherwise be written differently after Enter and Backspace.

/** An item of `runs` or of `charProps`. */
type Stretch = { length: number } & Partial<Run & CharPropsRun>;

function sameStyle(a: Stretch, b: Stretch): boolean {
  return sortedLooks(a.looks) === sortedLooks(b.looks) && sameProps(a.props ?? [], b.props ?? []);
}

function resized<Item extends Stretch>({ looks, props }: Item, length: number): Item {
  return (props ? { length, props: copyProps(props) } : { length, looks }) as Item;
}

/**
 * Does what Enter does: the text from `at` on becomes the next sibling, of the same format, and
 * takes the children. It is a comment if the node is. The node keeps its own properties and its
 * `data`, so an id is never doubled. At the start of a picture or a block of markup, an empty
 * node goes before it and the node stays whole. A split inside markup or an image is refused.
 */
export function splitNode(root: TiogaNode, path: NodePath, at: number): void {
  const place = placeOf(root, path);
  const { node } = place;
  checkWritable(node);
  const { text, format, comment, children } = node;
  checkPosition("at", text, at);
  const isInsideBlock = markupOf(node) && at > 0 && at < text.length;
  const markup = isInsideBlock ? [0, text.length] : markupAround(readStyles(node), at);
  if (markup) throw markupRefusal("A split", text.slice(...markup), at);
  if (at === 0 && text !== "" && isObjectNode(node)) return void splice(place, 0, [{ text: "" }]);

  const [runs, restRuns] = cut(node.runs, at);
  const [charProps, restCharProps] = cut(node.charProps, at);
  const rest: TiogaNode = { text: text.slice(at) };
  if (format) rest.format = format;
  if (comment) rest.comment = true;
  store(rest, { runs: restRuns, charProps: restCharProps, children });
  store(node, { text: text.slice(0, at), runs, charProps, children: [] });
  splice({ ...place, index: place.index + 1 }, 0, [rest]);
}

/**
 * Undoes {@link splitNode}: the next sibling's text and children are added to this node's, and so
 * are the keys of its `data` that this node lacks. Its format, its `comment` and its properties go
 * with it, unless it has properties and this node is empty: then this node takes them over. A join
 * that would destroy a picture, or mix text with a comment or a block of markup, is refused.
 */
export function joinNodes(root: TiogaNode, path: NodePath): void {
  const place = placeOf(root, path);
  const nextPlace = placeOf(root, place.path.with(-1, place.index + 1));
  const [node, next] = [place.node, nextPlace.node];
  checkWritable(node);
  checkWritable(next);
  checkOutside(node, next, "the next sibling holds it too, so put a copy there");

  const plainRuns = [node, next].map(({ text }): Run => ({ length: text.length, looks: "" }));
  const plainProps = plainRuns.map(({ length }): CharPropsRun => ({ length, props: [] }));
  store(node, {
    ...fieldsTakenOver(node, next),
    data: next.data ? { ...node.data, ...next.data, ...node.data } : node.data,
    text: node.text + next.text,
    runs: join([node.runs, next.runs], plainRuns),
    charProps: join([node.charProps, next.charProps], plainProps),
    children: (node.children ?? []).concat(next.children ?? []),
  });
  splice(nextPlace, 1, []);
}

/** Whether the node's properties are its content, and not just a way to show its text. */
function isObjectNode(node: TiogaNode): boolean {
  return getProp(node, "Artwork") !== undefined || markupOf(node) !== undefined;
}

function fieldsTakenOver(node: TiogaNode, next: TiogaNode): Partial<TiogaNode> {
  const { format, comment, props = [] } = next;
  if (node.text === "" && !isObjectNode(node) && props.length > 0) {
    const own = node.props?.filter(({ name }) => getProp(next, name) === undefined) ?? [];
    return { format, comment, props: [...own, ...props] };
  }
  const endsInMarkup = markupOf(node) ?? markupAround(readStyles(node), node.text.length);
  if (isObjectNode(next) || (endsInMarkup && next.text !== "")) {
    const reason = "a picture or a block of markup must be a node of its own";
    throw badArgument(`The nodes can't be joined, because ${reason}; remove one of them instead`);
  }
  if (next.text === "" || !node.comment === !comment) return {};
  if (node.text === "") return { comment };
  throw badArgument("The nodes can't be joined, because only one is a comment; make both the same");
}

function cut<Item extends Stretch>(list: readonly Item[] = [], at: number): Item[][] {
  const halves: Item[][] = [[], []];
  let start = 0;
  for (const item of list) {
    const end = start + item.length;
    if (start < at || end <= at) halves[0].push(resized(item, Math.min(end, at) - start));
    if (end > at) halves[1].push(resized(item, end - Math.max(start, at)));
    start = end;
  }
  // A half with nothing to say needs no list, so long as the other half has one.
  const isBlank = (half: Item[]): boolean =>
    half.length === 0 ||
    (half.length === 1 && half[0].length > 0 && sameStyle(half[0], { length: 0 }));
  return halves.every(isBlank) ? halves : halves.map((half) => (isBlank(half) ? [] : half));
}

/** `plain` has an item for each side, to stand for its text if it has no list. */
function join<Item extends Stretch>(lists: (Item[] | undefined)[], plain: Item[]): Item[] {
  if (lists.every((list) => !list?.length)) return [];
  const [first, second] = lists.map((list, side) =>
    list?.length ? list : [plain[side]].filter(({ length }) => length > 0),
  );
  const [last, next] = [first.at(-1), second.at(0)];
  if (!last?.length || !next?.length || !sameStyle(last, next)) return [...first, ...second];
  return [...first.slice(0, -1), resized(last, last.length + next.length), ...second.slice(1)];
}
