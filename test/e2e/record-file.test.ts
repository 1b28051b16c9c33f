import { expect, it } from "vitest";
import { RecordFile, writeRecords } from "../../examples/record-file.js";
import { ropeSink } from "../../src/index.js";
import { expectSameBytes, fileOf, n } from "../support/notation.js";

const recordAt = (index) => new Uint8Array((index * 7919) % 3000).fill(index);

it("fetches any record by reading a few pages", async () => {
  const sink = ropeSink();
  await writeRecords(
    sink,
    Array.from({ length: 2000 }, (_, index) => recordAt(index)),
  );
  const bytes = sink.rope.toBytes();
  for (const index of [0, 1, 43, 44, 1234, 1999]) {
    let bytesRead = 0;
    const read = async (at, length) => ((bytesRead += length), bytes.subarray(at, at + length));
    const records = await RecordFile.open({ size: bytes.length, read });
    expectSameBytes(await records.get(index), recordAt(index));
    expect(bytesRead).toBeLessThan(150_000);
    expect(records.count).toBe(2000);
    await expect(records.get(2000)).rejects.toMatchObject({ code: "BAD_ARGUMENT" });
  }
});

it("refuses another kind of file", async () => {
  await expect(RecordFile.open(fileOf(n("text"), "tioga2"))).rejects.toThrow(
    "not a file of records",
  );
});
