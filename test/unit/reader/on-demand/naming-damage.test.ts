import { describe, expect, it } from "vitest";
import { openDocument, readDocument } from "../../../../src/index.js";
import { collect, fileOf, n } from "../../../support/notation.js";
import { corpusFiles, describeWith } from "../../../support/real-files.js";
import { reasonOf } from "../../../support/streaming.js";
import { crToLf } from "../../../support/damage.js";

const codeOf = (read) =>
  read().then(
    () => "none",
    ({ code }) => code,
  );
const streamed = (bytes) => codeOf(async () => collect((await openDocument(bytes)).nodes()));
const whole = (bytes) => codeOf(async () => readDocument(bytes));

describe("a file whose CRs became LFs", () => {
  // The op for a parent in the twelfth format is a CR, and as an LF it is the op for another.
  const formatted = Array.from({ length: 28 }, (_, at) => ({
    ...n("x", "y"),
    format: `f${at % 14}`,
  }));

  it.each([
    ["decodes with a wrong format", "classic", n("", ...formatted), "LINE_ENDS_CONVERTED"],
    ["has a wrong length", "classic", n("", "thirteen long", "next"), "LINE_ENDS_CONVERTED"],
    ["has a wrong version", "tioga2", n("", "text"), "LINE_ENDS_CONVERTED"],
    ["has lost nothing", "classic", n("", "a", "b"), "none"],
  ])("streams as it reads whole when it %s", async (_, dialect, root, code) => {
    const bytes = crToLf(fileOf(root, dialect));
    expect([await streamed(bytes), await whole(bytes)]).toEqual([code, code]);
  });

  it("is named so when it is too long to hold", async () => {
    const bytes = fileOf(n("", "thirteen long", ...Array(17).fill(".".repeat(2 ** 20))), "classic");
    for (let at = 0; (at = bytes.indexOf(0x0d, at)) >= 0;) bytes[at] = 0x0a;
    expect(await streamed(bytes)).toBe("LINE_ENDS_CONVERTED");
  });

  it("is refused as a whole tree by nodeAt", async () => {
    const file = await openDocument(crToLf(fileOf(n("", ...formatted), "classic")));
    expect(await codeOf(() => file.nodeAt(""))).toBe("LINE_ENDS_CONVERTED");
  });
});

describeWith("TIOGA_CORPUS", "real files whose CRs became LFs", (folder) => {
  it("stream as they read whole", async () => {
    for (const { name, bytes } of corpusFiles(folder)) {
      const damaged = crToLf(bytes);
      expect(await streamed(damaged), name).toBe(await whole(damaged));
    }
  });
});

describe("a long file with no trailer", () => {
  it.each([
    ["its text", 2.3e9, 0x61, "TRUNCATED"],
    ["its ops", 2.3e9, 1, "TRUNCATED"],
    ["its ops", 3e8, 1, "TRUNCATED"],
    ["what may be one text", 3e8, 0x61, "LIMIT_EXCEEDED"],
  ])("that ends in %s at %d bytes says that it is cut", async (_, size, byte, code) => {
    const source = { size, read: async (_offset, length) => new Uint8Array(length).fill(byte) };
    const message = expect.stringContaining("cut short");
    expect(await reasonOf(openDocument(source, { plainText: code !== "TRUNCATED" }))).toMatchObject(
      { code, message },
    );
  });
});
