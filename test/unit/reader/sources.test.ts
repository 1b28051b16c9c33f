import { runInNewContext } from "node:vm";
import { expect, it } from "vitest";
import { openDocument, readDocument } from "../../../src/index.js";
import { fileOf, n } from "../../support/notation.js";

it("takes an ArrayBuffer from another realm", async () => {
  const root = n("root", "leaf");
  const buffer = runInNewContext("Uint8Array.from(bytes).buffer", { bytes: fileOf(root) });
  expect(readDocument(buffer).root).toEqual(root);
  expect(await (await openDocument(buffer)).nodeAt("")).toEqual(root);
});
