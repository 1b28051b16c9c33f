// Appends until it is killed, and prints how many nodes each flush has covered.
import fs from "node:fs";
import { appendDocument } from "tioga-io/node";

const { path, life, fsync, longestWrite } = JSON.parse(process.argv[2]);

// The system finishes a write though its process is killed, so only short ones let a kill tear.
const { writeSync } = fs;
fs.writeSync = (fd, bytes, offset, length, position) =>
  length === undefined
    ? writeSync(fd, bytes)
    : writeSync(fd, bytes, offset, Math.min(length, longestWrite), position);

const log = { segmentBytes: 2000, flushMs: 2 };
const writer = await appendDocument(path, { root: { text: "root" }, fsync, log });
fs.writeSync(1, "open\n");
for (let count = 1; ; count++) {
  writer.addNode({ text: `${life}.${count}`.padEnd((count * 379) % 900) });
  await writer.ready;
  if (count % 7 > 0) continue;
  await writer.flush();
  fs.writeSync(1, `${count}\n`);
}
