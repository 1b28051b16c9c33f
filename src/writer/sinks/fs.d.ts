declare module "#fs" {
  const fs: typeof import("node:fs") | undefined;
  export default fs;
}
