// An archive may hold whole Tioga files, but it is not a damaged one.

const TAR_BLOCK = 512;
const TAR_CHECKSUM = { from: 148, to: 156 };
const SPACE = 0x20;

/** zip, cpio with its headers in text, and ar. */
// eslint-disable-next-line no-control-regex
const OTHER_MARKS = /^(PK\x03\x04|07070[127][\dA-Fa-f]{60}|!<arch>\n)/;

export function isArchive(bytes: Uint8Array): boolean {
  const header = String.fromCharCode(...bytes.subarray(0, TAR_BLOCK));
  return OTHER_MARKS.test(header) || isTarHeader(header);
}

/** By its checksum, since a tar file from before POSIX has no mark. */
function isTarHeader(header: string): boolean {
  const { from, to } = TAR_CHECKSUM;
  let sum = 0;
  for (let at = 0; at < TAR_BLOCK; at++) {
    sum += at >= from && at < to ? SPACE : header.charCodeAt(at);
  }
  return parseInt(header.slice(from, to), 8) === sum;
}
