export type { LogOptions } from "../log-output.js";
