import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";

/** Serves on loopback for the length of the current test, and gives the URL. */
export async function serve(handler) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${server.address().port}/`;
}

/** The bytes that a request asks for, as `{ from, to }`, if it names any. */
export function rangeOf(request) {
  const found = /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? "");
  return found ? { from: Number(found[1]), to: Number(found[2]) + 1 } : undefined;
}

/** Answers with a range of `bytes`, or with all of them if there is no range. */
export function sendRange(response, bytes, range, headers = {}) {
  if (!range) {
    return response.writeHead(200, { "Content-Length": bytes.length, ...headers }).end(bytes);
  }
  if (range.from >= bytes.length) {
    return response.writeHead(416, { "Content-Range": `bytes */${bytes.length}` }).end();
  }
  const to = Math.min(range.to, bytes.length);
  const contentRange = `bytes ${range.from}-${to - 1}/${bytes.length}`;
  response.writeHead(206, { "Content-Range": contentRange, ...headers });
  response.end(bytes.subarray(range.from, to));
}
