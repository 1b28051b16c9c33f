import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeEach, expect, it, onTestFinished } from "vitest";
import { fileSink, fileSource } from "../../../src/node/index.js";
import { scratchFolder } from "../../support/command.js";

let folder, path;
beforeEach(() => {
  folder = scratchFolder();
  path = join(folder, "in");
  fs.writeFileSync(path, "0123456789");
});

const bytes = (text) => new TextEncoder().encode(text);

async function opened(file, options?) {
  const source = await fileSource(file, options);
  onTestFinished(() => source.close());
  return source;
}

it("reads ranges side by side", async () => {
  const source = await opened(pathToFileURL(path));
  expect(source.size).toBe(10);
  const parts = await Promise.all([source.read(7, 3), source.read(0, 2), source.read(10, 0)]);
  expect(parts).toEqual(["789", "01", ""].map(bytes));
});

it("counts from start", async () => {
  const source = await opened(path, { start: 4 });
  expect([source.size, await source.read(1, 2)]).toEqual([6, bytes("56")]);
  await expect(fileSource(path, { start: 11 })).rejects.toMatchObject({ code: "BAD_ARGUMENT" });
});

it.each([2 ** 31, 2 ** 32])("reads across offset %i of a sparse file", async (offset) => {
  const fd = fs.openSync(path, "w");
  fs.writeSync(fd, "far away", offset - 2);
  fs.closeSync(fd);
  const source = await opened(path);
  expect(source.size).toBe(offset + 6);
  expect(await source.read(offset - 2, 3)).toEqual(bytes("far"));
  expect(await source.read(offset + 2, 4)).toEqual(bytes("away"));
});

it("goes on reading a file that a sink has replaced", async () => {
  const source = await opened(path);
  await (await fileSink(path)).close();
  expect([await source.read(8, 2), fs.statSync(path).size]).toEqual([bytes("89"), 0]);
});

it("says so when the file shrinks", async () => {
  const source = await opened(path);
  fs.truncateSync(path, 5);
  await expect(source.read(2, 6)).rejects.toMatchObject({ code: "TRUNCATED", offset: 5 });
});

it("refuses a range outside the file, and use after close", async () => {
  const source = await opened(path);
  for (const range of [
    [8, 3],
    [-1, 1],
    [0, 0.5],
  ]) {
    await expect(source.read(...range)).rejects.toMatchObject({ code: "BAD_ARGUMENT" });
  }
  await source.close();
  await expect(source.read(0, 1)).rejects.toMatchObject({ code: "CLOSED" });
});

it("refuses what is not a file, without waiting on a FIFO", async () => {
  const fifo = join(folder, "fifo");
  await expect(fileSource(fifo)).rejects.toMatchObject({ code: "ENOENT", path: fifo });
  await expect(fileSource(folder)).rejects.toMatchObject({ code: "EISDIR", path: folder });
  execFileSync("mkfifo", [fifo]);
  await expect(fileSource(fifo)).rejects.toMatchObject({ code: "BAD_ARGUMENT" });
});
