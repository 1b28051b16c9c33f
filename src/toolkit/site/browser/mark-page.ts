// What a page does when a search leads to it. Its address has the query as `q`, as `at` some
// words of the line that the result showed, and as `in` the anchor that the result led to.

import type { Range } from "../../../document/node.js";
import { matchesIn, termsOf, withOtherForms, wordsOf } from "../search/words.js";

/** A text node, and where it starts in the text of the whole page. A word may span several. */
type Piece = { node: Text; from: number };

/** More marks than this, on each side of the one in view, would only slow the page. */
const MAX_MARKS = 1000;

/** Marks the query's words, and brings into view those that the result showed. */
export function markQuery(): void {
  const address = new URLSearchParams(location.search);
  const query = address.get("q");
  const article = document.querySelector("article");
  if (query === null || !article) return;
  document.querySelector("input")!.value = query;

  // A reader copies these links to cite a place, which has nothing to do with this search.
  for (const link of article.querySelectorAll<HTMLAnchorElement>("a.anchor")) link.search = "";

  const pieces = piecesOf(article);
  const text = pieces.map(({ node }) => node.data).join("");
  const target = document.getElementById(location.hash.slice(1));
  let start = pieces.find(({ node }) => target?.contains(node))?.from ?? 0;
  const line = { words: wordsOf(address.get("at") ?? ""), isPrefix: false, isQuoted: true };
  start += matchesIn(text.slice(start), [line])[0]?.from ?? 0;
  const matches = matchesIn(text, withOtherForms(termsOf(query)));
  const current = matches.findIndex(({ to }) => to > start);
  const near = matches.slice(Math.max(current - MAX_MARKS, 0), current + MAX_MARKS);
  // From the end, so that the offsets before each mark stay true.
  for (const match of near.reverse()) mark(pieces, match, match === matches[current]);

  const show = (): void =>
    document.querySelector("mark.current")?.scrollIntoView({ block: "center", inline: "nearest" });
  const [visit] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  // A reader who comes back finds the page where it was left.
  if (visit?.type === "back_forward") return;
  // The address was copied after a link within the page was followed, so the anchor is what counts.
  if (location.hash.slice(1) !== (address.get("in") ?? "")) return;
  show();
  // The browser scrolls to the anchor until the page has loaded.
  addEventListener("load", () => requestAnimationFrame(show));
}

/** When a mailbox grows, a message may move to another of its pages. The search knows which. */
export function findMovedMessage(): boolean {
  const anchor = location.hash.slice(1);
  if (!document.querySelector(".site-parts") || !/^m-/.test(anchor)) return false;
  if (document.getElementById(anchor)) return false;
  const { action } = document.querySelector("form")!;
  location.replace(`${action}?${new URLSearchParams({ q: anchor })}`);
  return true;
}

function piecesOf(article: Element): Piece[] {
  const walker = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
  const pieces: Piece[] = [];
  for (let from = 0, node; (node = walker.nextNode() as Text | null);) {
    if (node.parentElement!.closest("nav, svg")) continue;
    pieces.push({ node, from });
    from += node.length;
  }
  return pieces;
}

/** Nothing before `to` may have been marked. It drops the pieces after that. */
function mark(pieces: Piece[], { from, to }: Range, isCurrent: boolean): void {
  while (pieces[pieces.length - 1].from >= to) pieces.pop();
  for (let at = pieces.length - 1, end = to; end > from; end = pieces[at--].from) {
    const range = new Range();
    range.setStart(pieces[at].node, Math.max(from - pieces[at].from, 0));
    range.setEnd(pieces[at].node, end - pieces[at].from);
    const element = document.createElement("mark");
    if (isCurrent) element.className = "current";
    // The space between two cells or two items is no place for an element.
    if (String(range).trim() !== "") range.surroundContents(element);
  }
}
