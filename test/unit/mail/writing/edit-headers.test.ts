import { describe, expect, it } from "vitest";
import { editHeaders } from "../../../../src/mail/index.js";

const ITS = "ABR@MIT-AI (Sent by BD) 04/05/78 11:41:35 Re: lunch\nTo: BD\n  Noon?\n";
const ITS_FIELDS = "From: ABR@MIT-AI\nSender: BD\nDate: 04/05/78 11:41:35\n";

describe("editHeaders", () => {
  it.each([
    ["A: 1\nb: 2\n 3\nC: 4\nB: 5\n\nB: 6", { B: "x" }, "A: 1\nB: x\nC: 4\n\nB: 6"],
    ["A: 1\rB: 2\r\rx\n", { a: null, C: "3", B: undefined }, "B: 2\rC: 3\r\rx\n"],
    ["A: 1\r\r\nB: 2\r\r\n\r\r\nx", { A: "3" }, "A: 3\r\r\nB: 2\r\r\n\r\r\nx"],
    [
      "From a Tue Apr  5 11:41:00 1983\nA: 1\n\n",
      { From: "b" },
      "From a Tue Apr  5 11:41:00 1983\nA: 1\nFrom: b\n\n",
    ],
    ["A: 1", { B: "2" }, "A: 1\r\nB: 2\r\n"],
    ["A: 1\nHello\n", { B: "2" }, "A: 1\nB: 2\nHello\n"],
    ["  Hello\n", { A: "1" }, "A: 1\n\n  Hello\n"],
    ["", { A: "1" }, "A: 1\r\n\r\n"],
    ["Subject: =?l1?Q?=E9?=\n", { Subject: "=?l1?Q?=E9?=" }, "Subject: =?l1?Q?=E9?=\n"],
    ["To: é@b\nA: 1\n", { To: "é@b", A: "2" }, "To: é@b\nA: 2\n"],
    [ITS, { To: "CD", Absent: null }, ITS.replace("To: BD", "To: CD")],
    [ITS, { Subject: "tea" }, `${ITS_FIELDS}Subject: tea\nTo: BD\n\n  Noon?\n`],
    [ITS, { A: "1" }, `${ITS_FIELDS}Subject: lunch\nTo: BD\nA: 1\n\n  Noon?\n`],
    ["ABR 04/05/78 11:41", { A: "1" }, "From: ABR\r\nDate: 04/05/78 11:41\r\nA: 1\r\n\r\n"],
  ])("edits %j with %j", (message, changes, edited) => {
    expect(editHeaders(message, changes)).toBe(edited);
  });

  it.each(["latin1", "utf16le"])("keeps the other bytes of %s", (encoding) => {
    const mark = encoding === "utf16le" ? "\ufeff" : "";
    const message = Buffer.from(mark + "A: é\nB: 1\n\nÿ", encoding);
    const edited = Buffer.from(editHeaders(message, { B: "2" }));
    expect(edited).toEqual(Buffer.from(mark + "A: é\nB: 2\n\nÿ", encoding));
  });

  it("refuses to keep one of two fields if 7-bit mail cannot hold it", () => {
    expect(() => editHeaders("To: é@b\nTo: a@b\n", { To: "é@b" })).toThrow(/ASCII/);
  });

  it.each([[null], [new Map()], [{ "A B": "x" }]])("refuses the changes %j", (changes) => {
    const refusal = expect.objectContaining({ code: "BAD_ARGUMENT" });
    expect(() => editHeaders("A: 1\n\n", changes)).toThrow(refusal);
  });
});
