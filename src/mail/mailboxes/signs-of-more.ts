// Noticing that the body of a message seems to hold more messages, as it does where files of two
// formats were joined. This never changes how a mailbox is split.
/* eslint-disable no-control-regex */

import { contentTypeIn, splitFieldLines } from "../header-lines.js";
import type { MailProblem } from "../problem.js";
import { LOOKAHEAD } from "./chunk-reader.js";
import { startsHeader, withoutFiller } from "./format.js";
import { readFromLine, readStamp, readTenexLeader } from "./leaders.js";
import { startsMessage } from "./mbox.js";

const LINE = /[^\r\n]+/g;
const FRAMING = /^(?:\x01{4}|\*\*\* EOOH \*\*\*|BABYL OPTIONS:.*)$/i;
// What ends a message of ITS, Tymshare or MMDF, or leads one in an .emlx file.
const MARK = /^(?:[\x04\x1f]|\x01{4}|\d{2,12} *(?=[\r\n]))/;
const LEADING_FILLER = /^(?:[\0\x03\x1a]|\xef\xbb\xbf|\f(?!$)){1,32768}/;
// A line that is blank or ends in filler before a line, or a control character first on it.
const GAP = /(?:[\n\f\0\xbf]\r?\n|[\r\f\0]\r)[^]$|[\x01\x04\x1f\f]$/;
const BABYL_STATUS = /^\x1f?\f[\r\n]+\d,/;
const MAY_HOLD_SEPARATOR = /[\x01\x04\x1f\f]|\*start\*|;\d{6}|From \S.{0,200}\d:\d\d|<plist/;
// A cheap test for the lines that may start a header, in fields or in the one line of ITS.
const MAY_START_HEADER = /^[\w-]+[ \t]*:|^\S.{0,120} \d\d?\/\d\d?\/\d\d /;
const INTRODUCES_QUOTE = /forward|original|enclos|included|unsent|returned|follows|:\s*$/i;
const FIELD_OR_FOLD = /^(?:[!-9;-~]+:[ \t]*\S|[ \t]+\S)/;

/**
 * The first sign of another message in the body of this one, at its place in `text`. A message that
 * has ended as its format asks may well quote others, so there only an unannounced separator counts.
 */
export function findSignOfMore(
  text: string,
  hasEnded: boolean,
  isMbox: boolean,
): MailProblem | undefined {
  if (hasEnded && !MAY_HOLD_SEPARATOR.test(text)) return undefined;
  const { lines, next } = splitFieldLines(text);
  const { value: type = "", params } = contentTypeIn(text, lines) ?? {};
  // The parts of a multipart may be messages, and it may never be closed.
  const closing = type.startsWith("multipart/")
    ? text.indexOf(`--${params?.boundary}--`, next)
    : next;
  const isEnclosure = type.startsWith("message/");
  const mayQuoteHeaders = hasEnded || closing < 0 || isEnclosure;

  let lastProse = "";
  for (const { 0: whole, index } of text.slice(next).matchAll(LINE)) {
    const line = whole.replace(LEADING_FILLER, "");
    const offset = next + index + whole.length - line.length;
    if (offset < closing || (isEnclosure && index === 0)) continue;
    const ahead = text.slice(offset, offset + line.length + LOOKAHEAD);
    const kind = separatorKind(line, ahead);
    const isAnnounced = INTRODUCES_QUOTE.test(lastProse);
    const standsApart =
      index === 0 || line !== whole || GAP.test(text.slice(offset - 3, offset + 1));
    let isSign = kind ? !hasEnded : !mayQuoteHeaders && !isAnnounced && startsWholeHeader(ahead);
    if (kind === "envelope") isSign = isMbox && standsApart && !isAnnounced;
    if (kind === "separator") isSign ||= standsApart && !isAnnounced;
    if (isSign) return moreMessages(line, offset);
    if (!FIELD_OR_FOLD.test(line)) lastProse = line.slice(-200);
  }
  return undefined;
}

export function moreMessages(line: string, offset: number): MailProblem {
  const message = "A message seems to hold more messages, which were not split from it";
  return { code: "MORE_MESSAGES", message, text: line.slice(0, 80), offset };
}

/** A `separator` has a header after it. A dated `From ` line with none is an `envelope`. */
function separatorKind(
  line: string,
  text: string,
): "separator" | "envelope" | "framing" | undefined {
  if (readFromLine(text)?.isDated) return startsMessage(text) ? "separator" : "envelope";
  if (BABYL_STATUS.test(text)) return "separator";
  const leader = readStamp(text) ?? readTenexLeader(text);
  const length = leader?.length ?? MARK.exec(text)?.[0].length ?? 0;
  const rest = length > 0 ? withoutFiller(text.slice(length)) : "";
  if (rest !== "" && (startsHeader(rest) || startsMessage(rest))) return "separator";
  return leader || FRAMING.test(line) ? "framing" : undefined;
}

function startsWholeHeader(text: string): boolean {
  if (!MAY_START_HEADER.test(text) || !startsHeader(text)) return false;
  const names = splitFieldLines(text).lines.map(({ name }) => name.toLowerCase());
  return names.includes("from") && (names.includes("date") || names.includes("subject"));
}
