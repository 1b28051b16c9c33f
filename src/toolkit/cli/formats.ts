// The formats that the command reads and writes, and what a file's name says about its format.

import { extname } from "node:path";
import type { Dialect } from "../../document/node.js";
import type { WriteOptions } from "../../io/write-document.js";
import { splitVersion } from "../site/page-names.js";

export const INPUT_FORMATS = ["classic", "tioga2", "log", "text", "markdown", "json"] as const;
export const FORMATS = [...INPUT_FORMATS, "html", "pandoc", "svg"] as const;

export type InputFormat = (typeof INPUT_FORMATS)[number];
export type Format = (typeof FORMATS)[number];
type TiogaFormat = "classic" | "tioga2" | "log";

/** The first extension of each format is the one to write. */
export const EXTENSIONS: Record<Format, readonly string[]> = {
  classic: [".tioga"],
  tioga2: [".tioga2"],
  log: [".tiogalog"],
  text: [".txt", ".text"],
  markdown: [".md", ".markdown"],
  json: [".json"],
  html: [".html", ".htm"],
  // As a name, it stands for our own JSON.
  pandoc: [".json"],
  svg: [".svg"],
};

/** Markup that pandoc reads and we don't. `reader` is what follows pandoc's `-f`. */
const FOREIGN_MARKUP = [
  { reader: "html", extension: /^\.x?html?$/, start: /^\s*<(?:!doctype\s+)?html[\s>]/i },
  { reader: "rtf", extension: /^\.rtf$/, start: /^\{\\rtf\d/ },
  { reader: "latex", extension: /^\.tex$/, start: /^\s*\\documentclass\b/ },
  { reader: "rst", extension: /^\.rst$/ },
  { reader: "org", extension: /^\.org$/ },
];

/** In small letters, and passing over a version such as `!3`. */
function extensionOf(path: string): string {
  return extname(splitVersion(path).name).toLowerCase();
}

export function formatOfName(path: string): Format | undefined {
  const extension = extensionOf(path);
  return FORMATS.find((format) => EXTENSIONS[format].includes(extension));
}

/** Whether a file's name says that it is Cedar's source code. */
export function isMesaName(path: string): boolean {
  return [".mesa", ".config"].includes(extensionOf(path));
}

export function isTiogaFormat(format: string | undefined): format is TiogaFormat {
  return format === "classic" || format === "tioga2" || format === "log";
}

/** Whether it is made from the whole tree, and so can't be streamed. */
export function isMarkup(format: Format): boolean {
  return ["html", "markdown", "pandoc", "svg"].includes(format);
}

/** Only a `live` log is cut by the clock, so that the same file always gives the same bytes. */
export function writeOptionsFor(
  format: TiogaFormat,
  live = false,
): WriteOptions & { dialect: Dialect } {
  if (format !== "log") return { dialect: format, log: false };
  return { dialect: "tioga2", log: live || { flushMs: Infinity } };
}

/** What to tell a user whose plain text is really markup. Undefined for any other text. */
export function foreignMarkupWarning(path: string, text: string): string | undefined {
  const name = extensionOf(path);
  const format = FOREIGN_MARKUP.find(
    ({ start, extension }) => start?.test(text) || extension.test(name),
  );
  if (!format) return undefined;
  const way = `pandoc -f ${format.reader} -t gfm FILE | tioga convert - --from markdown`;
  return `Its markup is taken for plain text. To read the markup: ${way}. To take it as it is, give --from text`;
}
