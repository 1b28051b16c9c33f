// `#platform` on Node: its fast primitives. See `imports` in package.json.

import * as buffer from "node:buffer";
import * as fs from "node:fs";
import * as zlib from "node:zlib";

/** Buffer's methods without their argument checks. They work on any Uint8Array. */
interface BufferMethods {
  latin1Slice(this: Uint8Array, from: number, to: number): string;
  utf8Slice(this: Uint8Array, from: number, to: number): string;
  ucs2Slice(this: Uint8Array, from: number, to: number): string;
  latin1Write(this: Uint8Array, text: string, at: number, room: number): number;
  utf8Write(this: Uint8Array, text: string, at: number, room: number): number;
}

export const { latin1Slice, utf8Slice, ucs2Slice, latin1Write, utf8Write } = buffer.Buffer
  .prototype as Partial<BufferMethods>;
export const nodeBuffer = buffer as typeof buffer | undefined;
export const nodeZlib = zlib as typeof zlib | undefined;
export const nodeFs = fs as typeof fs | undefined;
