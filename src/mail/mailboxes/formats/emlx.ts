import { startsField } from "../../header-block.js";
import { LOOKAHEAD, REACH, type ChunkReader } from "../chunk-reader.js";
import { copyUntil, startsHeader, withoutFiller, type Format } from "../format.js";
import { startsMessage } from "../from-lines.js";
import type { MessageBuilder } from "../message-builder.js";
import { emlxNotes } from "../message.js";

const COUNT_LINE = /^(\d{1,12})[ \t]*(?:\r\n?|\n)/;
const XML = /^\s*<\?xml/;
const PLIST = /^\s*<\?xml[^]{0,400}<plist/;
// A plist that was cut short ends where the next file, or other XML, starts.
const PLIST_END = /<\/plist>|[\r\n](?=\d{1,12}[ \t]*[\r\n])|\S\s{0,8}(?=<\?xml)/;

/** Apple Mail's file for one message: a count of bytes, that many of message, and an XML plist. */
export const emlx: Format = {
  name: "emlx",
  starts: startsEmlx,
  async read(input, message) {
    const count = COUNT_LINE.exec(await input.peek());
    input.take(count?.[0].length ?? 0);
    message.resumeAt(input.offset);
    const from = input.offset;
    const stated = from + Number(count?.[1]);
    if (await endsAt(input, message, stated)) {
      message.add(input.take(stated - from));
    } else {
      await copyUntil(input, message, {
        mark: /<\?xml/,
        confirm: () => isAtPlist(input, message, stated),
      });
    }

    if (input.offset === stated) {
      message.isMeasured = true;
      message.keepPadding();
    } else if (count) {
      const fault = `The count is ${count[1]}, but the message has ${input.offset - from} bytes`;
      message.problems.push({ code: "BAD_LENGTH", message: fault, text: count[1], offset: 0 });
    }
    if (XML.test(await input.peek())) {
      Object.assign(message.notes, emlxNotes(input.take((await peekXml(input)).length)));
    }
  },
};

function startsEmlx(text: string): boolean {
  const rest = text.replace(COUNT_LINE, "");
  return rest !== text && (startsField(rest) || startsMessage(rest) || startsHeader(rest));
}

/** Whether a plist, another file or nothing follows at a place in the file. */
async function endsAt(
  input: ChunkReader,
  message: MessageBuilder,
  offset: number,
): Promise<boolean> {
  const length = offset - input.offset;
  if (!(length >= 0 && length <= REACH)) return false;
  const text = await input.peek(length + LOOKAHEAD);
  const rest = text.slice(length);
  if (text.length < length) return false;
  return rest.startsWith("<?xml") || PLIST.test(rest) || startsNext(rest, message);
}

/** A message may hold XML of its own, even a plist. The file's own is the last thing in it. */
async function isAtPlist(
  input: ChunkReader,
  message: MessageBuilder,
  stated: number,
): Promise<boolean> {
  if (input.offset === stated) return true;
  const xml = await peekXml(input);
  const rest = (await input.peek(xml.length + LOOKAHEAD)).slice(xml.length);
  const isCutShort = rest === "" && stated > input.offset + xml.length;
  if (!PLIST.test(xml) && !isCutShort) return false;
  const isLast = startsNext(rest, message) || startsHeader(withoutFiller(rest));
  return isLast && !(await endsAt(input, message, stated));
}

function startsNext(text: string, { settings }: MessageBuilder): boolean {
  const rest = withoutFiller(text);
  return rest === "" || (settings.startsFile ?? startsEmlx)(rest);
}

async function peekXml(input: ChunkReader): Promise<string> {
  const text = await input.peekPast(PLIST_END);
  const end = PLIST_END.exec(text);
  return end ? text.slice(0, end.index + end[0].length) : text;
}
