// Noticing that what was read as one message is probably several.
/* eslint-disable no-control-regex */

import { splitFieldLines } from "../split-header.js";
import { contentTypeIn } from "../header-block.js";
import type { MailProblem } from "../problem.js";
import { LOOKAHEAD } from "./chunk-reader.js";
import { readFromLine, readStamp, readTenexLeader } from "./leaders.js";
import { startsMessage } from "./formats/mbox.js";

const LINE = /[^\r\n]+/g;
const FRAMING = /^(?:\x01{4}|\*\*\* EOOH \*\*\*)$/;
const END_MARK = /^[\x04\x1f\f]+/;
// A cheap test for the lines that may start a header, in fields or in the one line of ITS.
const MAY_START_HEADER = /^(?:from|date|subject)[ \t]*:|^\S.{0,120} \d\d?\/\d\d?\/\d\d /i;
const INTRODUCES_QUOTE = /forward|original|enclos|included|unsent|returned|follows|:\s*$/i;
const FIELD_OR_FOLD = /^(?:[!-9;-~]+:[ \t]*\S|[ \t]+\S)/;

/** The first sign of another message in the body of this one. Offsets are places in `text`. */
export function findSignOfMore(text: string): MailProblem | undefined {
  const { lines, next } = splitFieldLines(text);
  const type = contentTypeIn(text, lines);
  if (type?.value.startsWith("message/")) return undefined;
  // The parts of a multipart may be messages. If it is never closed, only a leader is a sign.
  const isMultipart = type?.value.startsWith("multipart/");
  const closing = isMultipart ? text.indexOf(`--${type?.params.boundary}--`, next) : next;

  let prose = "";
  for (const { 0: line, index } of text.slice(next).matchAll(LINE)) {
    const offset = next + index;
    if (offset < closing) continue;
    const ahead = text.slice(offset, offset + line.length + LOOKAHEAD);
    const mayBeHeader = closing >= 0 && !INTRODUCES_QUOTE.test(prose);
    if (FRAMING.test(line) || startsLeader(ahead) || (mayBeHeader && startsWholeHeader(ahead))) {
      const message = "The input was read as one message, but another seems to start in its body";
      return { code: "MORE_MESSAGES", message, text: line.slice(0, 80), offset };
    }
    if (!FIELD_OR_FOLD.test(line)) prose = line.slice(-200);
  }
  return undefined;
}

function startsLeader(text: string): boolean {
  if (readFromLine(text)?.isDated) return startsMessage(text);
  return (readStamp(text) ?? readTenexLeader(text)) !== undefined;
}

function startsWholeHeader(marked: string): boolean {
  const text = marked.replace(END_MARK, "");
  if (!MAY_START_HEADER.test(text)) return false;
  const names = splitFieldLines(text).lines.map(({ name }) => name.toLowerCase());
  return names.includes("from") && (names.includes("date") || names.includes("subject"));
}
