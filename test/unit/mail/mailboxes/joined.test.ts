import { describe, expect, it } from "vitest";
import { FROM_LINE, inChunks, led, MAILBOXES, readAll } from "../../../support/mail.js";

const message = (subject) =>
  `From: ann\nDate: 5 Apr 83 1141-PST\nSubject: ${subject}\n\nOn ${subject}\n`;
const PLIST = '<?xml version="1.0"?>\n<plist version="1.0"><dict></dict></plist>\n';
const emlx = (text, count = text.length) => `${count}\n${text}${PLIST}`;
const FILES = { ...MAILBOXES, emlx: (messages) => messages.map((text) => emlx(text)).join("") };
const BETWEEN = [
  "",
  "\n",
  "\0".repeat(700),
  "\x1a",
  "\x03\x03",
  "\xef\xbb\xbf",
  "\f\n",
  "\0\0\xef\xbb\xbf\r\n",
];

async function read(file) {
  const messages = await readAll(inChunks(Buffer.from(file, "latin1"), [97]));
  return {
    found: messages.map(({ headers, body }) => `${headers.subject}: ${Buffer.from(body)}`.trim()),
    codes: messages.flatMap(({ headers }) => headers.problems.map(({ code }) => code)),
  };
}
const clean = (subjects) => ({
  found: [...subjects].map((each) => `${each}: On ${each}`),
  codes: [],
});
const fileOf = (format, subjects, write = message) => FILES[format]([...subjects].map(write));

describe("files that were joined", () => {
  const pairs = Object.keys(FILES).flatMap((a) => Object.keys(FILES).map((b) => [a, b]));

  it.each(Object.keys(FILES))("are all read if they are %s files", async (format) => {
    for (const gap of BETWEEN) {
      const result = await read(fileOf(format, "12") + gap + fileOf(format, "34"));
      expect(result, JSON.stringify(gap)).toEqual(clean("1234"));
    }
  });

  // An ITS message is a Babyl message that has not been read yet.
  const differing = pairs.filter(([a, b]) => a !== b && [a, b].sort().join() !== "babyl,its");
  it.each(differing)("get MORE_MESSAGES and lose no text if they are %s and %s", async (a, b) => {
    for (const gap of BETWEEN) {
      for (const last of ["", fileOf(a, "5")]) {
        const { found, codes } = await read(fileOf(a, "12") + gap + fileOf(b, "34") + last);
        expect(codes, JSON.stringify([gap, last])).toContain("MORE_MESSAGES");
        expect(found.join()).toMatch(/On 1[^]*On 2[^]*On 3[^]*On 4/);
      }
    }
  });

  it.each(pairs.filter(([a, b]) => a !== b && !/^(its|babyl),(its|babyl)$/.test(`${a},${b}`)))(
    "keep the format %s after a message that quotes a %s file",
    async (a, b) => {
      const file = FILES[a]([
        message(1),
        `${message(2)}\n${fileOf(b, "xy")}\n`,
        message(3),
        message(4),
      ]);
      const messages = await readAll(file);
      expect(messages.map(({ format, headers }) => `${format} ${headers.subject}`)).toEqual(
        [..."1234"].map((subject) => `${a} ${subject}`),
      );
    },
  );

  it.each([
    ["an mbox with no last newline", fileOf("mbox", "12").trimEnd() + fileOf("mbox", "34")],
    ["a message and an mbox", `${message(1)}\xef\xbb\xbf${fileOf("mbox", "234")}`],
    ["a blank line after each From line", fileOf("mbox", "1234").replaceAll(FROM_LINE, "$&\n")],
    [
      "two with CRLF",
      fileOf("mbox", "1234").replaceAll(FROM_LINE, `${FROM_LINE.trim()}\r\n \r\n\r\n`),
    ],
    [
      ".emlx files with no plist",
      [..."1234"].map((n) => emlx(message(n)).replace(PLIST, "")).join(""),
    ],
  ])("splits %s", async (_, file) => {
    expect(await read(file)).toEqual(clean("1234"));
  });

  it("finds the next .emlx file after a count that is too large", async () => {
    const { found, codes } = await read(
      emlx(message(1), 9999) + emlx(message(2), 70) + emlx(message(3)),
    );
    expect([found, codes]).toEqual([clean("123").found, ["BAD_LENGTH", "BAD_LENGTH"]]);
  });

  it.each([
    ["an ITS file", `\n${fileOf("its", "23")}`],
    ["a From line", `\nIt began "${FROM_LINE}${message(2)}`],
    ["a From line, after a stuffed space", ` ${FROM_LINE}${message(2)}`],
  ])("leaves %s that an mbox quotes in its body", async (_, quoted) => {
    expect((await read(MAILBOXES.mbox([message(1) + quoted]))).found).toHaveLength(1);
  });

  it("reports a message that was added to an mbox with no From line", async () => {
    expect((await read(fileOf("mbox", "12") + message(3))).codes).toEqual(["MORE_MESSAGES"]);
  });
});

describe("a doubtful From line", () => {
  it("is reported where the mailer wrote no headers", async () => {
    const { found, codes } = await read(MAILBOXES.mbox(["Lunch?\n", "Yes.\n", message(3)]));
    expect([found.length, codes]).toEqual([2, ["NO_BLANK_LINE", "MORE_MESSAGES"]]);
  });

  it.each(["Yes.\n", "\nYes.\n", ""])("is reported before %j among headers", async (note) => {
    const { found, codes } = await read(MAILBOXES.mbox([message(1), note, message(3)]));
    expect([found.length, codes]).toEqual([2, ["MORE_MESSAGES"]]);
  });

  it("is a sentence, even before fields", async () => {
    const text = "From the desk of Bo\nDate: Friday\nTo: all\n\nLunch is off.";
    const { found } = await read(MAILBOXES.mbox([`Subject: 1\n\n${text}\n`, message(2)]));
    expect(found).toEqual([`1: ${text}`, "2: On 2"]);
  });
});

describe("Babyl", () => {
  const [header, body] = message(1).split(/(?<=\n\n)/);
  const parts = ["\x1f", "\f\n", "1,,\n", header, "*** EOOH ***\n", header];

  it("may lack any of its optional parts", async () => {
    for (let present = 0; present < 2 ** parts.length; present++) {
      const has = (index) => (present >> index) & 1;
      // Some header must be there, and only the marker can part two.
      if (has(3) === has(5) && !(has(3) && has(4))) continue;
      const first = parts.filter((_, index) => has(index)).join("") + body;
      const file = `BABYL OPTIONS:\nVersion: 5\nNote: x\n${first}\x1f\f\n0,,\n*** EOOH ***\n${message(2)}`;
      expect(await read(file), JSON.stringify(file)).toEqual(clean("12"));
    }
  });

  it.each([
    [`1,,\n${header}*** EOOH ***\n`, "Note: this is the body\n\nx"],
    [`0,,\n${header}`, "x\n*** EOOH ***\nFrom: y\n\nz"],
  ])("keeps the body after %j", async (start, text) => {
    expect((await read(`BABYL OPTIONS:\n\x1f\f\n${start}${text}\n\x1f`)).found).toEqual([
      `1: ${text}`,
    ]);
  });
});

describe("a TENEX length that is too great", () => {
  it.each(["", "\0".repeat(3000), "\n\n"])("is reported at the end of a file", async (padding) => {
    for (const length of [80, 900, 3_000_000]) {
      const result = await read(led(message(1)) + led(message(2), length) + padding);
      expect(result).toEqual({ ...clean("12"), codes: ["BAD_LENGTH"] });
    }
  });

  it("hides no message by ending in the padding", async () => {
    const result = await read(led(message(1), 900) + led(message(2)) + "\0".repeat(3000));
    expect(result).toEqual({ ...clean("12"), codes: ["BAD_LENGTH"] });
  });
});
