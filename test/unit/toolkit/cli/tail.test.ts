import { describe, expect, it } from "vitest";
import { writeDocument } from "../../../../src/index.js";
import { folderWith } from "../../../support/command.js";
import { n } from "../../../support/notation.js";

const events = Array.from({ length: 30 }, (_, index) => `event ${index}`);
const last = { text: "two\nlines\x1b", data: { ms: 12, id: Uint8Array.of(1) } };
const root = n("", ...events, n("request", last));
const log = writeDocument({ root }, { log: { segmentBytes: 100 } });

describe("tioga tail", () => {
  it("shows the last ten entries, or as many as it is told", async () => {
    const { call } = folderWith({ log });
    expect((await call("tail log")).stdout).toMatch(/^event 22\n/);
    expect((await call("tail log -n 99")).stdout).toMatch(/^event 0\n/);
    expect(await call("tail log -n 0")).toMatchObject({ status: 0, stdout: "" });
    expect((await call("tail log -n 2")).stdout).toBe(
      'request\n  two\n  | lines\\x1b {"ms":12,"id":{"$bytes":"AQ=="}}\n',
    );
  });

  it("prints a JSON object on each line", async () => {
    const { stdout } = await folderWith({ log }).call("tail log -n 2 --json");
    expect(
      stdout
        .trimEnd()
        .split("\n")
        .map((line) => JSON.parse(line)),
    ).toEqual([
      { depth: 1, text: "request" },
      { depth: 2, text: last.text, data: { ms: 12, id: { $bytes: "AQ==" } } },
    ]);
  });

  it("takes a log that is not closed, and refuses what is no log", async () => {
    const { call } = folderWith({ open: log.subarray(0, -3), file: writeDocument({ root }) });
    expect(await call("tail open")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/event 2/),
    });
    expect(await call("tail file")).toMatchObject({ status: 1, stdout: "" });
  });
});

it("info counts the keys of data, and convert keeps it", async () => {
  const { call } = folderWith({ log });
  expect((await call("info log")).stdout).toMatch(/^data keys +ms 1, id 1$/m);
  const json = (await call("convert - --to json", log)).stdout;
  expect((await call("convert - --to tioga2", json)).bytes).toEqual(writeDocument({ root }));
});
