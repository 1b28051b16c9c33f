import { fromByteString, toByteString } from "../../byte-strings.js";
import { decodeUnstated } from "../../mime/charset.js";
import type { Report } from "../../problem.js";
import { withLineFeeds } from "../lines.js";

/** A uuencoded file in a text with LF line ends. */
export interface UuencodedFile {
  name: string;
  /** From its `begin` line to after its last. */
  from: number;
  to: number;
  lines: string[];
  /** Whether it has its `end` line. */
  isWhole: boolean;
}

const BEGIN = /(?<![^\n])begin +[0-7]{3,6} ([^\n]*)\n/g;
const DIGITS_ONLY = /^[ -`]*$/;
const FULL_LINE = /^M[ -`]{60}/;

/** Prose may have a line such as `begin 100 yards on`, so a file needs an end or a full line. */
export function findUuencodedFiles(text: string): UuencodedFile[] {
  const files: UuencodedFile[] = [];
  if (!text.includes("begin ")) return files;
  for (const begin of text.matchAll(BEGIN)) {
    const file = { name: begin[1].trim(), ...readLines(text, begin.index + begin[0].length) };
    if (file.isWhole || FULL_LINE.test(file.lines[0] ?? "")) {
      files.push({ ...file, from: begin.index });
    }
  }
  return files;
}

export function decodeUuencodedFile(file: UuencodedFile, report: Report): Uint8Array {
  if (!file.isWhole) report("BAD_ENCODING", "A uuencoded file is cut or damaged", file.name);
  const out = new Uint8Array(file.lines.reduce((sum, line) => sum + digitAt(line, 0), 0));
  let size = 0;
  for (const line of file.lines) {
    for (let i = 0, count = digitAt(line, 0); i < count; i++) {
      // Byte i lies in two neighbouring digits, after the one that gives the count.
      const at = 1 + Math.floor((i * 4) / 3);
      out[size++] = ((digitAt(line, at) << 6) | digitAt(line, at + 1)) >> (4 - 2 * (i % 3));
    }
  }
  return out;
}

/** For a part whose transfer encoding it is. Some mailers leave out the `begin` line. */
export function decodeUuencode(bytes: Uint8Array, report: Report): Uint8Array {
  const text = withLineFeeds(toByteString(bytes));
  const bare = (): UuencodedFile => ({ name: "", from: 0, ...readLines(text, 0) });
  const file = findUuencodedFiles(text).at(0) ?? bare();
  const rest = (text.slice(0, file.from) + text.slice(file.to)).trim();
  if (rest === "") return decodeUuencodedFile(file, report);
  report("BAD_ENCODING", "Some text is not uuencoded", decodeUnstated(fromByteString(rest)));
  return file.lines.some(Boolean) ? decodeUuencodedFile(file, report) : bytes;
}

function readLines(text: string, from: number): Omit<UuencodedFile, "name" | "from"> {
  const lines: string[] = [];
  let to = from;
  while (to < text.length) {
    const next = text.indexOf("\n", to) + 1 || text.length;
    const line = text.slice(to, next).trimEnd();
    if (line === "end") return { lines, to: next, isWhole: true };
    if (!isEncodedLine(line)) break;
    lines.push(line);
    to = next;
  }
  return { lines, to, isWhole: false };
}

/** Some encoders add a check character, of any kind. */
function isEncodedLine(line: string): boolean {
  const length = 1 + 4 * Math.ceil(digitAt(line, 0) / 3);
  return line.length <= length + 2 && DIGITS_ONLY.test(line.slice(0, length));
}

/** Past the end it is 0, since relays strip the blanks that stand for that. */
function digitAt(line: string, at: number): number {
  return at < line.length ? (line.charCodeAt(at) - 0x20) & 0x3f : 0;
}
