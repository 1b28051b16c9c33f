import { decodeUtf8 } from "../../../format/characters/utf8.js";
import { decodeWindows1252 } from "../../../format/characters/windows-1252.js";
import { fromByteString, toByteString } from "../../byte-strings.js";
import { startsField } from "../../split-header.js";
import type { ChunkReader } from "../chunk-reader.js";
import { copyUntil, type Format, type Separator, startsHeader } from "../format.js";
import { readFromLine } from "../leaders.js";
import type { MessageBuilder } from "../message-builder.js";

export const NEWLINE = /[\r\n]/;
// As in `From Wikipedia:`.
const ENDS_LIKE_PROSE = /[:,]$/;
// UUCP added one of these for each hop.
const RELAY_LINES = /^(?:>From [^\r\n]*(?:\r\n?|\n))+/;
const URL = /^\w+:\/\//;
const FINAL_BLANK_LINE = /(?:^|\n)(\r\n|\n)$|(?:^|\r)(\r)$/;

const NEXT_MESSAGE: Separator = {
  mark: /^From /m,
  confirm: async (input, { endsLine }) => endsLine && startsMessage(await input.peekPast(NEWLINE)),
};

/** Each message is led by a `From ` line, and followed by a blank one. */
export const mbox: Format = {
  name: "mbox",
  starts: (text) => readFromLine(text)?.isDated === true || startsMessage(text),
  async read(input, message) {
    await takeFromLine(input, message);
    await copyUntil(input, message, NEXT_MESSAGE);
  },
  excess(body) {
    const match = FINAL_BLANK_LINE.exec(toByteString(body.subarray(-3)));
    return match ? (match[1] ?? match[2]).length : 0;
  },
};

/** Whether `text` starts a message, rather than a sentence that nobody escaped. */
export function startsMessage(text: string): boolean {
  const line = readFromLine(text);
  if (!line) return false;
  const header = text.slice(line.length).replace(RELAY_LINES, "");
  if (ENDS_LIKE_PROSE.test(line.envelope)) return false;
  const isLikely = line.isDated || !line.envelope.includes(" ");
  return (isLikely && startsField(header) && !URL.test(header)) || startsHeader(header);
}

/** Takes the `From ` line that leads a message, if one does. */
export async function takeFromLine(input: ChunkReader, message: MessageBuilder): Promise<void> {
  if (!message.isEmpty) return;
  const text = await input.peekPast(NEWLINE);
  const line = readFromLine(text);
  if (!line || !(line.isDated || startsMessage(text))) return;
  const envelope = fromByteString(line.envelope);
  message.notes.envelope =
    decodeUtf8(envelope) ??
    message.settings.fallback?.decode(envelope).text ??
    decodeWindows1252(envelope);
  input.take(line.length);
  message.resumeAt(input.offset);
}
