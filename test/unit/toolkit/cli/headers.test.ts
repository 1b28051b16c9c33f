import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { writeDocument } from "../../../../src/index.js";
import { scratchFolder, tiogaHere } from "../../../support/command.js";
import { box, stamped } from "../../../support/mail.js";

const FROM = "From ann Tue Apr  5 11:41:00 1983\n";
const FIELDS = [
  "From: ABR at MIT-MC (Roe, Ann)",
  "Date: 5 Apr 1983 1141-PST",
  "Subject: =?utf-8?Q?Caf=C3=A9?=",
];
const MESSAGE = `${FIELDS.join("\n")}\n\nHello\n`;

const headers = async (input, ...flags) => await tiogaHere(["headers", "-", ...flags], { input });
const records = ({ stdout }) =>
  stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
const documentOf = (texts, dialect = "classic") =>
  writeDocument({ root: { text: "", children: texts.map((text) => ({ text })) } }, { dialect });

function saved(bytes) {
  const path = join(scratchFolder(), "mail");
  writeFileSync(path, bytes);
  return path;
}

describe("tioga headers", () => {
  it("prints a table for each message, with its problems", async () => {
    const file = saved(stamped(MESSAGE) + stamped("Date: soon\r\r", "DS "));
    const { status, stdout, stderr } = await tiogaHere(["headers", file]);
    expect([status, stderr]).toEqual([0, ""]);
    expect(stdout.split("\n")).toEqual([
      "Message 1",
      '  From     "Roe, Ann" <ABR@MIT-MC>',
      "  Date     1983-04-05 11:41:00 -08:00",
      "  Subject  Café",
      "",
      "Message 2 (deleted)",
      "  Date       soon",
      "  (problem)  Date: This is not a real date and time (BAD_DATE): soon",
      "",
    ]);
  });

  it("prints the same JSON however the message was kept", async () => {
    const nodeEach = documentOf(["", ...FIELDS, "Hello", "", ...FIELDS]);
    const oneNode = documentOf([FIELDS.join("\n"), "Hello"], "tioga2");
    const withNuls = [`${MESSAGE}\0`, `${MESSAGE}a\0\0b\n\0\0\0`];
    const utf16 = Buffer.from(`\ufeff${MESSAGE.replaceAll("\n", "\r\n")}`, "utf16le");
    const files = [MESSAGE, FROM + MESSAGE, utf16, nodeEach, gzipSync(oneNode), ...withNuls];
    const args = ["headers", ...files.map(saved), "-", "--json"];
    const all = records(await tiogaHere(args, { input: oneNode })).map((each) => ({
      ...each,
      file: "",
    }));
    expect(all[0]).toMatchObject({
      from: [box("ABR@MIT-MC", "Roe, Ann")],
      date: { date: "1983-04-05T19:41:00.000Z", offsetMinutes: -480 },
      subject: "Café",
      problems: [],
    });
    expect(all).toEqual(Array(files.length + 1).fill(all[0]));
  });

  it("finds each header in a document that is not one message", async () => {
    const input = documentOf([
      "Old mail",
      "Note: two of them",
      "",
      ...FIELDS,
      "",
      "Hello",
      ...FIELDS,
    ]);
    expect(records(await headers(input, "--json")).map(({ subject }) => subject)).toEqual([
      "Café",
      "Café",
    ]);
  });

  it("adds how the message was stored with --raw", async () => {
    const [, second] = records(await headers((FROM + MESSAGE).repeat(2), "--raw"));
    expect(second).toMatchObject({
      offset: FROM.length + MESSAGE.length,
      envelope: FROM.slice(5, -1),
    });
    expect(second.fields.map(({ raw }) => raw)).toEqual(FIELDS);
  });

  it("spells out control characters", async () => {
    const input = "Subject: \x1b[2J\x9b =?utf-8?Q?=07=0A=E2=80=AE?=\n\x1b\nTo: \x7f\n\n";
    const table = (await headers(input)).stdout;
    expect(table).toContain("\\x1b[2J\\x9b \\x07\\x0a\\u202e");
    expect(table + (await headers(input, "--raw")).stdout).not.toMatch(/[^ -~\n]/);
  });

  it("takes another charset for raw bytes", async () => {
    const input = Buffer.from("Subject: \xe4\xc1\n\n", "latin1");
    expect(records(await headers(input, "--json", "--encoding", "koi8-r"))[0].subject).toBe("Да");
    expect((await headers(input, "--encoding", "martian")).status).toBe(2);
  });

  it("names the fault of each file that fails, and warns of one with no mail", async () => {
    const files = [Buffer.alloc(100), documentOf([MESSAGE]).subarray(0, -5), MESSAGE].map(saved);
    const absent = join(scratchFolder(), "absent");
    expect(
      await tiogaHere(["headers", ...files, absent, "--max-header-bytes", "70"]),
    ).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(
        /NOT_TEXT[^]*TRUNCATED[^]*LIMIT_EXCEEDED[^]*absent: no such file/,
      ),
    });
    expect(await headers("")).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("no mail header"),
    });
  });
});
