// The slow path of reading a node: text that is not plain ASCII.

import { TiogaError } from "../document/error.js";
import type { Dialect } from "../document/node.js";
import { UNICODE } from "../format/names.js";
import { oneByte, remeasure } from "../format/stretches.js";
import { decodeUtf8, utf8Width } from "../format/utf8.js";
import { decodeXerox, REPLACEMENT } from "../format/xerox.js";
import type { OpDecoder } from "./op-decoder.js";

type NodeOps = Pick<OpDecoder, "props" | "charSets" | "charProps" | "runs">;

/** Decodes the text at `offset`, and changes the lengths in `ops` to UTF-16 units of it. */
export function decodeText(
  dialect: Dialect,
  bytes: Uint8Array,
  offset: number,
  ops: NodeOps,
): string {
  const text =
    dialect === "classic"
      ? restoreUnicode(decodeXerox(bytes, ops.charSets), ops)
      : decodeUtf8(bytes);
  if (text === undefined)
    throw new TiogaError("BAD_TEXT", "A node's text is not UTF-8", { offset });
  if (text.length === bytes.length) return text;

  const inUnits = <Stretch extends { length: number }>(stretches: Stretch[]): Stretch[] => {
    const measured = remeasure(
      stretches,
      text,
      dialect === "classic" ? oneByte : utf8Width,
      "units",
    );
    if (measured) return measured;
    throw new TiogaError("BAD_LENGTH", "A run ends in the middle of a character", { offset });
  };
  ops.runs &&= inUnits(ops.runs);
  ops.charProps &&= inUnits(ops.charProps);
  return text;
}

/** Puts back the characters that had no Xerox code, and drops the property that listed them. */
function restoreUnicode(text: string, ops: NodeOps): string {
  const listed = ops.props?.find(({ name }) => name === UNICODE);
  if (typeof listed?.value !== "string" || listed.value === "") return text;
  const characters = [...listed.value];
  const pieces = text.split(REPLACEMENT);
  if (pieces.length !== characters.length + 1) return text;
  ops.props = ops.props!.length > 1 ? ops.props!.filter((other) => other !== listed) : undefined;
  return pieces.map((piece, index) => piece + (characters[index] ?? "")).join("");
}
