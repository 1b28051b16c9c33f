// Unlike other edits, a split and a join keep redundant runs. One real node in seven has a single
// run with no looks, and would otherwise be written differently after Enter and Backspace.

import { copyProps, sameProps, type CharPropsRun, type Run, type TiogaNode } from "../node.js";
import type { NodePath } from "../path.js";
import { checkHasText, checkPosition, checkWritable, store } from "./checks.js";
import { sortedLooks } from "./styles.js";
import { checkOutside, childAt, placeOf, put, take } from "./tree.js";

/** An item of `runs` or of `charProps`. */
type Stretch = { length: number } & Partial<Run & CharPropsRun>;

function sameStyle(a: Stretch, b: Stretch): boolean {
  return sortedLooks(a.looks) === sortedLooks(b.looks) && sameProps(a.props ?? [], b.props ?? []);
}

function resized<Item extends Stretch>(item: Item, length: number): Item {
  return { ...item, length, ...(item.props && { props: copyProps(item.props) }) };
}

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

  const [runs, restRuns] = cut(node.runs, at);
  const [charProps, restCharProps] = cut(node.charProps, at);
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

  const plainRuns = [node, next].map(({ text }): Run => ({ length: text.length, looks: "" }));
  const plainProps = plainRuns.map(({ length }): CharPropsRun => ({ length, props: [] }));
  store(node, {
    text: node.text + next.text,
    runs: join([node.runs, next.runs], plainRuns),
    charProps: join([node.charProps, next.charProps], plainProps),
    children: [...(node.children ?? []), ...(next.children ?? [])],
  });
  take(nextPlace);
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
