import { sumPages } from "../format/bytes/checksums.js";
import type { FileProps } from "../format/file-props.js";
import type { Landmarks, SymbolTable } from "../format/symbol-table.js";
import { appendFraming } from "./framing.js";
import type { ChannelBuffers, NodeEncoder } from "./node-encoder.js";

/**
 * Ends the file that is wholly in the encoder's buffers, and resets the encoder. Returns the file
 * in memory of its own, after `roomInFront` zeros.
 */
export function finishFile(
  encoder: NodeEncoder,
  props: FileProps | undefined,
  roomInFront = 0,
): Uint8Array<ArrayBuffer> {
  const { dialect, buffers } = encoder;
  const { data, comments, control } = buffers;
  const landmarks = encoder.finish();
  const contents = {
    data: data.length,
    comments: comments.length,
    control: control.length,
    props,
    symbols: dialect === "tioga2" ? symbolsOf(buffers, landmarks) : undefined,
  };
  const { fileLength } = appendFraming(dialect, contents, buffers);

  const file = new Uint8Array(roomInFront + fileLength);
  const commentsAt = data.copyTo(file, roomInFront);
  const controlAt = comments.copyTo(file, commentsAt);
  control.copyTo(file, controlAt);
  encoder.reset();
  return file;
}

function symbolsOf({ data, control }: ChannelBuffers, landmarks: Landmarks): SymbolTable {
  const sums: number[] = [];
  sumPages(data.bytes, data.length, sums);
  sumPages(control.bytes, control.length, sums);
  return { sums, landmarks: () => landmarks };
}
