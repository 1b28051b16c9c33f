// Transfer encodings, written. Bytes are strings with one character for each.

import { hex } from "../../format/bytes/byte-arrays.js";

export type Encoding = "7bit" | "8bit" | "binary" | "quoted-printable" | "base64" | "x-uuencode";

/** `lines` are joined by `newline`, which is the message's own. */
export function encoded(lines: string[], encoding: Encoding, newline: string): string {
  switch (encoding) {
    case "quoted-printable":
      return lines.map((line) => quotedPrintable(line).join(`=${newline}`)).join(newline);
    case "base64":
      return piecesOf(btoa(lines.join("\r\n")), 76).join(newline) + newline;
    case "x-uuencode":
      return uuencoded("file", lines.join("\r\n")).join(newline) + newline;
    default:
      return lines.join(newline);
  }
}

/** The lines of a uuencoded file. */
export function uuencoded(name: string, bytes: string): string[] {
  const digit = (bits: number): string => String.fromCharCode(0x20 + (bits & 0x3f || 0x40));
  const group = (three: string): string => {
    const [a, b, c] = [0, 1, 2].map((at) => three.charCodeAt(at) || 0);
    return [a >> 2, (a << 4) | (b >> 4), (b << 2) | (c >> 6), c].map(digit).join("");
  };
  const line = (piece: string): string =>
    digit(piece.length) + piecesOf(piece, 3).map(group).join("");
  return [`begin 644 ${name}`, ...piecesOf(bytes, 45).map(line), "`", "end"];
}

export function piecesOf(text: string, length: number): string[] {
  return text.match(new RegExp(`[^]{1,${length}}`, "g")) ?? [];
}

/** One line, in the pieces between its soft breaks. */
function quotedPrintable(line: string): string[] {
  const escaped = line.replace(/[^ -<>-~]| $/g, (byte) => `=${hex(byte.charCodeAt(0))}`);
  return escaped.match(/(?:=..|[^=]){1,25}/g) ?? [];
}
