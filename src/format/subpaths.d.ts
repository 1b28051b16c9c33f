declare module "#zlib" {
  const zlib: typeof import("node:zlib") | undefined;
  export default zlib;
}

declare module "#iconv" {
  const iconv: typeof import("iconv-lite") | undefined;
  export default iconv;
}
