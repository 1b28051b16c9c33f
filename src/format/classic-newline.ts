import type { TiogaNode } from "../document/node.js";
import { getProp } from "../document/property.js";
import { CR, LF } from "./bytes/byte-arrays.js";
import { NEWLINE_DELIMITER } from "./names.js";
import { encodeUtf8 } from "./characters/utf8.js";

/** The byte after each node's text in a classic file. */
export function classicNewline(root: TiogaNode): number {
  const value = getProp(root, NEWLINE_DELIMITER) ?? "";
  if (typeof value !== "string") return value[0] ?? CR;
  return value === "\n" ? LF : (encodeUtf8(value)[0] ?? CR);
}
