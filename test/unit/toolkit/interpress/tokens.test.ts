import { describe, expect, it } from "vitest";
import { parseMaster } from "../../../../src/toolkit/interpress/tokens.js";
import { assembleMaster, faultOf, marksOf, withMaster } from "../../../support/masters.js";
import { hex, join, utf8 } from "../../../support/notation.js";

const masterOf = (page) =>
  join(utf8("Interpress/Xerox/3.0 "), hex(`A066 A06A A06B A06A ${page} A06B A067`));
const tokensOf = (page) => parseMaster(masterOf(page)).page.tokens;
const instruction = (code) => ({ kind: "instruction", code });

describe("a token", () => {
  it.each([
    ["0FA1 0FA5 93", [1, 5, instruction(19)]],
    ["C406 000011 00BC3D A0A4", [17 / 48189, instruction(164)]],
    ["0000 7FFF A19A", [-4000, 28767, instruction(410)]],
    ["C402 FF02 C404 0003 FFFE", [-0.5, -1.5]],
    ["C203 FF0000 C202 7FFF", [-65536, 32767]],
    ["C602 4869 0FA0", [0]],
    ["C502 4869", [{ kind: "identifier", name: "hi" }]],
    ["E1 000002 4869", [{ kind: "string", bytes: utf8("Hi") }]],
  ])("is read from %s", (bytes, tokens) => {
    expect(tokensOf(bytes)).toEqual(tokens);
  });

  it.each([3, 7, 10, 11, 12, 13])("is refused if it is a sequence of type %i", (type) => {
    expect(faultOf(`<${type} 00>`)).toMatch(new RegExp(`at byte 41 .* type ${type}$`));
  });

  it.each([
    ["1/0", "not finite"],
    ["<4>", "not finite"],
    [`<2 ${"7f".repeat(200)}>`, "not finite"],
    ["<4 010203>", "odd number of bytes"],
    [`/${"a".repeat(256)}`, "255 letters"],
  ])("is refused if it is malformed (%#)", (page, cause) => {
    expect(faultOf(page)).toContain(cause);
  });
});

describe("a master", () => {
  it("is refused wherever it is cut short", () => {
    const master = masterOf("0FA1 C502 4869 E1 000002 4869");
    for (let length = 21; length < master.length; length++) {
      expect(faultOf(withMaster(master.slice(0, length)))).toContain(`cut short at byte ${length}`);
    }
  });

  it("is refused if a sequence claims more bytes than there are", () => {
    expect(faultOf(withMaster(masterOf("E9 FFFFFF 00")))).toContain("cut short");
  });

  it.each(["", "%!PS-Adobe-2.0 ", "Interpress/Xerox/3.0"])("can't start with %j", (start) => {
    expect(faultOf(withMaster(start))).toContain("does not start as");
  });

  it.each([
    ["{ } { } END", "byte 21 should be BEGIN"],
    ["BEGIN { } END", "should be an opening brace"],
    ["BEGIN { } { CORRECT 1 } END", "should be an opening brace"],
    ["BEGIN { } { } 1 END", "neither a page nor END"],
    ["BEGIN { } { { } } END", "neither a page nor END"],
  ])("can't be %s", (source, cause) => {
    expect(faultOf(withMaster(assembleMaster(source)))).toContain(cause);
  });

  it("shows its first page, with the frame of its preamble and nothing else of it", () => {
    const preamble = "0.0254 0 FSET 0.5 SETGRAY 2 SCALE CONCATT 0 0 1 1 MASKRECTANGLE";
    const master = assembleMaster(
      `BEGIN { ${preamble} } { 0 0 0 FGET 0 MASKVECTOR } { 0 0 1 1 MASKRECTANGLE } END`,
    );
    expect(marksOf(withMaster(master))).toMatchObject([{ d: "M0 100L72 100", stroke: "#000000" }]);
  });
});
