// Node's fast primitives, found at run time so that the same code loads in a browser.

/** Buffer's methods without their argument checks. They work on any Uint8Array. */
interface BufferMethods {
  latin1Slice(this: Uint8Array, from: number, to: number): string;
  utf8Slice(this: Uint8Array, from: number, to: number): string;
  ucs2Slice(this: Uint8Array, from: number, to: number): string;
  latin1Write(this: Uint8Array, text: string, at: number, room: number): number;
  utf8Write(this: Uint8Array, text: string, at: number, room: number): number;
}

const host = globalThis as Partial<Pick<typeof globalThis, "Buffer" | "process">>;

export const { latin1Slice, utf8Slice, ucs2Slice, latin1Write, utf8Write } = (host.Buffer
  ?.prototype ?? {}) as Partial<BufferMethods>;
export const nodeBuffer = host.process?.getBuiltinModule?.("node:buffer");
export { default as nodeZlib } from "#zlib";
