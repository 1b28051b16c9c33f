// Spare blocks, shared by all writers. Unlike the pool of 1983 it never makes a writer wait: when
// it has no block it makes one, so one stalled sink can't hold up the others.

const MAX_SPARE_BLOCKS = 16;
const MAX_SPARE_BLOCK_SIZE = 1024 * 1024;

const spare: Uint8Array[] = [];

export function takeBlock(size: number): Uint8Array {
  const block = spare.pop();
  return block?.length === size ? block : new Uint8Array(size);
}

/** Only for a block that nothing else can still hold. */
export function releaseBlock(block: Uint8Array): void {
  if (spare.length < MAX_SPARE_BLOCKS && block.length <= MAX_SPARE_BLOCK_SIZE) spare.push(block);
}
