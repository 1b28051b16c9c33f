export { ropeSink, type RopeSink } from "../sink.js";
