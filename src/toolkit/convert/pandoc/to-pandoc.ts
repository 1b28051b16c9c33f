// A document as pandoc's JSON, with its title and authors as metadata.

import { quote, TiogaError } from "../../../document/error.js";
import type { TiogaDocument } from "../../../document/node.js";
import type { Role } from "../../display/format-roles.js";
import type { Block, Paragraph } from "../../display/layout/blocks.js";
import { layOut } from "../../display/layout/layout.js";
import { isBlank, trimSpans } from "../../display/layout/spans.js";
import { asOneString, OutputCap } from "../../display/output-size.js";
import { showName, type DisplayOptions } from "../../display/shown-text.js";
import { summarize } from "../../display/summary.js";
import { BlockWriter } from "./blocks.js";
import { element, type Element, type InlineWriter } from "./inlines.js";

/** Options for `toPandoc`. */
export interface PandocOptions extends DisplayOptions {
  /**
   * The pandoc that will read it: 2 (from 2.11), the default, or 3. Each refuses JSON that is
   * marked for the other.
   */
  pandocVersion?: 2 | 3 | undefined;
  /** The title when the document has none of its own, such as the file's name. */
  title?: string | undefined;
}

/** Of pandoc-types. The elements that we write are the same in both. */
const API_VERSIONS = new Map([
  [2, [1, 22]],
  [3, [1, 23]],
]);

/** As JSON escapes it, unless that backslash is itself escaped. pandoc refuses one. */
const LONE_SURROGATE = /\\ud[89a-f]..(?<=[^\\](?:\\\\)*.{6})/g;

/** For the cap. It allows as many lines, cells and runs as fit in a heap of 512 MB. */
const PIECE_SIZE = 1300;

/** Documents don't state theirs, and Cedar's are in English. pandoc's `-M lang=fr` overrides it. */
const LANGUAGE = "en-US";

/**
 * The document as the JSON that `pandoc -f json` reads, to make Word, PDF, EPUB and more.
 *
 * @throws TiogaError `LIMIT_EXCEEDED` past about 400,000 lines, cells and runs in all.
 */
export function toPandoc(document: TiogaDocument, options: PandocOptions = {}): string {
  const { arrows, source, title = "", pandocVersion = 2 } = options;
  const version = API_VERSIONS.get(pandocVersion);
  if (!version) {
    const message = `pandocVersion is ${quote(pandocVersion)}; it must be 2 or 3`;
    throw new TiogaError("BAD_ARGUMENT", message);
  }
  return asOneString(() => {
    const layout = layOut(document, { arrows, source, cap: new OutputCap(PIECE_SIZE) });
    const front = frontOf(layout.blocks);
    const writer = new BlockWriter(layout.blocks, new Set(Object.values(front).flat()));
    const meta = metadataOf(document, front, title, writer.inline);
    const blocks = writer.body();
    meta["running-heads"] = list(writer.runningHeads.map((spans) => writer.inline.inlines(spans)));
    const json = JSON.stringify({ "pandoc-api-version": version, meta, blocks });
    return `${json.replace(LONE_SURROGATE, "\ufffd")}\n`;
  });
}

/** The paragraphs that pandoc sets as a title block. */
type Front = Record<"title" | "subtitle" | "authors", Paragraph[]>;

function frontOf(blocks: readonly Block[]): Front {
  const opening: Paragraph[] = [];
  const gather = (block: Block): boolean => {
    if (block.kind !== "paragraph") return block.kind !== "section";
    if (block.role === "title" && opening.some(({ role }) => role === "title")) return false;
    if (!isBlank(block.spans)) opening.push(block);
    return block.blocks.every(gather);
  };
  blocks.every(gather);
  const those = (wanted: Role): Paragraph[] => opening.filter(({ role }) => role === wanted);
  return {
    title: those("title"),
    subtitle: those("subtitle").slice(0, 1),
    authors: those("authors"),
  };
}

function metadataOf(
  document: TiogaDocument,
  front: Front,
  fallbackTitle: string,
  inline: InlineWriter,
): Record<string, Element | undefined> {
  const summary = summarize(document);
  const typed = (paragraphs: Paragraph[]): Element[] =>
    paragraphs.flatMap(({ spans }) => inline.inlines(spans));
  // The lines of one node are most often a name and its address.
  const authors = front.authors.map(({ spans }) => inline.inlines(trimSpans(spans)));
  const title = summary.title || showName(fallbackTitle);
  return {
    title: line(front.title.length > 0 ? typed(front.title) : inline.words(title)),
    subtitle: line(typed(front.subtitle)),
    author: list(authors.length > 0 ? authors : [inline.words(summary.authors)]),
    keywords: list(summary.keywords.map((keyword) => inline.words(keyword))),
    lang: element("MetaString", LANGUAGE),
  };
}

function line(inlines: Element[]): Element | undefined {
  return inlines.length === 0 ? undefined : element("MetaInlines", inlines);
}

function list(lines: Element[][]): Element | undefined {
  const values = lines.flatMap((inlines) => line(inlines) ?? []);
  return values.length === 0 ? undefined : element("MetaList", values);
}
