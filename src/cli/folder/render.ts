// The work on one file. It may run in a worker thread, so it takes and returns plain data, and it
// writes nothing: only the main thread hears Ctrl-C and can clean up.

import { basename } from "node:path";
import { toJson } from "../../convert/json.js";
import { isMesaName } from "../../convert/roles.js";
import { summarize, type Summary } from "../../convert/summary.js";
import { toText } from "../../convert/text.js";
import type { TiogaDocument } from "../../document/node.js";
import { encodeUtf8 } from "../../format/utf8.js";
import { writeDocument } from "../../writer/write-document.js";
import { propsToWrite, type ConvertOptions } from "../convert-options.js";
import { loadDocument } from "../input.js";
import { describeFailure } from "../report.js";
import { printableJson } from "../terminal.js";

/** A whole page is one string, and the engine's strings end at 512 MiB. */
const MAX_BYTES = 128 * 1024 * 1024;

export interface RenderTask {
  input: string;
  options: ConvertOptions;
}

export type Rendering = { warnings: string[] } & (
  { bytes: Uint8Array; summary?: Summary } | { failure: string }
);

export default async function render({ input, options }: RenderTask): Promise<Rendering> {
  const warnings: string[] = [];
  try {
    const document = await loadDocument(input, {
      ...options,
      maxBytes: options.maxBytes ?? MAX_BYTES,
      onWarning: (message) => warnings.push(message),
    });
    const encoded = await encode(document, withNameOf(input, options));
    const bytes = typeof encoded === "string" ? encodeUtf8(encoded) : encoded;
    return { warnings, bytes, summary: options.to === "html" ? summarize(document) : undefined };
  } catch (error) {
    return { warnings, failure: describeFailure(error) };
  }
}

/** Adds what the file's name tells. */
export function withNameOf(input: string, options: ConvertOptions): ConvertOptions {
  return { ...options, title: basename(input), source: isMesaName(input) || undefined };
}

async function encode(
  document: TiogaDocument,
  options: ConvertOptions,
): Promise<Uint8Array | string> {
  const { to } = options;
  if (to === "text") return toText(document, options);
  if (to === "html") return (await import("../../convert/html.js")).toHtml(document, options);
  if (to === "markdown")
    return (await import("../../convert/markdown.js")).toMarkdown(document, options);
  const stored = { ...document, props: propsToWrite(document, options) };
  return to === "json" ? printableJson(toJson(stored)) : writeDocument(stored, { dialect: to });
}
