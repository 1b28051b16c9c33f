// A page of mail: its HTML, and what the indexes and the search need to know of it.

import { setProp } from "../../document/edit/restyle.js";
import type { TiogaDocument, TiogaNode } from "../../document/node.js";
import { walk } from "../../document/tree.js";
import { encodeUtf8 } from "../../format/characters/unicode.js";
import type { Attachment } from "../../mail/messages/message.js";
import { pageOf, type HtmlOptions, type PageExtras } from "../convert/html/to-html.js";
import { MAIL_PROPS } from "../convert/mail/properties.js";
import { roleOf, textProp } from "../display/format-roles.js";
import { clip, counted } from "../display/wording.js";
import { claimAttachment, harmless } from "./attachment-names.js";
import { headerHtml, PAGE_STYLES } from "./document-page.js";
import { Linker } from "./linker.js";
import { baseName, hrefBetween, Names, type OutputFile } from "./page-names.js";
import { WordCollector } from "./search/index-builder.js";
import { nameWords, wordsOf } from "./search/words.js";
import type { Page, Site } from "./site.js";
import { anchorOf, MAX_PAGE_BYTES, splitMailbox } from "./split-mailbox.js";
import { BLURB, MAX_TITLE, NO_FACTS, shownNodes, type Survey } from "./survey.js";
import { monthTag, senderTag, type ListedMessage } from "./tags.js";

/** Replies are indented only so far, which leaves a phone room for the text. */
const STYLES = `${PAGE_STYLES}.tioga { max-width: 54rem; }
.tioga .title { overflow-wrap: anywhere; }
.tioga :is(.rank1, .rank2, .rank3, .rank4) { --size: 1.05rem; margin: 1rem 0 0.2rem; overflow-wrap: anywhere; }
.tioga .text > section { margin-top: 1.5rem; border-top: 1px solid var(--rule); }
.tioga section section { padding-left: min(1.5rem, 4%); border-left: 2px solid var(--rule); }
.tioga ${"section ".repeat(7)}{ padding-left: 0; border-left: 0; }
.tioga .note { margin: 0.2rem 0; padding: 0; border: 0; color: var(--faint); font: 0.78rem/1.45 var(--sans); overflow-wrap: anywhere; }
.tioga pre { margin: 0.4rem 0; white-space: pre-wrap; overflow-wrap: anywhere; }
.tioga .anchor { opacity: 0.6; line-height: 1.3; }
.tioga :target { color: var(--accent); }
.site-parts { display: flex; justify-content: center; gap: 2rem; margin: 1rem; font: 0.9rem var(--sans); }
.site-parts a { color: var(--accent); }
@media screen and (min-width: 64rem) { .tioga.with-contents { max-width: 74rem; } }
`;

const SENDER_LINE = /(?<=^(?:From|Sender): ).+/m;
const DATE_LINE = /(?<=^Date: ).+/m;

/** The attachment that each node of a mailbox's document names. */
export type Attachments = Map<TiogaNode, Attachment>;

/** Each page of a mailbox after its attachments. `parts` are the paths that its survey was given. */
export function mailPages(
  mailbox: TiogaDocument,
  site: Site,
  { parts }: Page,
  { fragment }: HtmlOptions,
  attachments: Attachments,
): OutputFile[] {
  const roots = splitMailbox(mailbox);
  if (roots.length !== parts.length) throw new Error("It changed while it was converted");
  return roots.flatMap((root, at) => {
    const page = site.byPath.get(parts[at])!;
    const files = fragment ? [] : linkMessages(root, site, page, attachments);
    return [...files, { path: page.path, content: mailHtml(root, site, page, fragment) }];
  });
}

function mailHtml(root: TiogaNode, site: Site, page: Page, fragment?: boolean): string {
  const { title, about } = page.facts;
  const front = [
    { text: title.toWellFormed(), format: "title" },
    { text: about, format: "subtitle" },
  ];
  const document = { root: { ...root, children: [...front, ...(root.children ?? [])] } };
  const parts = partsHtml(page);
  const frame = { before: headerHtml(site, page) + parts, after: parts, styles: STYLES };
  const htmlWith = (linksIn?: PageExtras["linksIn"]): string =>
    pageOf(document, { fragment, title, source: false }, { ...frame, linksIn });
  if (fragment) return htmlWith();
  const linker = new Linker(site, page);
  const html = htmlWith((text, node) => (node.charProps ? [] : linker.linksIn(text, node)));
  // The page was cut before its links were known, and a list of file names is nearly all links.
  return encodeUtf8(html).length > MAX_PAGE_BYTES ? htmlWith() : html;
}

/** Links each message to its sender, month, original and attachments. Gives the last, to be saved. */
function linkMessages(
  root: TiogaNode,
  site: Site,
  page: Page,
  attachments: Attachments,
): OutputFile[] {
  const files: OutputFile[] = [];
  const link = (node: TiogaNode, words: RegExp, path: string | undefined): void => {
    const found = words.exec(node.text);
    if (!found || path === undefined) return;
    const range = { from: found.index, to: found.index + found[0].length };
    setProp(node, "Link", hrefBetween(page.path, path), range);
  };
  for (const { node: heading } of walk(root)) {
    const anchor = anchorOf(heading);
    if (anchor === undefined) continue;
    const names = new Names();
    for (const [at, node] of (heading.children ?? []).entries()) {
      const attachment = attachments.get(node);
      const file = textProp(node, MAIL_PROPS.file);
      if (attachment) {
        const path = `${page.path.replace(/\.html$/, "")}-files/${anchor}/${claimAttachment(harmless(attachment), names)}`;
        files.push({ path, content: attachment.content });
        link(node, /(?<=Attachment: ).*(?= \()/, path);
      } else if (file !== undefined) {
        link(node, /.+/, page.originals?.get(file));
      } else if (at === 0 && roleOf(node) === "note") {
        for (const { kind, id } of listedMessage(heading).tags) {
          link(node, kind === "month" ? DATE_LINE : SENDER_LINE, site.paths.tagIndex(id));
        }
      }
    }
  }
  return files;
}

function partsHtml({ path, parts }: Page): string {
  const at = parts.indexOf(path);
  const link = (to: string | undefined, rel: string, text: string): string =>
    to === undefined ? "" : `<a rel="${rel}" href="${hrefBetween(path, to)}">${text}</a>`;
  const links =
    link(parts[at - 1], "prev", "← Previous part") + link(parts[at + 1], "next", "Next part →");
  return links && `<nav class="site-parts" aria-label="Parts of this mailbox">${links}</nav>\n`;
}

/** What lists say of each page of a mailbox, and its words. Each message is a result of its own. */
export function surveyMail(mailbox: TiogaDocument, file: string, name: string): Survey[] {
  const seen = new Set<string>();
  return splitMailbox(mailbox).map((root, part, { length }) => {
    const words = new WordCollector();
    const card = { blurb: "" };
    words.addCard(card, { title: part === 0 ? nameWords(baseName(file)) : [] });
    const listed: ListedMessage[] = [];
    const days: string[] = [];
    shownNodes({ root }, {}).forEach(({ node, text }, at, shown) => {
      if (roleOf(node) !== "heading") return words.addText(text, "text");
      // A missing message's heading only repeats the subject of its replies.
      if (anchorOf(node) === undefined) return;
      const listing = listedMessage(node);
      const { anchor, subject, byline, tags, day } = listing;
      // One that goes on from the page before was counted there.
      if (!seen.has(anchor)) listed.push(listing);
      seen.add(anchor);
      if (day) days.push(day);
      const body = shown.slice(at + 1, at + 3).find((next) => roleOf(next.node) === "code");
      const authors = wordsOf(textProp(node, MAIL_PROPS.from)?.replace(/@\S*/g, "") ?? "");
      const blurb = clip(body?.text.trimStart() ?? "", BLURB);
      // So that "March 1983" finds the month's mail, however each date is spelled.
      const month = tags.find(({ kind }) => kind === "month")?.label ?? "";
      const labels = { authors, text: wordsOf(`${anchor} ${month}`) };
      words.addCard({ blurb, message: { anchor, subject, byline } }, labels);
      words.addText(text, "title");
    });

    const period = [...new Set([days.sort()[0], days.at(-1)])].join(" to ");
    const about = (card.blurb = counted(listed.length, "message") + (period && `, ${period}`));
    const title = length > 1 ? `${name}, part ${part + 1} of ${length}` : name;
    const facts = { ...NO_FACTS, title, about, messages: listed.length };
    return { facts, words: words.finish(), messages: listed };
  });
}

function listedMessage(heading: TiogaNode): ListedMessage {
  const prop = (name: keyof typeof MAIL_PROPS): string => textProp(heading, MAIL_PROPS[name]) ?? "";
  const [from, sender, day] = [prop("from"), prop("sender"), prop("day")];
  return {
    anchor: prop("anchor"),
    subject: clip(prop("subject"), MAX_TITLE),
    byline: [clip(from, MAX_TITLE), day].filter(Boolean).join(" · "),
    day,
    order: day ? `${day} ${prop("date")}` : "last",
    tags: [sender ? senderTag(sender, from || sender) : [], day ? monthTag(day) : []].flat(),
  };
}
