// What a page does when a search leads to it. Its address has the query as `q`, as `at` some
// words of the line that the result showed, and as `in` the anchor that the result led to.

import { matchesIn, termsOf, withOtherForms, wordsOf, type Term } from "../search/words.js";

interface Range {
  from: number;
  to: number;
}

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

  const page = new PageText(article);
  const matches = matchesIn(page.text, withOtherForms(termsOf(query)));
  const target = document.getElementById(location.hash.slice(1));
  const start = page.find(address.get("at") ?? "", target ? page.offsetOf(target) : 0);
  const current = matches.findIndex(({ to }) => to > start);
  const near = matches.slice(Math.max(current - MAX_MARKS, 0), current + MAX_MARKS);
  // From the end, so that the offsets before each mark stay true.
  for (const match of near.reverse()) page.mark(match, match === matches[current]);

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

/** A page's text as one string, since a word may have several looks. */
class PageText {
  text = "";
  private readonly pieces: { node: Text; from: number }[] = [];

  constructor(article: Element) {
    const walker = document.createTreeWalker(
      article,
      NodeFilter.SHOW_TEXT | NodeFilter.SHOW_ELEMENT,
      (node) =>
        node instanceof Element && node.matches("nav, svg")
          ? NodeFilter.FILTER_REJECT
          : NodeFilter.FILTER_ACCEPT,
    );
    for (let node; (node = walker.nextNode());) {
      if (!(node instanceof Text)) continue;
      this.pieces.push({ node, from: this.text.length });
      this.text += node.data;
    }
  }

  offsetOf(element: Element): number {
    return this.pieces.find(({ node }) => element.contains(node))?.from ?? 0;
  }

  /** Where some words next stand together. `start` if they don't. */
  find(words: string, start: number): number {
    const phrase: Term = { words: wordsOf(words), isPrefix: false, isQuoted: true };
    return start + (matchesIn(this.text.slice(start), [phrase])[0]?.from ?? 0);
  }

  /** Nothing before `range` may have been marked. */
  mark({ from, to }: Range, isCurrent: boolean): void {
    const { pieces } = this;
    while (pieces[pieces.length - 1].from >= to) pieces.pop();
    for (let at = pieces.length - 1, end = to; end > from; end = pieces[at--].from) {
      const piece = pieces[at];
      piece.node.splitText(end - piece.from);
      const inside = piece.node.splitText(Math.max(from - piece.from, 0));
      // The space between two cells or two items is no place for an element.
      if (inside.data.trim() === "") continue;
      const mark = document.createElement("mark");
      if (isCurrent) mark.className = "current";
      inside.replaceWith(mark);
      mark.append(inside);
    }
  }
}
