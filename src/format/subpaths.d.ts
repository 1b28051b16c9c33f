declare module "#zlib" {
  const zlib: typeof import("node:zlib") | undefined;
  export default zlib;
}

declare module "#iconv" {
  const iconv: typeof import("iconv-lite") | undefined;
  export default iconv;
}

declare module "#msgpack" {
  import type { Decoder, Encoder, ExtData } from "@msgpack/msgpack";
  export function decoderClass(): typeof Decoder;
  export function encoderClass(): typeof Encoder;
  export function extDataClass(): typeof ExtData;
}

declare module "#fs" {
  const fs: typeof import("node:fs") | undefined;
  export default fs;
}
