import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { writeDocument } from "../../../../src/index.js";
import { scratchFolder, tiogaHere } from "../../../support/command.js";
import { MAILBOXES, readAll } from "../../../support/mail.js";

const message = (subject) => `From: ABR at MIT-MC\nSubject: ${subject}\n\nBody of ${subject}\n`;

function folderOf(files) {
  const folder = scratchFolder();
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(Buffer.from(join(folder, name), "latin1"), bytes);
  }
  return folder;
}

const document = (...texts) =>
  writeDocument({ root: { text: "", children: texts.map((text) => ({ text })) } });
const mixedFolder = () =>
  folderOf({
    "a.its": `${MAILBOXES.its([message(1), message(2)])}\0\0\0`,
    "b\xe9.gz": gzipSync(MAILBOXES.tenex([message(3)])),
    "c.tioga": document("From: ann", "Subject: 4", "Body of 4"),
    "d.txt": `${message(5)}\0\0\0`,
    "maildir/cur/1:2,S": message(6),
    "maildir/new/2": message(7),
    "maildir/tmp/3": message("unfinished"),
    "notes.txt": "Note: this is no mail\n",
    "picture.png": Buffer.from("\x89PNG\r\n\x1a\n\0\0\0\r", "latin1"),
  });
const SUBJECTS = [..."1234567"];

describe("tioga headers on a folder", () => {
  it("reads each kind of file, and names the file of each message", async () => {
    const folder = mixedFolder();
    const { status, stdout } = await tiogaHere(["headers", folder, "--json"]);
    const records = stdout
      .trimEnd()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect([status, records.map(({ subject }) => subject)]).toEqual([0, SUBJECTS]);
    expect(records[0].file).toBe(join(folder, "a.its"));
  });

  it("takes each file of a maildir for one message", async () => {
    const folder = folderOf({ "cur/1": message(1) + MAILBOXES.mbox([message(2)]), "new/2": "" });
    expect((await tiogaHere(["headers", folder])).stdout.match(/^Message/gm)).toHaveLength(1);
  });

  it("goes on after a file that fails", async () => {
    const folder = folderOf({ b: message(1) });
    const { status, stdout } = await tiogaHere(["headers", join(folder, "a"), join(folder, "b")]);
    expect([status, stdout.split("\n")[0]]).toEqual([1, `Message 1 in ${join(folder, "b")}`]);
  });
});

describe("tioga mbox", () => {
  it("makes one mbox of a folder, and names what it passed over", async () => {
    const output = join(scratchFolder(), "all.mbox");
    const { status, stderr } = await tiogaHere(["mbox", mixedFolder(), "-o", output]);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/notes.txt.*\n.*png.*\n$/)]);
    const messages = await readAll(readFileSync(output));
    expect(
      messages.map(({ headers, body }) => [headers.subject, String(Buffer.from(body))]),
    ).toEqual(SUBJECTS.map((subject) => [subject, `Body of ${subject}\n`]));
  });

  it("keeps the flags and the date in a maildir's names", async () => {
    const folder = folderOf({ "cur/418390860.M1.host:2,FRST": message(1), "new/2": message(2) });
    expect(
      (await tiogaHere(["mbox", folder])).stdout.match(/^(?:From |(?:X-)?Status).*/gm),
    ).toEqual([
      "From ABR@MIT-MC Tue Apr  5 11:41:00 1983",
      "Status: RO",
      "X-Status: AFD",
      "From ABR@MIT-MC Thu Jan  1 00:00:00 1970",
    ]);
  });

  it("warns of a file that ends too soon", async () => {
    const input = MAILBOXES.tenex([message(1), message(2)]).slice(0, -5);
    expect((await tiogaHere(["mbox", "-"], { input })).stderr).toMatch(/last message may be cut/);
  });

  it("works in a pipe, and takes the format's name", async () => {
    const input = MAILBOXES.its([message(1), message(2)]);
    const count = async (...flags) =>
      (await tiogaHere(["mbox", "-", ...flags], { input })).stdout.match(/^From /gm);
    expect([(await count()).length, (await count("--format", "message")).length]).toEqual([2, 1]);
  });

  it("leaves the output alone after a cut file or a header over the limit", async () => {
    const input = folderOf({
      a: message(1),
      b: gzipSync(message(2)).subarray(0, -9),
      c: document(message(2)).subarray(0, -5),
      d: `Subject: ${"x".repeat(200)}\n\n`,
      e: message(3),
    });
    const output = folderOf({ out: "before" });
    const result = await tiogaHere([
      "mbox",
      input,
      "-o",
      join(output, "out"),
      "--max-header-bytes",
      "99",
    ]);
    expect(result).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/b: .*\n.*c: .*\n.*d: .*\n.*not written/),
    });
    expect([readdirSync(output), readFileSync(join(output, "out"), "utf8")]).toEqual([
      ["out"],
      "before",
    ]);
  });

  it("fails when there is no mail, and refuses to replace an input", async () => {
    const folder = folderOf({ inbox: message(1) });
    expect((await tiogaHere(["mbox", scratchFolder(), "-o", join(folder, "inbox")])).status).toBe(
      1,
    );
    expect((await tiogaHere(["mbox", folder, "-o", join(folder, "inbox")])).status).toBe(2);
    expect(readFileSync(join(folder, "inbox"), "utf8")).toBe(message(1));
  });
});
