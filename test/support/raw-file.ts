import { FileWriter, ropeSink } from "../../src/index.js";
import { hex } from "./notation.js";

/** A file with a sound container around the given ops, and no checksums. */
export async function rawFile(dialect, { data = "", comments, ops }) {
  const sink = ropeSink();
  const writer = new FileWriter(sink, { dialect, checksums: false });
  writer.data.write(data);
  if (comments !== undefined) writer.comments.write(comments);
  writer.control.write(hex(ops));
  await writer.close();
  return sink.rope.toBytes();
}
