import { extname } from "node:path";
import type { WriteOptions } from "../../io/write-document.js";
import { splitVersion } from "../site/page-names.js";

export const INPUT_FORMATS = ["classic", "tioga2", "log", "text", "markdown", "json"] as const;
export const FORMATS = [...INPUT_FORMATS, "html", "pandoc", "svg"] as const;

export type InputFormat = (typeof INPUT_FORMATS)[number];
export type Format = (typeof FORMATS)[number];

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

/** Whether a file's name says that it is source code. */
export function isMesaName(path: string): boolean {
  return /\.(?:mesa|config)$/i.test(splitVersion(path).name);
}

/** The format that a name's extension stands for, passing over a version such as `!3`. */
export function formatOfName(path: string): Format | undefined {
  const extension = extname(splitVersion(path).name).toLowerCase();
  return FORMATS.find((format) => EXTENSIONS[format].includes(extension));
}

type TiogaFormat = "classic" | "tioga2" | "log";

export function isTiogaFormat(format: string | undefined): format is TiogaFormat {
  return format === "classic" || format === "tioga2" || format === "log";
}

/** Only a `live` log is cut by the clock, so that the same file always gives the same bytes. */
export function writeOptionsFor(format: TiogaFormat, live = false): WriteOptions {
  if (format !== "log") return { dialect: format };
  return { dialect: "tioga2", log: live || { flushMs: Infinity } };
}

/** Whether it is made from the whole tree, and so can't be streamed. */
export function isMarkup(format: Format): boolean {
  return ["html", "markdown", "pandoc", "svg"].includes(format);
}
