import { TiogaError } from "../../../document/error.js";
import type { TiogaDocument } from "../../../document/node.js";
import { readDocument } from "../../../io/read-document.js";
import { holdsDocument, kindOfFile, kindOfSource } from "../../../reader/file-kind.js";
import type { ByteSource } from "../../../reader/sources.js";
import { formatOfName, isTiogaFormat, writeOptionsFor, type InputFormat } from "../formats.js";
import { toReadOptions, warn, type InputOptions } from "../options.js";

/** Up to this size a file is read whole, which is quicker and names damage more exactly. */
export const MAX_WHOLE_BYTES = 8 * 1024 * 1024;

/** The same for a search of many files, which one tree of tiny nodes must not end by filling the heap. */
export const MAX_SEARCHED_WHOLE_BYTES = 512 * 1024;

const STARTS_LIKE_OUR_JSON = /^\s*\{\s*"(dialect|props|root)"\s*:/;

export const NO_TRAILER_WARNING =
  "The name says Tioga, but there is no trailer: this is plain text, or the front of a file cut short";

export async function isWorthStreaming(
  source: ByteSource,
  above = MAX_WHOLE_BYTES,
): Promise<boolean> {
  return source.size > above && holdsDocument(await kindOfSource(source));
}

/**
 * Reads any format; text comes as a `"plain"` document. A trailer wins over the name, which only
 * tells the kinds of text apart.
 */
export async function parseDocument(
  bytes: Uint8Array,
  path: string,
  options: InputOptions,
): Promise<TiogaDocument> {
  const readOptions = toReadOptions(options);
  const hint = kindOfFile(bytes) === "log" ? "" : "; name another with --encoding";
  const document = readDocument(bytes, {
    ...readOptions,
    onWarning: (message) => warn(message + hint, path, options),
  });
  checkFormat(document.dialect, options.from);
  if (document.dialect !== "plain") return document;

  const text = document.root.children?.[0].text ?? "";
  const format =
    options.from ?? formatOfName(path) ?? (STARTS_LIKE_OUR_JSON.test(text) ? "json" : "text");
  if (format === "json") {
    return (await import("../../convert/json.js")).fromJson(text, readOptions);
  }
  if (format === "markdown") {
    return (await import("../../convert/markdown/from-markdown.js")).fromMarkdown(
      text,
      readOptions,
    );
  }
  if (isTiogaFormat(format)) warn(NO_TRAILER_WARNING, path, options);
  return document;
}

export function checkFormat(found: TiogaDocument["dialect"], asked?: InputFormat): void {
  if (
    asked === undefined ||
    found === (isTiogaFormat(asked) ? writeOptionsFor(asked).dialect : "plain")
  ) {
    return;
  }
  const kind = found === "plain" ? "text with no trailer" : `a ${found} Tioga file`;
  throw new TiogaError("BAD_ARGUMENT", `--from says ${asked}, but the input is ${kind}`);
}
