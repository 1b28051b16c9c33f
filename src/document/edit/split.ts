// Unlike other edits, these keep redundant runs. One real node in seven has a single run with no
// looks, and would else be written differently after Enter and Backspace.

import { copyProps, sameProps, type CharPropsRun, type Run, type TiogaNode } from "../node.js";
import type { NodePath } from "../path.js";
import { checkHasText, checkPosition, checkWritable } from "./checks.js";
import { store } from "./store.js";
import { sortedLooks } from "./styles.js";
import { checkOutside, childAt, placeOf, put, take } from "./tree.js";

/** What cutting and joining need to know about `runs` and about `charProps`. */
interface ListKind<Item extends { length: number }> {
  blank: Item;
  same(a: Item, b: Item): boolean;
  resized(item: Item, length: number): Item;
}

const RUNS: ListKind<Run> = {
  blank: { length: 0, looks: "" },
  same: (a, b) => sortedLooks(a.looks) === sortedLooks(b.looks),
  resized: ({ looks }, length) => ({ length, looks }),
};

const CHAR_PROPS: ListKind<CharPropsRun> = {
  blank: { length: 0, props: [] },
  same: (a, b) => sameProps(a.props, b.props),
  resized: ({ props }, length) => ({ length, props: copyProps(props) }),
};

/**
 * Does what Enter does: the text from `at` on becomes the next sibling, of the same format, and
 * takes the children. It is a comment if the node is. The node keeps its own properties.
 */
export function splitNode(root: TiogaNode, path: NodePath, at: number): void {
  const place = placeOf(root, path);
  const node = childAt(place);
  checkHasText(node);
  checkWritable(node);
  const { text, format, comment, children } = node;
  checkPosition("at", text, at);

  const [runs, restRuns] = cut(RUNS, node.runs, at);
  const [charProps, restCharProps] = cut(CHAR_PROPS, node.charProps, at);
  const rest: TiogaNode = { text: text.slice(at) };
  if (format) rest.format = format;
  if (comment) rest.comment = true;
  store(rest, { runs: restRuns, charProps: restCharProps, children });
  store(node, { text: text.slice(0, at), runs, charProps, children: [] });
  put({ ...place, index: place.index + 1 }, rest);
}

/**
 * Undoes {@link splitNode}: the next sibling's text and children are added to this node's. Its
 * format, its `comment` and its own properties go with it.
 */
export function joinNodes(root: TiogaNode, path: NodePath): void {
  const place = placeOf(root, path);
  const nextPlace = placeOf(root, place.path.with(-1, place.index + 1));
  const [node, next] = [childAt(place), childAt(nextPlace)];
  checkWritable(node);
  checkWritable(next);
  for (const child of next.children ?? []) {
    checkOutside(node, child, "the next sibling holds it too, so put a copy there");
  }

  const lengths = [node.text.length, next.text.length];
  store(node, {
    text: node.text + next.text,
    runs: join(RUNS, [node.runs, next.runs], lengths),
    charProps: join(CHAR_PROPS, [node.charProps, next.charProps], lengths),
    children: [...(node.children ?? []), ...(next.children ?? [])],
  });
  take(nextPlace);
}

function cut<Item extends { length: number }>(
  kind: ListKind<Item>,
  list: readonly Item[] = [],
  at: number,
): Item[][] {
  const halves: Item[][] = [[], []];
  let start = 0;
  for (const item of list) {
    const end = start + item.length;
    if (start < at || end <= at) halves[0].push(kind.resized(item, Math.min(end, at) - start));
    if (end > at) halves[1].push(kind.resized(item, end - Math.max(start, at)));
    start = end;
  }
  // A half with nothing to say needs no list, so long as the other half has one.
  const isBlank = (half: Item[]): boolean =>
    half.length === 0 ||
    (half.length === 1 && half[0].length > 0 && kind.same(half[0], kind.blank));
  return halves.every(isBlank) ? halves : halves.map((half) => (isBlank(half) ? [] : half));
}

function join<Item extends { length: number }>(
  kind: ListKind<Item>,
  lists: (readonly Item[] | undefined)[],
  lengths: number[],
): Item[] {
  if (lists.every((list) => !list?.length)) return [];
  const [first, second] = lists.map((list, side) => {
    if (list?.length) return list;
    return lengths[side] > 0 ? [kind.resized(kind.blank, lengths[side])] : [];
  });
  const [last, next] = [first.at(-1), second.at(0)];
  if (!last?.length || !next?.length || !kind.same(last, next)) return [...first, ...second];
  return [...first.slice(0, -1), kind.resized(last, last.length + next.length), ...second.slice(1)];
}
