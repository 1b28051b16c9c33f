// Noticing that the body of a message seems to hold more messages, as it does where files of two
// formats were joined. This never changes how a mailbox is split.
/* eslint-disable no-control-regex */

import { contentTypeIn, splitFieldLines, startsWholeHeader } from "../header-lines.js";
import { endsWithBlankLine } from "../lines.js";
import { LOOKAHEAD } from "./chunk-reader.js";
import { startsHeader, withoutFiller, type MessageBuilder } from "./format.js";
import { readFromLine, readStamp, readTenexLeader } from "./leaders.js";
import { startsMessage } from "./mbox.js";
import type { MailboxFormat } from "./message.js";

const LINE = /[^\r\n]+/g;
// What ends a message of ITS, Tymshare or MMDF, or leads one in an .emlx file.
const MARK = /^(?:[\x04\x1f]|\x01{4}|\d{2,12} *(?=[\r\n]))/;
const BABYL_STATUS = /^\x1f\f[\r\n]+\d,/;
// A line that is blank or ends in filler before a line, or a control character first on it.
const GAP = /(?:[\n\f\0\xbf]\r?\n|[\r\f\0]\r)[^]$|[\x01\x04\x1f]$/;
const MAY_HOLD_SEPARATOR = /[\x01\x04\x1f\f]|\*start\*|;\d{6}|From \S.{0,200}\d:\d\d|<plist/;
// A cheap test for the lines that may start a header, in fields or in the one line of ITS.
const MAY_START_HEADER = /^[\w-]+[ \t]*:|^\S.{0,120} \d\d?\/\d\d?\/\d\d /;
const INTRODUCES_QUOTE = /forward|original|enclos|included|unsent|returned|follows|:\s*$/i;
const FIELD_OR_FOLD = /^(?:[!-9;-~]+:[ \t]*\S|[ \t]+\S)/;

/** `other` is the format that the message's own first line shows, as a joined file's would. */
export function reportMore(
  { start, tail, isUnclosed, problems, bodyShift }: MessageBuilder,
  format: MailboxFormat,
  other: MailboxFormat | undefined,
  isFirst: boolean,
): void {
  const isClosed = !isUnclosed || (format === "mbox" && !isFirst && endsWithBlankLine(tail));
  const hasEnded = isClosed && !other && problems.length === 0;
  // One that was moved here from another mailbox may have kept its leader, but it is closed.
  const isJoined = other && (!isClosed || other === "babyl");
  const at = isJoined ? 0 : findSign(start, hasEnded, format === "mbox");
  if (at === undefined) return;
  const message = "A message seems to hold more messages, which were not split from it";
  const [text] = start.slice(at, at + 80).split(/[\r\n]/);
  problems.push({ code: "MORE_MESSAGES", message, text, offset: at + bodyShift });
}

/**
 * Where the first sign of another message is in the body of this one. A message that has ended as
 * its format asks may well quote others, so there only an unannounced separator counts.
 */
function findSign(text: string, hasEnded: boolean, isMbox: boolean): number | undefined {
  if (hasEnded && !MAY_HOLD_SEPARATOR.test(text)) return undefined;
  const { lines, next } = splitFieldLines(text);
  const { value: type = "", params } = contentTypeIn(text, lines) ?? {};
  // The parts of a multipart may be messages, and it may never be closed.
  const isMultipart = type.startsWith("multipart/");
  const closing = isMultipart ? text.indexOf(`--${params?.boundary}--`, next) : next;
  const isEnclosure = type.startsWith("message/");
  const mayQuoteHeaders = hasEnded || closing < 0 || isEnclosure;

  let lastProse = "";
  for (const { 0: whole, index } of text.slice(next).matchAll(LINE)) {
    const line = /^[ \t]/.test(whole) ? whole : withoutFiller(whole);
    const at = next + index + whole.length - line.length;
    if (at < closing || (isEnclosure && index === 0)) continue;
    const ahead = text.slice(at, at + line.length + LOOKAHEAD);
    const standsApart = index === 0 || line !== whole || GAP.test(text.slice(at - 3, at + 1));
    const isSeparator = startsSeparator(ahead, isMbox && standsApart);
    if (!hasEnded && (isSeparator || /^BABYL OPTIONS:/i.test(line))) return at;
    const isSign = isSeparator
      ? standsApart
      : !mayQuoteHeaders && MAY_START_HEADER.test(ahead) && startsWholeHeader(ahead, "from");
    if (isSign && !INTRODUCES_QUOTE.test(lastProse)) return at;
    if (!FIELD_OR_FOLD.test(line)) lastProse = line.slice(-200);
  }
  return undefined;
}

/** A separator of any format with a header after it. A dated `From ` line may need no header. */
function startsSeparator(text: string, mayLackHeader: boolean): boolean {
  if (readFromLine(text)?.isDated) return mayLackHeader || startsMessage(text);
  if (BABYL_STATUS.test(text)) return true;
  const length = (readStamp(text) ?? readTenexLeader(text) ?? MARK.exec(text)?.[0])?.length;
  if (length === undefined) return false;
  const rest = withoutFiller(text.slice(length));
  return startsHeader(rest) || startsMessage(rest);
}
