export { streamSink, type StreamSinkOptions } from "../stream-sink.js";
