// Slips that plain JavaScript lets through. Each must be named, and none ignored.
import { expect, it } from "vitest";
import * as tioga from "../../src/index.js";

const document = { root: { text: "" } };
const sink = () => tioga.ropeSink();

it.each([
  [
    "a dialect for writeDocument's options",
    () => tioga.writeDocument(document, "classic"),
    /options/,
  ],
  ["a dialect for FileWriter's", () => new tioga.FileWriter(sink(), "classic"), /options/],
  ["a dialect for DocumentWriter's", () => new tioga.DocumentWriter(sink(), "classic"), /options/],
  [
    "an encoding for readDocument's",
    () => tioga.readDocument(new Uint8Array(), "xerox"),
    /options/,
  ],
  ["a document to walk", () => tioga.walk(document), /document\.root/],
  ["a document to nodeAt", () => tioga.nodeAt(document, "0"), /document\.root/],
  ["a document to textBetween", () => tioga.textBetween(document), /document\.root/],
  ["a name to openDocument", () => tioga.openDocument("notes.tioga"), /fileSource/],
  ["a number to styledText", () => tioga.styledText(5), /span/],
])("refuses %s", async (_, call, hint) => {
  await expect(async () => call()).rejects.toMatchObject({
    code: "BAD_ARGUMENT",
    message: expect.stringMatching(hint),
  });
});
