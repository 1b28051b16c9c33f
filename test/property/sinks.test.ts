import { readFileSync } from "node:fs";
import { join as joinPath } from "node:path";
import { Writable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import fc from "fast-check";
import { expect, it } from "vitest";
import { FileWriter, openDocument, ropeSink, streamSink } from "../../src/index.js";
import { fileSink } from "../../src/node/index.js";
import { scratchFolder } from "../support/command.js";
import { collect, DIALECTS, expectSameBytes, join, utf8 } from "../support/notation.js";

const plans = fc.record({
  dialect: fc.constantFrom(...DIALECTS),
  blockSize: fc.oneof(fc.integer({ min: 1, max: 64 }), fc.integer({ min: 1, max: 70_000 })),
  queueBlocks: fc.integer({ min: 1, max: 5 }),
  writes: fc.array(
    fc.record({
      channel: fc.constantFrom("data", "data", "control", "comments"),
      content: fc.oneof(fc.nat(255), fc.string({ unit: "binary" }), fc.uint8Array({ size: "+1" })),
      wait: fc.boolean(),
    }),
    { maxLength: 30, size: "max" },
  ),
});

const writesOf = ({ dialect, writes }) =>
  writes.filter(({ channel }) => channel !== "comments" || dialect === "classic");

async function carryOut(plan, sink) {
  const writer = new FileWriter(sink, plan);
  for (const { channel, content, wait } of writesOf(plan)) {
    if (typeof content === "number") writer[channel].writeByte(content);
    else writer[channel].write(content);
    if (wait) await writer.ready;
  }
  return writer.close();
}

function writtenTo(name, plan) {
  const bytesOf = (content) =>
    typeof content === "string" ? utf8(content) : Uint8Array.from([content].flatMap(spread));
  const spread = (content) => (typeof content === "number" ? [content] : [...content]);
  const own = writesOf(plan).filter(({ channel }) => channel === name);
  const bytes = join(...own.map(({ content }) => bytesOf(content)));
  const isPadded = plan.dialect === "classic" && name !== "control" && bytes.length % 2 === 1;
  return isPadded ? join(bytes, Uint8Array.of(0)) : bytes;
}

it("any writes give the same bytes on every sink, slow ones included", async () => {
  const path = joinPath(scratchFolder(), "file");
  await fc.assert(
    fc.asyncProperty(plans, async (plan) => {
      const rope = ropeSink();
      const [nodeChunks, webChunks, copies] = [[], [], []];
      const slowNodeStream = new Writable({
        write(chunk, encoding, done) {
          nodeChunks.push(chunk);
          setImmediate(done);
        },
      });
      const slowWebStream = new WritableStream({
        write: (chunk) => nextTurn(webChunks.push(chunk)),
      });
      const lateCopier = {
        releasesBlocks: true,
        write: async (block) => void copies.push((await nextTurn(block)).slice()),
        close() {},
      };
      const sinks = [
        rope,
        streamSink(slowNodeStream),
        streamSink(slowWebStream),
        lateCopier,
        await fileSink(path, { fsync: false }),
      ];
      // Side by side, they also share the pool.
      const results = await Promise.all(sinks.map((sink) => carryOut(plan, sink)));

      const bytes = rope.rope.toBytes();
      for (const chunks of [nodeChunks, webChunks, copies, [readFileSync(path)]]) {
        expectSameBytes(join(...chunks), bytes);
      }
      for (const { fileLength } of results) expect(fileLength).toBe(bytes.length);
      const file = await openDocument(bytes);
      for (const part of ["data", "comments", "control"]) {
        expectSameBytes(join(...(await collect(file.bytes(part)))), writtenTo(part, plan));
      }
    }),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 4) },
  );
});

it("a sink's failure at any point reaches the caller, and aborts the sink once", async () => {
  await fc.assert(
    fc.asyncProperty(plans, fc.nat(20), fc.boolean(), async (plan, callsLeft, isSlow) => {
      const failure = new Error("failed");
      const reasons = [];
      const fail = () => {
        if (isSlow) return nextTurn().then(() => Promise.reject(failure));
        throw failure;
      };
      const sink = {
        write: () => (callsLeft-- > 0 ? undefined : fail()),
        close: fail,
        abort: (reason) => void reasons.push(reason),
      };
      await expect(carryOut(plan, sink)).rejects.toBe(failure);
      expect(reasons).toEqual([failure]);
    }),
  );
});
