import { gunzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { expect, it } from "vitest";
import * as damage from "../../support/damage.js";

const SAMPLE = "610d0a85e90a62";

it.each([
  ["cutShort", [3], "610d0a"],
  ["padWithNuls", [2], `${SAMPLE}0000`],
  ["appendJunk", [Uint8Array.of(0x1a)], `${SAMPLE}1a`],
  ["swapPairs", [], "0d61850a0ae962"],
  ["lfToCrlf", [], "610d0d0a85e90d0a62"],
  ["crToLf", [], "610a0a85e90a62"],
  ["latin1ToUtf8", [], "610d0ac285c3a90a62"],
  ["windows1252ToUtf8", [], "610d0ae280a6c3a90a62"],
  ["changeByte", [6, 0x81], "610d0a85e90ae3"],
])("%s gives new bytes and leaves even a Buffer alone", (name, parameters, expected) => {
  const input = Buffer.from(SAMPLE, "hex");
  const output = damage[name](input, ...parameters);
  expect(Buffer.from(output).toString("hex")).toBe(expected);
  output.fill(0);
  expect(input.toString("hex")).toBe(SAMPLE);
});

it("reads windows-1252 as iconv-lite does, and keeps the five unassigned bytes", () => {
  const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const expected = iconv
    .decode(bytes, "windows-1252")
    .replace(/\ufffd/g, (_, at) => String.fromCharCode(at));
  expect(Buffer.from(damage.windows1252ToUtf8(bytes)).toString()).toBe(expected);
});

it.each([0, 1, 65_535, 65_536, 200_000])("gzips %i bytes so that zlib reads them", (length) => {
  const bytes = Uint8Array.from({ length }, (_, at) => at % 251);
  expect(gunzipSync(damage.gzip(bytes)).equals(bytes)).toBe(true);
});
