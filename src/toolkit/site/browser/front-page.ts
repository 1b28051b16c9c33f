// The front page's search.

import { counted } from "../../display/wording.js";
import { Searcher, type Result } from "../search/searcher.js";
import { spelled } from "../search/terms.js";
import { scriptLoader } from "./load-script.js";
import { fillResult } from "./result-item.js";

/** These come with their lines of context. The others get theirs as they scroll into view. */
const FIRST_RESULTS = 10;
const TYPING_PAUSE_MS = 200;
/** A common word is in every message of an archive, and a longer list would stall the page. */
const MAX_RESULTS = 10_000;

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
  const items = new Map<Element, Result>();
  for (const result of results.slice(0, MAX_RESULTS)) {
    const item = document.createElement("li");
    fillResult(item, result, terms);
    items.set(item, result);
  }
  const addDetails = async (item: Element): Promise<void> => {
    const result = items.get(item)!;
    // Without them, a result still leads to its page.
    fillResult(item, result, terms, await searcher.detailsOf(result).catch(() => undefined));
  };
  const all = [...items.keys()];
  await Promise.all(all.slice(0, FIRST_RESULTS).map(addDetails));
  if (query !== current) return;

  const found = `${totalOf(results)} with ${terms.map(spelled).join(" and ")}`;
  const cut =
    results.length > all.length ? `. These are the best ${counted(all.length, "result")}` : "";
  display(terms.length === 0 ? "Only words and numbers can be searched for" : found + cut, all);
  watcher = new IntersectionObserver((changes, observer) => {
    for (const { target } of changes.filter(({ isIntersecting }) => isIntersecting)) {
      observer.unobserve(target);
      void addDetails(target);
    }
  });
  for (const item of all.slice(FIRST_RESULTS)) watcher.observe(item);
}

function totalOf(results: readonly Result[]): string {
  const messages = results.filter(({ kind }) => kind === "message").length;
  const pages = results.length - messages;
  const counts = [
    pages > 0 && counted(pages, "page"),
    messages > 0 && counted(messages, "message"),
  ];
  return counts.filter(Boolean).join(" and ") || "No page";
}

function display(message: string, items: readonly Element[]): void {
  watcher?.disconnect();
  status.textContent = message;
  list.replaceChildren(...items);
  // The box stays in view, so a query may be typed far down the page.
  if (items.length > 0) scrollTo(0, 0);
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

export function startSearch(): void {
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
}
