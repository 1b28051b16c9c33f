import { startsField } from "../../split-header.js";
import { REACH } from "../chunk-reader.js";
import type { Format } from "../format.js";
import { startsMessage } from "./mbox.js";

const COUNT_LINE = /^(\d{1,12})[ \t]*(?:\r\n?|\n)/;
const XML = "<?xml";
const PLIST = /^\s*<\?xml[^]{0,400}<plist/;

/** Apple Mail's file for one message: a count of bytes, that many of message, and an XML plist. */
export const emlx: Format = {
  name: "emlx",
  starts(text) {
    const rest = text.replace(COUNT_LINE, "");
    return rest !== text && (startsField(rest) || startsMessage(rest));
  },
  async read(input, message) {
    const count = COUNT_LINE.exec(await input.peek());
    input.take(count?.[0].length ?? 0);
    message.resumeAt(input.offset);
    const from = input.offset;
    // Only the end of the input shows where the plist starts, so the last bytes are held back.
    while (await input.fill(2 * REACH)) message.add(input.take(REACH));
    const stated = from + Number(count?.[1]) - input.offset;
    const end = messageEnd(input.text, stated);
    message.add(input.take(end));
    if (end === stated) message.keepPadding();
    else if (count) {
      const fault = `The count is ${count[1]}, but the message has ${input.offset - from} bytes`;
      message.problems.push({ code: "BAD_LENGTH", message: fault, text: count[1], offset: 0 });
    }
    input.take(input.text.length);
  },
};

function messageEnd(tail: string, stated: number): number {
  const last = tail.lastIndexOf(XML);
  const isPlist = (at: number): boolean => at >= 0 && PLIST.test(tail.slice(at));
  if (isPlist(stated) || (stated >= 0 && tail.startsWith(XML, stated))) return stated;
  // A message may end in XML of its own, in a file that has lost its plist.
  return isPlist(last) || (last >= 0 && stated > tail.length) ? last : tail.length;
}
