import { toJson } from "../../convert/json/json.js";
import { toText } from "../../convert/text/to-text.js";
import type { TiogaDocument } from "../../document/node.js";
import { encodeUtf8 } from "../../format/characters/utf8.js";
import { writeDocument } from "../../writer/write-document.js";
import { propsToWrite, type OutputOptions } from "./convert-options.js";
import { printableJson } from "../terminal.js";

/** The bytes of a document in the format that `options.to` names. */
export async function encode(original: TiogaDocument, options: OutputOptions): Promise<Uint8Array> {
  const document = { ...original, props: propsToWrite(original, options) };
  switch (options.to) {
    case "text":
      return encodeUtf8(toText(document, options));
    case "json":
      return encodeUtf8(printableJson(toJson(document)));
    case "markdown":
      return encodeUtf8(
        (await import("../../convert/markdown/to-markdown.js")).toMarkdown(document, options),
      );
    case "html":
      return encodeUtf8((await import("../../convert/html/to-html.js")).toHtml(document, options));
    default:
      return writeDocument(document, { dialect: options.to });
  }
}
