// FileWriter against fs.createWriteStream, and how far a producer and a slow sink overlap.
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { finished } from "node:stream/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { FileWriter } from "tioga-io";
import { fileSink } from "tioga-io/node";
import { median, medians, report } from "../measure.js";
import { figure, times } from "../table.js";

const WRITES = 500_000;
const WRITES_PER_AWAIT = 1000;
const LINE = `${"x".repeat(79)}\n`;
const MEGABYTES = (WRITES * LINE.length) / 1e6;

const folder = fs.mkdtempSync(join(tmpdir(), "tioga-bench-"));
process.on("exit", () => fs.rmSync(folder, { recursive: true }));

/** Like `medians`, but each run makes a new file, and removing it is not timed. */
async function mediansOnDisk(jobs, rounds = 9) {
  const path = join(folder, "out");
  const samples = Object.keys(jobs).map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, write] of Object.values(jobs).entries()) {
      const start = performance.now();
      await write(path);
      samples[index].push(performance.now() - start);
      if (fs.statSync(path).size < WRITES * LINE.length) throw Error("The file is short");
      fs.rmSync(path);
    }
  }
  return Object.fromEntries(Object.keys(jobs).map((name, index) => [name, median(samples[index])]));
}

function withFileWriter(piece, fsync, writesPerAwait = WRITES_PER_AWAIT) {
  return async (path) => {
    const writer = new FileWriter(await fileSink(path, { fsync }));
    for (let i = 1; i <= WRITES; i++) {
      writer.data.write(piece);
      if (i % writesPerAwait === 0) await writer.ready;
    }
    await writer.close();
  };
}

function withStream(piece, fsync, highWaterMark) {
  return async (path) => {
    const stream = fs.createWriteStream(path, { flush: fsync, highWaterMark });
    for (let i = 0; i < WRITES; i++) if (!stream.write(piece)) await once(stream, "drain");
    await finished(stream.end());
  };
}

for (const [kind, piece] of Object.entries({ bytes: Buffer.from(LINE), strings: LINE })) {
  for (const fsync of [false, true]) {
    const ms = await mediansOnDisk({
      writer: withFileWriter(piece, fsync),
      stream: withStream(piece, fsync),
      awaitingWriter: withFileWriter(piece, fsync, 1),
      roomyStream: withStream(piece, fsync, 1 << 20),
    });
    const job = `80-byte ${kind}, ${fsync ? "fsync" : "no fsync"}`;
    const speed = ms.stream / ms.writer;
    const rate = `${((1000 * MEGABYTES) / ms.writer).toFixed(0)} MB/s`;
    report(`${job} (${rate}), against createWriteStream`, speed, "×", { atLeast: 4 });
    report("  awaiting every write", ms.stream / ms.awaitingWriter, "×");
    report("  against a stream with 1 MiB", ms.roomyStream / ms.writer, "×");
    if (kind !== "bytes" || fsync) continue;
    figure("file-writer", times(speed));
    figure("file-writer-roomy", times(ms.roomyStream / ms.writer));
  }
}

const BLOCKS = 100;
const BLOCK_MS = 5;
const block = new Uint8Array(256 * 1024);

/** Keeps the thread busy, as real work would. A producer that slept would overlap with anything. */
function produceBlock() {
  const end = performance.now() + BLOCK_MS;
  while (performance.now() < end);
  return block;
}
const slowSink = { write: () => sleep(BLOCK_MS), close() {} };

const ms = await medians(
  {
    producer() {
      for (let i = 0; i < BLOCKS; i++) produceBlock();
    },
    async sink() {
      for (let i = 0; i < BLOCKS; i++) await slowSink.write(block);
    },
    async both() {
      const writer = new FileWriter(slowSink);
      for (let i = 0; i < BLOCKS; i++) {
        writer.data.write(produceBlock());
        await writer.ready;
      }
      await writer.close({ textOnly: true });
    },
  },
  { iterations: 1, rounds: 3 },
);
const alone = (ms.producer + ms.sink) / 2;
report("A producer and a sink that each take T, together", ms.both / alone, "T", { atMost: 1.2 });
figure("overlap", (ms.both / alone).toFixed(2));
