// The index pages of a site: one for each folder, and one for each tag.

import { encodeUtf8 } from "../../format/characters/unicode.js";
import { textHtml } from "../convert/html/escape.js";
import { pageHtml, theme } from "../convert/html/page.js";
import { clip, compareNames, counted } from "../display/wording.js";
import { baseName, folderOf, foldersAbove, type OutputFile } from "./page-names.js";
import { BAR_STYLES, linkHtml, nameIn, siteBar, stepsAbove, type Step } from "./site-bar.js";
import { addTo, inParts, type Page, type Site } from "./site.js";
import { TAG_KINDS, type ListedMessage, type Tag } from "./tags.js";

/** The entries on one page. With the rest of the page it stays under 150 KB. */
const MAX_ENTRY_BYTES = 130_000;

const FOLDER_BLURB = 90;
const CODE_BLURB = 160;

const PAGE_KINDS = ["documents", "mail", "code"] as const;
const NOUNS = { documents: "document", mail: "message", code: "source file" };

const HEADINGS = {
  browse: "Browse",
  folders: "Folders",
  documents: "Documents",
  mail: "Mail",
  messages: "Messages",
  code: "Source code",
  tags: "",
};

const SEARCH_HTML = `<noscript><p class="facts">Searching needs JavaScript. All else here works without it.</p></noscript>
<p id="status" role="status"></p>
<ol id="results" aria-label="Results"></ol>
`;

interface Entry {
  kind: keyof typeof HEADINGS;
  html: string;
}

/** A list that may go on over several pages. */
interface Index {
  name: string;
  above: Step[];
  /** Such as "3 documents". */
  totals: string;
  entries: Entry[];
  pathOf(part: number): string;
}

/** The documents or messages that have a tag. */
interface Tagged {
  tag: Tag;
  /** A message links to the page of its sender's address, so a person has one for each address. */
  ids: Set<string>;
  entries: Entry[];
}

/**
 * The first is the front page, which also shows what a search finds. `messages` has those of each
 * page of mail, by the page's path.
 */
export function* indexPages(
  site: Site,
  messages: ReadonlyMap<string, readonly ListedMessage[]> = new Map(),
): Generator<OutputFile, void> {
  const tagged = taggedIn(site, messages);
  const kinds = Object.entries(TAG_KINDS)
    .map(([kind, name]) => ({ name, lists: tagged.filter(({ tag }) => tag.kind === kind) }))
    .filter(({ lists }) => lists.length > 0);
  const browse = kinds.map(({ name }) =>
    entry("browse", linkHtml("", site.paths.tagIndex(name), name)),
  );
  for (const index of folderIndexes(site, browse)) yield* pagesOf(site, index);
  for (const { name, lists } of kinds) {
    for (const index of tagIndexes(site, name, lists)) yield* pagesOf(site, index);
  }
}

function* pagesOf(site: Site, index: Index): Generator<OutputFile, void> {
  const parts = [...inParts(index.entries, MAX_ENTRY_BYTES, ({ html }) => encodeUtf8(html).length)];
  for (const [part, entries] of parts.entries()) {
    const path = index.pathOf(part);
    const pager = parts.length > 1 ? pagerHtml(index, part, parts.length) : "";
    const body = `${siteBar(site, path, index.above, index.name)}<main>
${path === site.paths.index("") ? SEARCH_HTML : ""}<div id="listing">
<h1>${textHtml(index.name)}</h1>
<p class="facts">${index.totals}</p>
${pager}${listsHtml(entries)}${pager}</div>
</main>
`;
    const styles = theme(":root") + BAR_STYLES + INDEX_STYLES;
    yield { path, content: pageHtml({ title: index.name, styles, body }) };
  }
}

/** One for each folder that holds a page at any depth. The top comes first, and starts with `browse`. */
function* folderIndexes(site: Site, browse: Entry[]): Generator<Index, void> {
  const pagesUnder = new Map<string, Page[]>([["", []]]);
  for (const page of site.map.pages.toSorted((a, b) => compareNames(a.file, b.file))) {
    for (const folder of foldersAbove(page.file)) addTo(pagesUnder, folder, page);
  }
  const foldersIn = new Map<string, string[]>();
  for (const folder of [...pagesUnder.keys()].slice(1)) addTo(foldersIn, folderOf(folder), folder);

  for (const [folder, pages] of pagesUnder) {
    const here = site.paths.index(folder);
    const folders = (foldersIn.get(folder) ?? []).map((inner) => {
      const name = linkHtml(here, site.paths.index(inner), nameIn(site, inner));
      const held = pagesUnder.get(inner)!;
      const about = line(clip(aboutFolder(inner, held), FOLDER_BLURB));
      return entry("folders", `<div>${name}<small>${totalsOf(held)}</small></div>${about}`);
    });
    const own = pages.filter(({ file }) => folderOf(file) === folder);
    const files = PAGE_KINDS.flatMap((kind) => own.filter((page) => kindOf(page) === kind));
    const entries = [folder ? [] : browse, folders, files.map((page) => pageEntry(here, page))];
    yield {
      name: nameIn(site, folder),
      above: stepsAbove(site, folder),
      totals: totalsOf(pages) || "No documents",
      entries: entries.flat(),
      pathOf: (part) => site.paths.index(folder, part),
    };
  }
}

function kindOf({ facts }: Page): (typeof PAGE_KINDS)[number] {
  return facts.messages !== undefined ? "mail" : facts.isSource ? "code" : "documents";
}

/** Such as "3 documents, 1 source file". Mail is counted in messages. */
function totalsOf(pages: readonly Page[]): string {
  const totals = { documents: 0, mail: 0, code: 0 };
  for (const page of pages) totals[kindOf(page)] += page.facts.messages ?? 1;
  const counts = PAGE_KINDS.filter((kind) => totals[kind] > 0);
  return counts.map((kind) => counted(totals[kind], NOUNS[kind])).join(", ");
}

/** By custom `Rope/RopeDoc.tioga` speaks for its folder. Failing that, its only document does. */
function aboutFolder(folder: string, pages: readonly Page[]): string {
  const name = baseName(folder.slice(0, -1));
  const stems = [`${name}doc`, name, "readme"].map((stem) => (folder + stem).toLowerCase());
  const isNamesake = ({ file }: Page): boolean =>
    stems.includes(file.toLowerCase().replace(/[.!][^/]*$/, ""));
  const documents = pages.filter((page) => kindOf(page) === "documents");
  const only = documents.length === 1 ? documents[0] : undefined;
  const facts = ([...documents, ...pages].find(isNamesake) ?? only)?.facts;
  return facts?.about || facts?.title || "";
}

/** What has each tag: messages in order of date, and documents in order of title. */
function taggedIn(site: Site, messages: ReadonlyMap<string, readonly ListedMessage[]>): Tagged[] {
  // Every tag's page is in one folder, so any of them serves to start a link from.
  const here = site.paths.tagIndex("");
  const lists = new Map<string, Tagged>();
  const add = (tag: Tag, entry: Entry): void => {
    const { id, person = id } = tag;
    const list = lists.get(id) ?? lists.get(person) ?? { tag, ids: new Set(), entries: [] };
    lists.set(id, list).set(person, list);
    // A label with a person's name is better than a bare address.
    if (tag.person && !list.tag.person) list.tag = tag;
    list.ids.add(id);
    list.entries.push(entry);
  };
  for (const page of site.map.pages.toSorted((a, b) => compareNames(titleOf(a), titleOf(b)))) {
    for (const tag of page.facts.tags) add(tag, pageEntry(here, page));
  }
  const mail = site.map.pages
    .flatMap((page) => (messages.get(page.path) ?? []).map((message) => ({ page, ...message })))
    .sort((a, b) => compareNames(a.order, b.order));
  for (const { page, subject, byline, anchor, tags } of mail) {
    const link = linkHtml(here, page.path, subject, anchor);
    const listed = entry("messages", link + line(`${byline} · ${page.file}`, "facts"));
    for (const tag of tags) add(tag, listed);
  }
  return [...new Set(lists.values())];
}

/** The list of all tags of one kind, which is called `name`, and the index of each. */
function* tagIndexes(site: Site, name: string, lists: Tagged[]): Generator<Index, void> {
  const { paths } = site;
  const here = paths.tagIndex(name);
  const home = { name: site.map.name, path: paths.index("") };
  const { kind } = lists[0].tag;
  const order = kind === "month" ? "id" : "label";
  const items: Entry[] = [];
  for (const { tag, ids, entries } of lists.sort((a, b) =>
    compareNames(a.tag[order], b.tag[order]),
  )) {
    const totals = counted(entries.length, entries[0].kind === "messages" ? "message" : "document");
    const link = linkHtml(here, paths.tagIndex(tag.id), tag.label);
    items.push(entry("tags", `${link} <small>${totals}</small>`));
    const index = { name: tag.label, above: [home, { name, path: here }], totals, entries };
    for (const id of ids) yield { ...index, pathOf: (part) => paths.tagIndex(id, part) };
  }
  const totals = counted(lists.length, kind);
  yield {
    name,
    above: [home],
    totals,
    entries: items,
    pathOf: (part) => paths.tagIndex(name, part),
  };
}

function titleOf({ facts, file }: Page): string {
  return facts.title || baseName(file);
}

function pageEntry(here: string, page: Page): Entry {
  const { title, authors, about, keywords } = page.facts;
  const link = linkHtml(here, page.path, titleOf(page));
  const kind = kindOf(page);
  if (kind !== "documents") {
    return entry(kind, `<div>${link}</div>${line(clip(about, CODE_BLURB))}`);
  }
  const byline = line([title && baseName(page.file), authors].filter(Boolean).join(" · "), "facts");
  return entry(kind, `<h3>${link}</h3>${byline}${line(about)}${line(keywords, "facts")}`);
}

function entry(kind: Entry["kind"], html: string): Entry {
  return { kind, html: `<li>${html}</li>\n` };
}

function listsHtml(entries: readonly Entry[]): string {
  const lists = Object.entries(HEADINGS).map(([kind, heading]) => {
    const items = entries.filter((entry) => entry.kind === kind).map(({ html }) => html);
    if (items.length === 0) return "";
    return `${heading && `<h2>${heading}</h2>\n`}<ul class="${kind}">\n${items.join("")}</ul>\n`;
  });
  return lists.join("");
}

function pagerHtml(index: Index, current: number, count: number): string {
  const steps = Array.from({ length: count }, (_, part) =>
    part === current
      ? `<b aria-current="page">${part + 1}</b>`
      : linkHtml(index.pathOf(current), index.pathOf(part), String(part + 1)),
  );
  return `<nav class="pager" aria-label="Pages of this index">Page ${steps.join(" ")}</nav>\n`;
}

function line(text: string, className?: string): string {
  return text && `<p${className ? ` class="${className}"` : ""}>${textHtml(text)}</p>`;
}

/** The rules for folders' indexes and for search results. */
const INDEX_STYLES = `main {
  box-sizing: border-box; max-width: 56rem; margin: 0 auto; padding: 1.5rem 1.5rem 5rem;
  font: 1.0625rem/1.5 var(--serif); overflow-wrap: anywhere;
}
h1 { margin: 0.2em 0 0; font-size: 2.1em; line-height: 1.2; }
h2 {
  margin: 2rem 0 0; padding-bottom: 0.4rem; border-bottom: 1px solid var(--faint); color: var(--faint);
  font: 600 0.8rem var(--sans); letter-spacing: 0.08em; text-transform: uppercase;
}
h3 { margin: 0; font-size: 1.15em; line-height: 1.3; }
ul, ol { margin: 0; padding: 0; list-style: none; }
li { padding: 0.8em 0; border-bottom: 1px solid var(--rule); }
main a { color: var(--accent); text-decoration: none; }
main a:hover { text-decoration: underline; }
p { margin: 0.2em 0 0; }
small, .facts, .pager, #status { color: var(--faint); font: 0.85rem/1.5 var(--sans); }
.pager { margin-top: 1rem; }
.pager > * { display: inline-block; padding: 0.3em 0.5em; }

:is(.folders, .mail, .code) > li {
  display: grid; grid-template-columns: minmax(0, 2fr) minmax(0, 3fr); column-gap: 1.5rem;
  align-items: baseline; padding: 0.4em 0;
}
:is(.folders, .mail, .code) a { font: 500 0.95rem var(--sans); }
:is(.folders, .mail, .code) p { margin: 0; font-size: 0.92em; }
.folders a::after { content: "/"; margin-right: 0.6em; color: var(--faint); }
:is(.folders, .tags) small { display: inline-block; font-size: 0.75rem; }
.browse { display: flex; flex-wrap: wrap; column-gap: 2rem; font: 500 0.95rem var(--sans); }
.browse > li { border: 0; }
.tags { margin-top: 1rem; columns: 18rem; }
:is(.tags, .messages) > li { padding: 0.4em 0; break-inside: avoid; }

#status { margin: 0; }
#results > li { content-visibility: auto; contain-intrinsic-size: auto 4.5rem; margin: 0 -0.3rem; padding-inline: 0.3rem; }
#results a { font-size: 1.1em; font-weight: 600; }
#results .code { font: 0.85rem/1.6 var(--mono); }

@media (max-width: 36rem) {
  main { padding: 1rem 1.2rem 3rem; }
  :is(.folders, .mail, .code) > li { display: block; padding: 0.6em 0; }
}
`;
