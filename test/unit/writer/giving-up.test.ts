import { getEventListeners } from "node:events";
import { describe, expect, it } from "vitest";
import { DocumentWriter, FileWriter } from "../../../src/index.js";
import { errorOf } from "../../support/notation.js";
import { never, quiet, reasonOf, spySink } from "../../support/streaming.js";

describe.each([DocumentWriter, FileWriter])("a $name", (Writer) => {
  it("aborts its sink at a signal, and rejects with the reason", async () => {
    const [sink, stop] = [spySink(), new AbortController()];
    const writer = new Writer(sink, { signal: stop.signal });
    stop.abort("enough");
    expect(await reasonOf(writer.ready)).toBe("enough");
    expect(await reasonOf(writer.close())).toBe("enough");
    expect([sink.abort.mock.calls, sink.close.mock.calls]).toEqual([[["enough"]], []]);
  });

  it("heeds a signal that has already aborted", async () => {
    const sink = spySink();
    const writer = new Writer(sink, { signal: AbortSignal.abort("late") });
    expect([await reasonOf(writer.close()), sink.bytes().length]).toEqual(["late", 0]);
  });

  it.each(["write", "close"])("leaves a close that waits for the sink's %s", async (method) => {
    const stop = new AbortController();
    const closing = new Writer(spySink({ [method]: never }), { signal: stop.signal }).close();
    await quiet();
    stop.abort("enough");
    expect(await reasonOf(closing)).toBe("enough");
  });

  it.each(["close", "abort"])("stops listening to its signal after %s", async (end) => {
    const { signal } = new AbortController();
    await new Writer(spySink(), { signal })[end]();
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });

  it("refuses a controller in place of its signal", () => {
    const options = { signal: new AbortController() };
    expect(errorOf(() => new Writer(spySink(), options)).code).toBe("BAD_ARGUMENT");
  });

  it.each([{ blockSize: 0 }, { dialect: "x" }, { signal: {} }])(
    "aborts its sink once when it refuses %o",
    (options) => {
      const sink = spySink();
      const error = errorOf(() => new Writer(sink, options));
      expect(sink.abort.mock.calls).toEqual([[error]]);
    },
  );

  it("aborts when it is disposed of", async () => {
    const sink = spySink();
    await new Writer(sink)[Symbol.asyncDispose]();
    expect([sink.abort.mock.calls.length, sink.close.mock.calls.length]).toEqual([1, 0]);
  });

  it("lets a close that has begun finish when it is disposed of", async () => {
    const sink = spySink({ write: quiet });
    const writer = new Writer(sink);
    void writer.close();
    await writer[Symbol.asyncDispose]();
    expect([sink.abort.mock.calls.length, sink.close.mock.calls.length]).toEqual([0, 1]);
  });
});
