/* eslint-disable no-control-regex */

import type { ChunkReader } from "../chunk-reader.js";
import { copyUntil, type Format, type Separator } from "../format.js";
import { takeFromLine } from "./mbox.js";

const DELIMITER = /^\x01{4}(?:\r\n?|\n|\0|$)/;

const NEXT_DELIMITER: Separator = {
  mark: /\x01{4}/,
  confirm: async (input, { endsLine }) => endsLine && DELIMITER.test(await input.peek()),
};

/** Each message stands between two lines of four 01 bytes, and may start with a `From ` line. */
export const mmdf: Format = {
  name: "mmdf",
  starts: (text) => DELIMITER.test(text),
  closer: /^\x01{4}/m,
  skipGap: takeDelimiter,
  async read(input, message) {
    await takeFromLine(input, message);
    if (await copyUntil(input, message, NEXT_DELIMITER)) await takeDelimiter(input);
  },
};

async function takeDelimiter(input: ChunkReader): Promise<void> {
  input.take(DELIMITER.exec(await input.peek())?.[0].length ?? 0);
}
