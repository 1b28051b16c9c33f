// The search on a site's front page. Names and text only ever become text nodes, never markup.

import { counted } from "../../display/wording.js";
import { baseName, folderOf, hrefBetween } from "../page-names.js";
import { dataFileName, RECEIVER, type Kind, type SearchData } from "../search/files.js";
import { Searcher, type Details, type Result } from "../search/searcher.js";
import { matchesIn, spelled, withOtherForms, wordsOf, type Term } from "../search/words.js";

/** These come with their lines of context. The others get theirs as they scroll into view. */
const FIRST_RESULTS = 10;
const TYPING_PAUSE_MS = 200;
/** A common word is in every message of an archive, and a longer list would stall the page. */
const MAX_RESULTS = 10_000;

const ownAddress = (document.currentScript as HTMLScriptElement).src;
const loads = new Map<string, Promise<unknown>>();
const received = new Map<string, unknown>();
const searcher = new Searcher(load);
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
    const item = element("li", element("a"), element("p"), element("p"));
    items.set(item, result);
    fillResult(item, result, terms);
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
  const counts = Object.entries({ page: results.length - messages, message: messages });
  const found = counts
    .filter(([, count]) => count > 0)
    .map(([noun, count]) => counted(count, noun));
  return found.join(" and ") || "No page";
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
  Object.assign(window, { [RECEIVER]: (name: string, data: unknown) => received.set(name, data) });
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

/** So many words of a line tell it from the page's others. */
const LOCATING_WORDS = 16;

/** Without `details`, it says only what every query loads. */
function fillResult(item: Element, result: Result, terms: Term[], details?: Details): void {
  const { file, title, kind } = result;
  const { message, line, blurb = "" } = details ?? {};
  const all = withOtherForms(terms);
  // The link stays the same element, since it may have the focus.
  const [link, place, context] = item.children;
  link.setAttribute("href", addressOf(result, terms, details));
  link.replaceChildren(...marked(message?.subject ?? (title || baseName(file)), all));
  if (message) place.replaceChildren(...marked(message.byline, all), ` · ${file}`);
  else place.replaceChildren(folderOf(file), ...marked(baseName(file), all));
  place.className = "facts";
  context.replaceChildren(...marked(line ?? blurb, all));
  if (line && kind === "source") context.className = "code";
}

/** `markQuery` reads it. */
function addressOf({ path, anchor, best }: Result, terms: Term[], details?: Details): string {
  const parameters = new URLSearchParams({ q: terms.map(spelled).join(" ") });
  if (details?.line !== undefined && anchor === undefined) {
    const from = Math.max(best!.column - LOCATING_WORDS / 2, 0);
    const words = wordsOf(details.line).slice(from, from + LOCATING_WORDS);
    parameters.set("at", words.join(" "));
  }
  const id = details?.message?.anchor ?? anchor;
  if (id !== undefined) parameters.set("in", id);
  return `${hrefBetween("", path)}?${parameters}${id === undefined ? "" : `#${id}`}`;
}

function marked(text: string, terms: readonly Term[]): (Node | string)[] {
  const pieces: (Node | string)[] = [];
  let done = 0;
  for (const { from, to } of matchesIn(text, terms)) {
    pieces.push(text.slice(done, from), element("mark", text.slice(from, to)));
    done = to;
  }
  return [...pieces, text.slice(done)];
}

function element(name: string, ...children: (Node | string)[]): Element {
  const made = document.createElement(name);
  made.append(...children);
  return made;
}

/** Loads a file of the index, which lies beside this script, by running it. */
function load<K extends Kind>(kind: K, number: number): Promise<SearchData[K]> {
  const name = dataFileName(kind, number);
  const loading = loads.get(name) ?? run(name);
  loads.set(name, loading);
  return loading as Promise<SearchData[K]>;
}

async function run(name: string): Promise<unknown> {
  const script = document.createElement("script");
  script.src = new URL(name, ownAddress).href;
  document.head.append(script);
  await new Promise((resolve) => (script.onload = script.onerror = resolve));
  script.remove();
  if (received.has(name)) return received.get(name);
  // The next query tries again.
  loads.delete(name);
  throw new Error(`${script.src} could not be loaded`);
}
