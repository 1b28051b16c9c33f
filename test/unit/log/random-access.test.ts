import { expect, it } from "vitest";
import { openDocument, writeDocument } from "../../../src/index.js";
import { readLogState } from "../../../src/log/on-demand/log-source.js";
import { headsOf, logOf } from "../../support/logs.js";
import { collect, join, n } from "../../support/notation.js";

const COUNT = 4000;
const texts = Array.from({ length: COUNT }, (_, index) => `${index}`.padEnd(500));
const log = logOf(n("", ...texts));

function watched(bytes) {
  const source = { size: bytes.length, reads: 0, bytesRead: 0 };
  source.read = async (offset, length) => {
    source.reads++;
    source.bytesRead += length;
    return bytes.subarray(offset, offset + length);
  };
  return source;
}

it.each([0, 1, 2046, 2047, 3000, COUNT - 1])(
  "reaches node %d, and its bytes, in a few reads",
  async (index) => {
    const source = watched(log);
    const file = await openDocument(source);
    expect(await file.nodeAt([index])).toEqual({ text: texts[index] });
    const from = 1 + index * 501;
    const bytes = join(...(await collect(file.bytes("data", { from, to: from + 500 }))));
    expect(Buffer.from(bytes).toString()).toBe(texts[index]);
    expect(source.reads).toBeLessThan(40);
    expect(source.bytesRead).toBeLessThan(log.length / 10);
  },
);

it.each([
  ["a log", { log: true }],
  ["a tioga2 file", {}],
])("counts children and starts a range in %s without reading it all", async (_, options) => {
  const group = (index) => n(`${index}`, ...Array(index % 4).fill("x".padEnd(100)));
  const root = { text: "", children: Array.from({ length: 60_000 }, (_, index) => group(index)) };
  const bytes = writeDocument({ root }, options);
  const source = watched(bytes);
  const file = await openDocument(source);
  expect([await file.childCount(), await file.childCount([30_003])]).toEqual([60_000, 3]);
  const rest = await collect(file.nodes({ start: "59998/1" }));
  expect(rest.map(({ depth }) => depth)).toEqual([2, 1, 2, 2, 2]);
  expect(source.bytesRead).toBeLessThan(bytes.length / 10);
  for (let index = 0; index < 60_000; index += 997) {
    expect(await file.childCount([index])).toBe(index % 4);
  }
});

it("reads only the tail and a few headers to resume", async () => {
  const source = watched(log.subarray(0, -300));
  expect((await readLogState(source)).children).toBe(COUNT - 1);
  expect(source.bytesRead).toBeLessThan(150_000);
});

it("verifies just the segments that it reads", async () => {
  const { bodyAt } = headsOf(log)[1001];
  const file = await openDocument(log.with(bodyAt + 1, 0));
  expect(await file.nodeAt([1001])).toEqual({ text: texts[1001] });
  const fault = { code: "BAD_CHECKSUM", offset: bodyAt };
  await expect(file.nodeAt([1000])).rejects.toMatchObject(fault);
  await expect(collect(file.nodes())).rejects.toMatchObject(fault);
});
