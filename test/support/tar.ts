import { join } from "./notation.js";

/** As tar wrote before POSIX, with no mark. */
export function tar(...members) {
  const blocks = members.flatMap((bytes, index) => {
    const header = Buffer.alloc(512);
    header.write(`member${index}`);
    header.write(bytes.length.toString(8).padStart(11, "0"), 124);
    const sum = header.reduce((sum, byte) => sum + byte, 8 * 0x20);
    header.write(`${sum.toString(8).padStart(6, "0")}\0 `, 148);
    return [header, bytes, new Uint8Array(-bytes.length & 511)];
  });
  return join(...blocks, new Uint8Array(1024));
}
