export { printableLine } from "./terminal.js";
