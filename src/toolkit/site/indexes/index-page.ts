import { textHtml } from "../../convert/html/escape.js";
import { encodeUtf8 } from "../../../format/characters/unicode.js";
import { pageHtml, theme } from "../../convert/html/page.js";
import { clip, counted } from "../../display/wording.js";
import { baseName, hrefBetween } from "../page-names.js";
import { BAR_STYLES, nameIn, siteBar } from "../site-bar.js";
import type { Page, Site, SiteFile } from "../site.js";
import { foldersOf, principalOf, type Folder } from "./folders.js";
import { INDEX_STYLES } from "./index-styles.js";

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
