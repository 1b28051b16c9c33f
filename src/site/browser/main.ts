// The front page's script. The build bundles it on its own, and the command copies it to the site.

import { counted } from "../../display/counted.js";
import { Searcher, type Result } from "../search/searcher.js";
import { scriptLoader } from "./load-script.js";
import { resultItem, showLine } from "./result-item.js";

/** These come with their lines of context. The others get theirs as they scroll into view. */
const FIRST_RESULTS = 10;
const TYPING_PAUSE_MS = 200;

const searcher = new Searcher(scriptLoader((document.currentScript as HTMLScriptElement).src));
const box = document.querySelector("input")!;
const [listing, status, list] = ["listing", "status", "results"].map((id) =>
  document.getElementById(id)!,
);
const siteName = document.title;

/** The query that is shown, or soon will be. Undefined after a failure, so that it can be retried. */
let current: string | undefined = "";
let watcher: IntersectionObserver | undefined;
let typing: number | undefined;

async function show(query: string): Promise<void> {
  if (query === current) return;
  current = query;
  listing.hidden = query !== "";
  document.title = query === "" ? siteName : `${query} – ${siteName}`;
  if (query === "") return display("", []);
  status.textContent = "Searching…";
  try {
    await showResults(query);
  } catch (error) {
    if (query !== current) return;
    current = undefined;
    display(`The search failed: ${(error as Error).message}`, []);
  }
}

async function showResults(query: string): Promise<void> {
  const { terms, results } = await searcher.search(query);
  const items = new Map<Element, Result>(
    results.map((result) => [resultItem(result, terms), result]),
  );
  const addLine = async (item: Element): Promise<void> => {
    const result = items.get(item)!;
    if (result.line === undefined) return;
    // Without its line, a result still has its blurb.
    const line = await searcher.lineAt(result.line).catch(() => undefined);
    if (line !== undefined) showLine(item, line, result, terms);
  };
  const all = [...items.keys()];
  await Promise.all(all.slice(0, FIRST_RESULTS).map(addLine));
  if (query !== current) return;

  const words = terms.map(({ word, isPrefix }) => (isPrefix ? `${word}*` : word)).join(" and ");
  const count = all.length === 0 ? "No page" : counted(all.length, "page");
  display(
    words === "" ? "Only words and numbers can be searched for" : `${count} with ${words}`,
    all,
  );
  watcher = new IntersectionObserver((changes, observer) => {
    for (const { target } of changes.filter(({ isIntersecting }) => isIntersecting)) {
      observer.unobserve(target);
      void addLine(target);
    }
  });
  for (const item of all.slice(FIRST_RESULTS)) watcher.observe(item);
}

function display(message: string, items: readonly Element[]): void {
  watcher?.disconnect();
  status.textContent = message;
  list.replaceChildren();
  for (const item of items) list.append(item);
}

/** The address always names what is shown, so that it can be kept, and gone back to. */
function searchAsTyped(): void {
  const query = box.value.trim();
  const url = new URL(location.href);
  url.search = query === "" ? "" : String(new URLSearchParams({ q: query }));
  if (current === "" && query !== "") history.pushState(null, "", url);
  else history.replaceState(null, "", url);
  void show(query);
}

function searchAsAddressed(): void {
  box.value = new URLSearchParams(location.search).get("q") ?? "";
  void show(box.value.trim());
}

/** The arrows step from the box through the results, and `/` and Escape go back to it. */
function moveFocus(event: KeyboardEvent): void {
  if (event.altKey || event.ctrlKey || event.metaKey || event.isComposing) return;
  const stops: Element[] = [box, ...list.querySelectorAll("a")];
  const at = stops.indexOf(event.target as Element);
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const toBox = at !== 0 && (event.key === "/" || event.key === "Escape");
  const next = toBox ? box : step !== undefined && at >= 0 ? stops[at + step] : undefined;
  if (!(next instanceof HTMLElement)) return;
  event.preventDefault();
  next.focus();
}

box.addEventListener("input", () => {
  clearTimeout(typing);
  typing = window.setTimeout(searchAsTyped, TYPING_PAUSE_MS);
});
box.form!.addEventListener("submit", (event) => {
  event.preventDefault();
  searchAsTyped();
});
addEventListener("popstate", searchAsAddressed);
addEventListener("keydown", moveFocus);
searchAsAddressed();
