import { basename } from "node:path";
import { TiogaError } from "../../../document/error.js";
import type { TiogaDocument } from "../../../document/node.js";
import type { TextOptions } from "../../convert/text/to-text.js";
import { isMesaName, type Format } from "../formats.js";
import type { InputOptions } from "../options.js";

/** How to write a document. */
export interface OutputOptions extends TextOptions {
  to: Format;
  /** The path of the only subtree to write. */
  node?: string;
  fragment?: boolean;
  /** For HTML or pandoc, when the document has none. */
  title?: string;
  dropFileProps?: boolean;
  pandocVersion?: 2 | 3;
}

export interface ConvertOptions extends InputOptions, OutputOptions {
  /** Shows a bar on a terminal while a large file streams. */
  progress?: boolean;
  /** The input is mail. */
  mail?: boolean;
}

/** Adds what the input's name tells. */
export function withNameOf(input: string, options: ConvertOptions): ConvertOptions {
  if (input === "-") return options;
  return { ...options, title: basename(input), source: isMesaName(input) || undefined };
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
