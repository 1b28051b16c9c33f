import type { TiogaDocument, TiogaNode } from "../../../document/node.js";
import { MAIL_PROPS } from "../../convert/mail/properties.js";
import { roleOf, textProp } from "../../display/format-roles.js";
import { clip, counted } from "../../display/wording.js";
import { readModuleHeader } from "../links/module-header.js";
import { baseName } from "../page-names.js";
import type { Card } from "../search/files.js";
import { WordCollector } from "../search/page-words.js";
import { nameWords, wordsOf } from "../search/words.js";
import { shownNodes } from "../shown-nodes.js";
import { BLURB, MAX_TITLE, type Survey } from "../survey.js";
import { anchorOf } from "./split-mailbox.js";

/** What lists say of each page of a mailbox, and its words. Each message is a result of its own. */
export function surveyMail(pages: readonly TiogaDocument[], file: string, name: string): Survey[] {
  const seen = new Set<string>();
  return pages.map((page, part) => {
    const shown = shownNodes(page, {});
    const messages = shown.map(({ node }) => node).filter((node) => anchorOf(node) !== undefined);
    // One that goes on from the page before was counted there.
    const before = seen.size;
    for (const message of messages) seen.add(anchorOf(message)!);
    const count = seen.size - before;
    const about = [counted(count, "message"), periodOf(messages)].filter(Boolean).join(", ");

    const words = new WordCollector();
    words.addCard({ blurb: about }, { title: part === 0 ? nameWords(baseName(file)) : [] });
    shown.forEach(({ node, text }, at) => {
      const anchor = anchorOf(node);
      if (anchor !== undefined) {
        const body = shown.slice(at + 1, at + 3).find((next) => roleOf(next.node) === "code");
        const authors = wordsOf(textProp(node, MAIL_PROPS.from)?.replace(/@\S*/g, "") ?? "");
        words.addCard(cardOf(node, anchor, body?.text ?? ""), { authors, text: wordsOf(anchor) });
        words.addText(text, "title");
      } else if (roleOf(node) !== "heading") {
        // A missing message's heading only repeats the subject of its replies.
        words.addText(text, "text");
      }
    });

    const title = pages.length > 1 ? `${name}, part ${part + 1} of ${pages.length}` : name;
    const description = { title, authors: "", keywords: "", about };
    const facts = {
      ...description,
      ...readModuleHeader([]),
      isSource: false,
      declared: new Set<string>(),
      messages: count,
    };
    return { facts, words: words.finish() };
  });
}

function cardOf(heading: TiogaNode, anchor: string, body: string): Card {
  const subject = clip(textProp(heading, MAIL_PROPS.subject) ?? "", MAX_TITLE);
  const from = clip(textProp(heading, MAIL_PROPS.from) ?? "", MAX_TITLE);
  const byline = [from, dayOf(heading)].filter(Boolean).join(" · ");
  return { blurb: clip(body.trimStart(), BLURB), message: { anchor, subject, byline } };
}

function periodOf(messages: readonly TiogaNode[]): string {
  const days = messages.flatMap((message) => dayOf(message) ?? []).sort();
  return [...new Set([days[0], days.at(-1)])].join(" to ");
}

function dayOf(message: TiogaNode): string | undefined {
  return textProp(message, MAIL_PROPS.date)?.split("T")[0];
}
