// The index pages of a site: one for each folder, listing what the folder holds.

import { encodeUtf8 } from "../../format/characters/unicode.js";
import { textHtml } from "../convert/html/escape.js";
import { pageHtml, theme } from "../convert/html/page.js";
import { clip, compareNames, counted } from "../display/wording.js";
import { baseName, folderOf, foldersAbove, hrefBetween } from "./page-names.js";
import { BAR_STYLES, nameIn, siteBar } from "./site-bar.js";
import type { Page, Site, SiteFile } from "./site.js";

/** The entries on one page. With the rest of the page it stays under 150 KB. */
const MAX_ENTRY_BYTES = 130_000;

const FOLDER_BLURB = 90;
const CODE_BLURB = 160;

const HEADINGS = { folders: "Folders", documents: "Documents", mail: "Mail", code: "Source code" };

const SEARCH_HTML = `<noscript><p class="facts">Searching needs JavaScript. All else here works without it.</p></noscript>
<p id="status" role="status"></p>
<ol id="results" aria-label="Results"></ol>
`;

interface Entry {
  kind: keyof typeof HEADINGS;
  html: string;
}

/** The index of each folder. The first is the front page, which also shows what a search finds. */
export function* indexPages(site: Site): Generator<SiteFile, void> {
  for (const folder of foldersOf(site.pages)) {
    const parts = inParts(entriesOf(site, folder));
    for (const [part, entries] of parts.entries()) {
      const path = site.paths.index(folder.path, part);
      const pager = parts.length > 1 ? pagerHtml(site, folder, part, parts.length) : "";
      const name = nameIn(site, folder.path);
      const body = `${siteBar(site, path, folder.path)}<main>
${path === site.paths.index("") ? SEARCH_HTML : ""}<div id="listing">
<h1>${textHtml(name)}</h1>
<p class="facts">${totalsOf(folder) || "No documents"}</p>
${pager}${listsHtml(entries)}${pager}</div>
</main>
`;
      const styles = theme(":root") + BAR_STYLES + INDEX_STYLES;
      yield { path, text: pageHtml({ title: name, styles, body }) };
    }
  }
}

function entriesOf(site: Site, { path, folders, documents, mail, code }: Folder): Entry[] {
  const link = (to: string, text: string): string =>
    `<a href="${hrefBetween(`${path}index`, to)}">${textHtml(text)}</a>`;
  const folderHtml = (folder: Folder): string => {
    const facts = principalOf(folder)?.facts;
    const about = clip(facts?.about || facts?.title || "", FOLDER_BLURB);
    const name = link(site.paths.index(folder.path), nameIn(site, folder.path));
    return `<div>${name}<small>${totalsOf(folder)}</small></div>${line(about)}`;
  };
  const documentHtml = ({ file, path, facts }: Page): string =>
    `<h3>${link(path, facts.title || baseName(file))}</h3>` +
    line([facts.title && baseName(file), facts.authors].filter(Boolean).join(" · "), "facts") +
    line(facts.about) +
    line(facts.keywords, "facts");
  const rowHtml = ({ file, path, facts }: Page): string =>
    `<div>${link(path, facts.title || baseName(file))}</div>${line(clip(facts.about, CODE_BLURB))}`;

  const entry = (kind: Entry["kind"], html: string): Entry => ({
    kind,
    html: `<li>${html}</li>\n`,
  });
  return [
    ...folders.map((folder) => entry("folders", folderHtml(folder))),
    ...documents.map((page) => entry("documents", documentHtml(page))),
    ...mail.map((page) => entry("mail", rowHtml(page))),
    ...code.map((page) => entry("code", rowHtml(page))),
  ];
}

function inParts(entries: readonly Entry[]): Entry[][] {
  const parts: Entry[][] = [[]];
  let bytes = 0;
  for (const entry of entries) {
    const size = encodeUtf8(entry.html).length;
    if ((bytes += size) > MAX_ENTRY_BYTES) {
      parts.push([]);
      bytes = size;
    }
    parts.at(-1)!.push(entry);
  }
  return parts;
}

function listsHtml(entries: readonly Entry[]): string {
  const lists = Object.entries(HEADINGS).map(([kind, heading]) => {
    const items = entries.filter((entry) => entry.kind === kind).map(({ html }) => html);
    return items.length === 0
      ? ""
      : `<h2>${heading}</h2>\n<ul class="${kind}">\n${items.join("")}</ul>\n`;
  });
  return lists.join("");
}

function pagerHtml({ paths }: Site, { path }: Folder, current: number, count: number): string {
  const steps = Array.from({ length: count }, (_, part) =>
    part === current
      ? `<b aria-current="page">${part + 1}</b>`
      : `<a href="${hrefBetween(paths.index(path), paths.index(path, part))}">${part + 1}</a>`,
  );
  return `<nav class="pager" aria-label="Pages of this index">Page ${steps.join(" ")}</nav>\n`;
}

function totalsOf({ totals: { documents, mail, code } }: Folder): string {
  const counts = [
    documents && counted(documents, "document"),
    mail && counted(mail, "message"),
    code && counted(code, "source file"),
  ];
  return counts.filter(Boolean).join(", ");
}

function line(text: string, className?: string): string {
  return text && `<p${className ? ` class="${className}"` : ""}>${textHtml(text)}</p>`;
}

/** A folder that holds a page, at any depth. Its lists are in order of name. */
export interface Folder {
  /** Ends in `/`, or is empty for the top. */
  path: string;
  folders: Folder[];
  documents: Page[];
  mail: Page[];
  code: Page[];
  /** With those in its folders. Mail is counted in messages. */
  totals: { documents: number; mail: number; code: number };
}

/** The top comes first, even when it is empty. */
function foldersOf(pages: readonly Page[]): Folder[] {
  const folders = new Map<string, Folder>();
  const folderAt = (path: string): Folder => {
    if (folders.has(path)) return folders.get(path)!;
    const folder = {
      path,
      folders: [],
      documents: [],
      mail: [],
      code: [],
      totals: { documents: 0, mail: 0, code: 0 },
    };
    if (path !== "") folderAt(folderOf(path)).folders.push(folder);
    folders.set(path, folder);
    return folder;
  };
  folderAt("");
  for (const page of pages.toSorted((a, b) => compareNames(a.file, b.file))) {
    const { isSource, messages } = page.facts;
    const kind = messages !== undefined ? "mail" : isSource ? "code" : "documents";
    folderAt(folderOf(page.file))[kind].push(page);
    for (const path of foldersAbove(page.file)) folderAt(path).totals[kind] += messages ?? 1;
  }
  return [...folders.values()];
}

/** The page that speaks for a folder: by custom `Rope/RopeDoc.tioga`, or else its only document. */
function principalOf({ path, documents, code }: Folder): Page | undefined {
  const name = baseName(path.slice(0, -1)).toLowerCase();
  const stems = [`${name}doc`, name, "readme"];
  const isNamesake = ({ file }: Page): boolean =>
    stems.includes(
      baseName(file)
        .toLowerCase()
        .replace(/[.!].*/s, ""),
    );
  return (
    [...documents, ...code].find(isNamesake) ?? (documents.length === 1 ? documents[0] : undefined)
  );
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
.folders small { display: inline-block; font-size: 0.75rem; }

#status { margin: 0; }
#results > li { content-visibility: auto; contain-intrinsic-size: auto 4.5rem; margin: 0 -0.3rem; padding-inline: 0.3rem; }
#results a { font-size: 1.1em; font-weight: 600; }
#results .code { font: 0.85rem/1.6 var(--mono); }

@media (max-width: 36rem) {
  main { padding: 1rem 1.2rem 3rem; }
  :is(.folders, .mail, .code) > li { display: block; padding: 0.6em 0; }
}
`;
