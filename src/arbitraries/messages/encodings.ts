// The transfer encodings. All strings have one character for each byte.

import { hex } from "../../format/bytes/byte-arrays.js";
import { EIGHT_BIT } from "../../mail/byte-strings.js";

/** The last is from before MIME. */
export const ENCODINGS = ["7bit", "8bit", "binary", "quoted-printable", "base64", "x-uuencode"];

/** The lines in the `wanted` encoding or, if that can't hold them, in the next one that can. */
export function encode(lines: string[], wanted: string): [encoding: string, body: string[]] {
  if (wanted === "quoted-printable") return [wanted, lines.flatMap(quotedPrintable)];
  if (wanted === "base64") return [wanted, [...piecesOf(btoa(lines.join("\r\n")), 76), ""]];
  if (wanted === "x-uuencode") return [wanted, [...uuencoded("file", lines.join("\r\n")), ""]];
  // Beside a newline of the message, a CR or an LF could be half of a CRLF.
  const barred = wanted === "binary" ? /^[\r\n]|\r$/ : /[\0\r\n]/;
  if (barred.test(lines.join(""))) return encode(lines, "base64");
  return [wanted === "7bit" && EIGHT_BIT.test(lines.join("")) ? "8bit" : wanted, lines];
}

/** One line, cut by soft breaks. */
function quotedPrintable(line: string): string[] {
  const escaped = line.replace(/[^ -<>-~]| $/g, (byte) => `=${hex(byte.charCodeAt(0))}`);
  const pieces = escaped.match(/(?:=..|[^=]){1,25}/g) ?? [""];
  return pieces.map((piece, at) => (at < pieces.length - 1 ? `${piece}=` : piece));
}

export function uuencoded(name: string, bytes: string): string[] {
  const digit = (bits: number): string => String.fromCharCode(0x20 + (bits & 0x3f || 0x40));
  const group = (three: string): string => {
    const [a, b, c] = [0, 1, 2].map((at) => three.charCodeAt(at) || 0);
    return [a >> 2, (a << 4) | (b >> 4), (b << 2) | (c >> 6), c].map(digit).join("");
  };
  const lines = piecesOf(bytes, 45).map(
    (it) => digit(it.length) + piecesOf(it, 3).map(group).join(""),
  );
  return [`begin 644 ${name}`, ...lines, "`", "end"];
}

function piecesOf(text: string, length: number): string[] {
  return text.match(new RegExp(`[^]{1,${length}}`, "g")) ?? [];
}
