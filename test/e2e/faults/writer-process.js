// A user's program: writes half a document, waits for a line on standard input, and acts on it.
import { once } from "node:events";
import { DocumentWriter } from "tioga-io";
import { fileSink } from "tioga-io/node";

const { path, name, uid, gid, onInterrupt, ...sinkOptions } = JSON.parse(process.argv[2]);

if (uid !== undefined) {
  // Only now, since that user may be unable to read this project.
  process.setgid(gid);
  process.setuid(uid);
}
if (onInterrupt === "log") process.on("SIGINT", () => console.log("interrupted"));
if (onInterrupt === "exit") process.on("SIGINT", () => process.exit(130));

async function addHalf(writer) {
  for (let i = 0; i < 30; i++) {
    writer.addNode({ text: name.padEnd(10_000, ".") });
    await writer.ready;
  }
}

let order;
try {
  console.log("opening");
  const writer = new DocumentWriter(await fileSink(path, sinkOptions), { root: { text: name } });
  await addHalf(writer);
  console.log("halfway");
  order = String(await once(process.stdin, "data"));
  if (order === "finish") await addHalf(writer);
  if (["finish", "close"].includes(order)) await writer.close();
} catch (error) {
  // Still alive, so that it is not the exit that cleans up.
  console.log(`failed ${error.code} ${error.message}`);
  await once(process.stdin, "data");
}
if (order === "spin") {
  console.log("spinning");
  for (;;);
}
if (order === "exit") process.exit(3);
if (order === "throw") throw new Error("A bug in the program");
