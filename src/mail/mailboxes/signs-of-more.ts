// Noticing that what was read as one message is probably several.
/* eslint-disable no-control-regex */

import { contentTypeIn, splitFieldLines } from "../header-block.js";
import type { MailProblem } from "../problem.js";
import { LOOKAHEAD } from "./chunk-reader.js";
import { startsHeader, withoutFiller } from "./format.js";
import { startsMessage } from "./from-lines.js";
import { readFromLine, readStamp, readTenexLeader } from "./leaders.js";

/** A place in a body where another message may start. */
interface Sign {
  offset: number;
  line: string;
  /**
   * A `separator` has a header after it. An `envelope`, which is a dated `From ` line, and other
   * `framing` have none. `fields` are no whole header.
   */
  kind: "separator" | "envelope" | "framing" | "header" | "fields";
  /** Whether the line before announces a quotation, or a header may be that of a MIME part. */
  isIntroduced: boolean;
  /** Whether a blank line, filler or a control character parts it from the text before. */
  standsApart: boolean;
}

const LINE = /[^\r\n]+/g;
const FRAMING = /^(?:\x01{4}|\*\*\* EOOH \*\*\*|BABYL OPTIONS:.*)$/i;
// What ends a message of ITS, Tymshare or MMDF, or leads one in an .emlx file.
const MARK = /^(?:[\x04\x1f]|\x01{4}|\d{2,12} *(?=[\r\n]))/;
const LEADING_FILLER = /^(?:[\0\x03\x1a]|\xef\xbb\xbf|\f(?!$)){1,32768}/;
const STARTS_CONTROL = /^[\x01\x04\x1f\f]/;
const BABYL_STATUS = /^\x1f?\f[\r\n]+\d,/;
const UTF16_TEXT = /^(?:\xff\xfe|\xfe\xff\0)(?:[!-~]\0){4}/;
const MAY_HOLD_SEPARATOR =
  /[\x01\x04\x1f\f]|\*start\*|;\d{6}|From \S.{0,200}\d:\d\d|<plist|\xff\xfe|\xfe\xff/;
// A cheap test for the lines that may start a header, in fields or in the one line of ITS.
const MAY_START_HEADER = /^[\w-]+[ \t]*:|^\S.{0,120} \d\d?\/\d\d?\/\d\d /;
const INTRODUCES_QUOTE = /forward|original|enclos|included|unsent|returned|follows|:\s*$/i;
const FIELD_OR_FOLD = /^(?:[!-9;-~]+:[ \t]*\S|[ \t]+\S)/;
const ENDS_BLANK_LINE = /(?:\n\r?\n|\r\r)$/;

/**
 * The first sign of another message in the body of this one. Offsets are places in `text`. Where
 * the message has ended as its format asks, only a separator is a sign, or in an mbox an envelope.
 */
export function findSignOfMore(
  text: string,
  hasEnded: boolean,
  isMbox = false,
): MailProblem | undefined {
  if (hasEnded && !MAY_HOLD_SEPARATOR.test(text)) return undefined;
  for (const { offset, line, kind, isIntroduced, standsApart } of signsIn(text)) {
    if (kind === "envelope" && !isMbox) continue;
    const needsContext = hasEnded || kind === "envelope";
    const counts = needsContext
      ? (kind === "separator" || kind === "envelope") && standsApart && !isIntroduced
      : kind !== "fields" && !(kind === "header" && isIntroduced);
    if (counts) return moreMessages(line, offset);
  }
  return undefined;
}

export function moreMessages(line: string, offset: number): MailProblem {
  const message = "The input was read as one message, but another seems to start in its body";
  return { code: "MORE_MESSAGES", message, text: line.slice(0, 80), offset };
}

/** Where the likeliest start of another message is, in a body that is known to hold one. */
export function findNextMessage(text: string): number | undefined {
  let last: number | undefined;
  for (const { offset, kind, isIntroduced, standsApart } of signsIn(text)) {
    if (kind === "envelope") continue;
    if (kind !== "fields" && !isIntroduced) return offset;
    if (standsApart || kind === "header") last = offset;
  }
  return last;
}

export function endsWithBlankLine(text: string): boolean {
  return ENDS_BLANK_LINE.test(text.slice(-3));
}

function* signsIn(text: string): Generator<Sign, void> {
  const { lines, next } = splitFieldLines(text);
  const type = contentTypeIn(text, lines);
  // The parts of a multipart may be messages, and it may never be closed.
  const isMultipart = type?.value.startsWith("multipart/");
  const closing = isMultipart ? text.indexOf(`--${type?.params.boundary}--`, next) : next;
  const isEnclosure = type?.value.startsWith("message/");
  const mayHoldParts = closing < 0 || isEnclosure === true;

  let prose = "";
  let isInHeader = false;
  for (const { 0: whole, index } of text.slice(next).matchAll(LINE)) {
    const line = whole.replace(LEADING_FILLER, "");
    const offset = next + index + whole.length - line.length;
    if (offset < closing || (isEnclosure && index === 0)) continue;
    const standsApart =
      index === 0 ||
      line !== whole ||
      STARTS_CONTROL.test(line) ||
      endsWithBlankLine(text.slice(offset - 3, offset));
    const ahead = text.slice(offset, offset + line.length + LOOKAHEAD);
    if (standsApart) isInHeader = false;
    const separator = separatorKind(line, ahead);
    const kind: Sign["kind"] | undefined =
      separator ?? (isInHeader ? undefined : headerKind(ahead));
    const isIntroduced = INTRODUCES_QUOTE.test(prose) || (mayHoldParts && !separator);
    if (kind) yield { offset, line, kind, isIntroduced, standsApart };
    const isField = FIELD_OR_FOLD.test(line);
    isInHeader = isField && (isInHeader || kind === "header");
    if (!isField) prose = line.slice(-200);
  }
}

function separatorKind(line: string, text: string): Sign["kind"] | undefined {
  if (readFromLine(text)?.isDated) return startsMessage(text) ? "separator" : "envelope";
  if (BABYL_STATUS.test(text) || UTF16_TEXT.test(text)) return "separator";
  const leader = readStamp(text) ?? readTenexLeader(text);
  const length = leader?.length ?? MARK.exec(text)?.[0].length ?? 0;
  const rest = length > 0 ? withoutFiller(text.slice(length)) : "";
  if (rest !== "" && (startsHeader(rest) || startsMessage(rest))) return "separator";
  return leader || FRAMING.test(line) ? "framing" : undefined;
}

function headerKind(text: string): Sign["kind"] | undefined {
  if (!MAY_START_HEADER.test(text) || !startsHeader(text)) return undefined;
  const names = splitFieldLines(text).lines.map(({ name }) => name.toLowerCase());
  const isWhole = names.includes("from") && (names.includes("date") || names.includes("subject"));
  return isWhole ? "header" : "fields";
}
