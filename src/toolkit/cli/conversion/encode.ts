import { basename } from "node:path";
import type { TiogaDocument } from "../../../document/node.js";
import { encodeUtf8 } from "../../../format/characters/unicode.js";
import { writeDocument } from "../../../io/write-document.js";
import { toJson } from "../../convert/json.js";
import { toText } from "../../convert/text/to-text.js";
import { writeOptionsFor } from "../formats.js";
import { printableJson } from "../terminal.js";
import { propsToWrite, type OutputOptions } from "./convert-options.js";

export interface OutputFile {
  path: string;
  bytes: Uint8Array;
}

/**
 * The file at `path`, after those that it links to: Markdown has each picture in an SVG file beside
 * it, `Manual.picture-1.svg` for `Manual.md`.
 */
export async function encodeFiles(
  document: TiogaDocument,
  path: string,
  options: OutputOptions,
): Promise<OutputFile[]> {
  if (options.to !== "markdown") return [{ path, bytes: await encode(document, options) }];
  const { markdownOf } = await import("../../convert/markdown/to-markdown.js");
  const { svgFile } = await import("../../convert/svg.js");
  const files: OutputFile[] = [];
  const markdown = markdownOf(document, options, (drawing) => {
    const picturePath = `${path.replace(/\.md$/, "")}.picture-${files.length + 1}.svg`;
    files.push({ path: picturePath, bytes: encodeUtf8(svgFile(drawing)) });
    return nameInAddress(basename(picturePath));
  });
  return [...files, { path, bytes: encodeUtf8(markdown) }];
}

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
    case "pandoc": {
      const { toPandoc } = await import("../../convert/pandoc/to-pandoc.js");
      return encodeUtf8(printableJson(toPandoc(document, options)));
    }
    case "svg":
      return encodeUtf8((await import("./one-picture.js")).onePicture(document, options.node));
    default:
      return writeDocument(document, writeOptionsFor(options.to));
  }
}

/** A byte of a name that is not UTF-8 is spelled as itself. */
function nameInAddress(name: string): string {
  return name.replace(/./gsu, (character) =>
    character.isWellFormed()
      ? encodeURIComponent(character)
      : `%${(character.charCodeAt(0) & 0xff).toString(16)}`,
  );
}
