import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { printableLine } from "../../../src/toolkit/cli/terminal.js";
import { nameFromBytes, systemPath } from "../../../src/node/paths.js";
import { fileSink, fileSource } from "../../../src/node/index.js";

test("any bytes come back from their name", () => {
  const piece = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.string({ unit: "binary", maxLength: 3 }).map((text) => Buffer.from(text)),
  );
  fc.assert(
    fc.property(fc.array(piece).map(Buffer.concat), (bytes) => {
      expect(Buffer.from(systemPath(nameFromBytes(bytes)))).toEqual(bytes);
    }),
  );
});

test("only the stray bytes are escaped, and messages spell them out", () => {
  const name = nameFromBytes(Buffer.concat([Buffer.from("é💀 caf"), Buffer.of(0xe9)]));
  expect(name).toBe("é💀 caf\udce9");
  expect(printableLine(name)).toBe("é💀 caf\\xe9");
  expect(systemPath("é💀")).toBe("é💀");
});

test.runIf(process.platform === "linux")("sinks and sources reach such files", async () => {
  const top = mkdtempSync(join(tmpdir(), "tioga-"));
  onTestFinished(() => rmSync(top, { recursive: true }));
  const folder = join(top, "d\udcff");
  mkdirSync(systemPath(folder));
  const path = join(folder, "caf\udce9");
  await expect(fileSource(path)).rejects.toMatchObject({ code: "ENOENT", path });

  const sink = await fileSink(path);
  await sink.write(Uint8Array.of(1, 2));
  await sink.close();
  expect(readdirSync(systemPath(folder), "buffer")).toEqual([Buffer.from("caf\xe9", "latin1")]);
  const source = await fileSource(path);
  expect(await source.read(0, 2)).toEqual(Uint8Array.of(1, 2));
  await source.close();
});
