// The files in which iconv-lite keeps its one-byte charsets. A string is an alias.

declare module "iconv-lite/encodings/sbcs-*" {
  const tables: Record<string, string | { chars?: string } | undefined>;
  export default tables;
}
