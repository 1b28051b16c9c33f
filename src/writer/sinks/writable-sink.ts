export type { NodeWritable } from "../stream-sink.js";
