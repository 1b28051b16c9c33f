// A document as pandoc's JSON, with its title and authors as metadata.

import { wrongValue } from "../../../document/error.js";
import type { TiogaDocument } from "../../../document/node.js";
import { layOut } from "../../display/layout/layout.js";
import { asOneString } from "../../display/output-size.js";
import { showName, type DisplayOptions } from "../../display/shown-text.js";
import { summaryOf, type Summary } from "../../display/summary.js";
import { BlockWriter } from "./blocks.js";
import { element, type Element } from "./inlines.js";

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
const API_VERSIONS = { 2: [1, 22], 3: [1, 23] };

/** For the cap. It allows as many lines, cells and runs as fit in a heap of 512 MB. */
const PIECE_SIZE = 1300;

/** Documents don't state theirs, and Cedar's are in English. pandoc's `-M lang=fr` overrides it. */
const LANGUAGE = "en-US";

/**
 * The document as the JSON that `pandoc -f json` reads, to make Word, PDF, EPUB and more.
 *
 * @throws TiogaError `LIMIT_EXCEEDED` past about 300,000 paragraphs, or 400,000 lines, cells and runs.
 */
export function toPandoc(document: TiogaDocument, options: PandocOptions = {}): string {
  const { arrows, source, title = "", pandocVersion = 2 } = options;
  if (pandocVersion !== 2 && pandocVersion !== 3) {
    throw wrongValue("pandocVersion", pandocVersion, "2 or 3");
  }
  return asOneString(() => {
    const layout = layOut(document, { arrows, source, pieceSize: PIECE_SIZE });
    const writer = new BlockWriter();
    const blocks = writer.body(layout.blocks);
    const meta = metadataOf(summaryOf(layout.opening), writer, title);
    const version = API_VERSIONS[pandocVersion];
    return `${JSON.stringify({ "pandoc-api-version": version, meta, blocks })}\n`;
  });
}

function metadataOf(summary: Summary, { front, inline }: BlockWriter, title: string): object {
  return {
    title: line(front.title[0] ?? inline.words(summary.title || showName(title))),
    subtitle: line(front.subtitle[0] ?? []),
    author: list(front.authors.length > 0 ? front.authors : [inline.words(summary.authors)]),
    keywords: list(summary.keywords.map((keyword) => inline.words(keyword))),
    lang: element("MetaString", LANGUAGE),
    "running-heads": list(front.furniture),
  };
}

function line(inlines: Element[]): Element | undefined {
  return inlines.length === 0 ? undefined : element("MetaInlines", inlines);
}

function list(lines: Element[][]): Element | undefined {
  const values = lines.flatMap((inlines) => line(inlines) ?? []);
  return values.length === 0 ? undefined : element("MetaList", values);
}
