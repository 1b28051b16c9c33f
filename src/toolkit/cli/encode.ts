// A whole document as the bytes of each output format. Each converter is loaded on first use.

import { basename } from "node:path";
import { badArgument, TiogaError } from "../../document/error.js";
import { getProp, type TiogaDocument, type TiogaNode } from "../../document/node.js";
import { parsePath } from "../../document/path.js";
import { walk } from "../../document/tree.js";
import type { PandocOptions } from "../convert/pandoc/to-pandoc.js";
import type { HtmlOptions } from "../convert/html/to-html.js";
import type { TextOptions } from "../convert/text/to-text.js";
import { rootForDialect } from "../display/shown-text.js";
import { clip } from "../display/wording.js";
import type { OutputFile } from "../site/page-names.js";
import { writeOptionsFor, type Format } from "./formats.js";
import { printableJson } from "./terminal.js";

/** How to write a document. */
export interface OutputOptions extends TextOptions, HtmlOptions, PandocOptions {
  to: Format;
  /** The path of the only subtree to write. */
  node?: string;
  dropFileProps?: boolean;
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
  if (options.to !== "markdown") return [{ path, content: await encode(document, options) }];
  const { markdownOf } = await import("../convert/markdown/to-markdown.js");
  const { svgFile } = await import("../convert/svg.js");
  const files: OutputFile[] = [];
  const markdown = markdownOf(document, options, (drawing) => {
    const picturePath = `${path.replace(/\.md$/, "")}.picture-${files.length + 1}.svg`;
    files.push({ path: picturePath, content: svgFile(drawing) });
    return nameInAddress(basename(picturePath));
  });
  return [...files, { path, content: markdown }];
}

/** A document in the format that `options.to` names. */
export async function encode(
  original: TiogaDocument,
  options: OutputOptions,
): Promise<Uint8Array | string> {
  const document = { ...original, props: propsToWrite(original, options) };
  switch (options.to) {
    case "text":
      return (await import("../convert/text/to-text.js")).toText(document, options);
    case "json":
      return printableJson((await import("../convert/json.js")).toJson(document));
    case "markdown":
      return (await import("../convert/markdown/to-markdown.js")).toMarkdown(document, options);
    case "html":
      return (await import("../convert/html/to-html.js")).toHtml(document, options);
    case "pandoc": {
      const { toPandoc } = await import("../convert/pandoc/to-pandoc.js");
      return printableJson(toPandoc(document, options));
    }
    case "svg": {
      const { drawSvg } = await import("../convert/svg.js");
      const { svg, fault } = drawSvg(onlyPicture(document.root, options.node));
      if (svg !== undefined) return svg;
      const cause = fault ?? "only Interpress pictures and rules are drawn";
      throw badArgument(`The picture can't be drawn: ${cause}`);
    }
    default: {
      const { writeDocument } = await import("../../io/write-document.js");
      const writing = writeOptionsFor(options.to);
      const root = await rootForDialect(document, writing.dialect, () => walk(document.root));
      return writeDocument({ root, props: document.props }, writing);
    }
  }
}

export function propsToWrite(
  { props }: Pick<TiogaDocument, "props">,
  { to, dropFileProps }: OutputOptions,
): TiogaDocument["props"] {
  if (dropFileProps) return undefined;
  if (to !== "classic" || Object.keys(props ?? {}).length === 0) return props;
  const message =
    "A classic file can't hold the file properties; --drop-file-props leaves them out";
  throw new TiogaError("INVALID_DOCUMENT", message);
}

/** The root if it is a picture, or else the only picture under it. `rootPath` is for messages. */
function onlyPicture(root: TiogaNode, rootPath = ""): TiogaNode {
  const found = [...walk(root)].filter(({ node }) => getProp(node, "Artwork") !== undefined);
  if (found.length === 1 || found[0]?.node === root) return found[0].node;
  if (found.length === 0) throw badArgument("There is no picture to draw");
  const paths = found.map(({ path }) => [...parsePath(rootPath), path].join("/"));
  const message = `There are ${found.length} pictures; choose one with --node: ${clip(paths.join(", "), 160)}`;
  throw badArgument(message);
}

/** A byte of a name that is not UTF-8 is spelled as itself. */
function nameInAddress(name: string): string {
  return name.replace(/./gsu, (character) =>
    character.isWellFormed()
      ? encodeURIComponent(character)
      : `%${(character.charCodeAt(0) & 0xff).toString(16)}`,
  );
}
