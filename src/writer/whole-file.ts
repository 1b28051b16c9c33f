import { concatBytes } from "../format/bytes/byte-arrays.js";
import { PageChecksums } from "../format/bytes/checksums.js";
import type { FileProps } from "../format/file-props.js";
import { frame } from "./framing.js";
import type { NodeEncoder } from "./node-encoder.js";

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
  const landmarks = encoder.finish();
  const data = buffers.data.take();
  const comments = buffers.comments.take();
  const control = buffers.control.take();
  const symbols =
    dialect === "classic"
      ? undefined
      : {
          sums: new PageChecksums().add(data).sums.concat(new PageChecksums().add(control).sums),
          landmarks: () => landmarks,
        };
  const { afterData, afterComments, afterControl } = frame(dialect, {
    data: data.length,
    comments: comments.length,
    control: control.length,
    props,
    symbols,
  });
  const room = new Uint8Array(roomInFront);
  const file = concatBytes([room, data, afterData, comments, afterComments, control, afterControl]);
  encoder.reset();
  return file;
}
