import { readFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { unicodeToXerox, xeroxToUnicode } from "../../../../src/format/characters/xerox.js";
import { readDocument } from "../../../../src/index.js";
import { DIALECTS, fileOf, hex, n, utf8 } from "../../../support/notation.js";
import { rawFile } from "../../../support/raw-file.js";
import { describeWith } from "../../../support/real-files.js";

const holds = (file, bytes) => Buffer.from(file).includes(Buffer.from(bytes));

describe("the Xerox mapping", () => {
  it("is one to one over all 65,536 codes", () => {
    const broken = [];
    for (let code = 0; code < 0x10000; code++) {
      if (unicodeToXerox(xeroxToUnicode(code)) !== code) broken.push(code);
    }
    expect(broken).toEqual([]);
  });

  it.each([
    [0x00ac, "←"],
    [0x00d3, "©"],
    [0x2422, "あ"],
    [0x2522, "ア"],
    [0x3021, "亜"],
    [0xf0c7, "\ufffd"],
    [0x0080, "\ue080"],
    [0x9999, "\u{f9999}"],
  ])("reads code %i as %s", (code, character) => {
    expect(String.fromCodePoint(xeroxToUnicode(code))).toBe(character);
  });

  it("agrees with iconv-lite on every kana and kanji", () => {
    const sets = [0x24, 0x25, ...Array.from({ length: 0x45 }, (_, row) => 0x30 + row)];
    const differing = [];
    for (const set of sets) {
      for (let byte = 0x21; byte < 0x7f; byte++) {
        const code = (set << 8) | byte;
        const peer = iconv.decode(Buffer.of(set | 0x80, byte | 0x80), "euc-jp").codePointAt(0);
        if (xeroxToUnicode(code) !== (peer === 0xfffd ? 0xf0000 + code : peer)) {
          differing.push(code);
        }
      }
    }
    expect(differing).toEqual([]);
  });
});

describeWith("TIOGA_CORPUS", "the table of Xerox characters", (folder) => {
  it("is followed", () => {
    const rows = readFileSync(join(folder, "../characters.tsv"), "utf8").trim().split("\n");
    const pairs = rows.slice(1).map((row) => row.split("\t", 2).map((code) => parseInt(code, 16)));
    expect(pairs.map(([code]) => [code, xeroxToUnicode(code)])).toEqual(pairs);
  });
});

describe("classic text", () => {
  it("needs no CharSets for set 0", () => {
    const file = fileOf(n("x ← ©"), "classic");
    expect(file.subarray(0, 6)).toEqual(hex("78 20 AC 20 D3 0D"));
    expect(holds(file, utf8("CharSets"))).toBe(false);
  });

  it("merges neighbours of one set in CharSets", () => {
    const file = fileOf(n("aあいb"), "classic");
    expect(file.subarray(0, 4)).toEqual(hex("61 22 24 62"));
    expect(holds(file, [...utf8("CharSets"), ...hex("06 | 01 00 | 02 24 | 01 00")])).toBe(true);
  });

  it("lists in Unicode what each replacement character stands for", () => {
    const root = n("😀\ufffd\u0301");
    const file = fileOf(root, "classic");
    expect(file.subarray(0, 3)).toEqual(hex("C7 C7 C7"));
    expect(holds(file, [...utf8("Unicode"), 9, ...utf8(root.text)])).toBe(true);
    expect(readDocument(file).root).toEqual(root);
  });

  it("keeps a Unicode property whose count does not agree", () => {
    const root = { text: "a", props: [{ name: "Unicode", value: "😀" }] };
    expect(readDocument(fileOf(root, "classic")).root).toEqual(root);
  });

  it("keeps a node's own Unicode property beside a replacement character", () => {
    const root = { text: "\ufffd", props: [{ name: "Unicode", value: "😀" }] };
    expect(readDocument(fileOf(root, "classic")).root).toEqual(root);
  });

  it("ends each text with the root's NewlineDelimiter", () => {
    const root = { ...n("a", "b"), props: [{ name: "NewlineDelimiter", value: "\n" }] };
    expect(fileOf(root, "classic").subarray(0, 4)).toEqual(utf8("a\nb\n"));
  });

  it("writes back a CharSets that is not the first property", async () => {
    const ops = `4A | 96 01 01 70 | 95 08 ${Buffer.from("CharSets").toString("hex")} 02 01 24`;
    const file = await rawFile("classic", { data: hex("22 0D"), ops: `${ops} | 98 01 | 00` });
    const { root } = readDocument(file);
    expect(root.text).toBe("あ");
    expect(fileOf(root, "classic")).toEqual(file);
  });

  it("writes back a name that is not UTF-8", async () => {
    const file = await rawFile("classic", { data: "\r", ops: "49 02 61 E9 | 98 00 | 00" });
    expect(fileOf(readDocument(file).root, "classic")).toEqual(file);
  });
});

describe.each(DIALECTS)("in %s", (dialect) => {
  it("lengths count UTF-16 units", () => {
    const root = {
      text: "é😀あ",
      runs: [1, 2, 1].map((length, index) => ({ length, looks: "biz"[index] })),
      charProps: [
        { length: 3, props: [{ name: "Postfix", value: "é" }] },
        { length: 1, props: [] },
      ],
    };
    expect(readDocument(fileOf(root, dialect)).root).toEqual(root);
  });

  it("a value is a string exactly when it is UTF-8", () => {
    const values = [utf8("\ufeffé"), hex("FF 00"), hex("ED A0 80")];
    const root = { text: "", props: values.map((value) => ({ name: "p", value })) };
    const { props } = readDocument(fileOf(root, dialect)).root;
    expect(props.map(({ value }) => value)).toEqual(["\ufeffé", values[1], values[2]]);
  });
});

it("docs/formats.md lists every Xerox code that no rule gives", () => {
  const page = readFileSync(new URL("../../../../docs/formats.md", import.meta.url), "utf8");
  const listed = new Map();
  for (const [, first, row] of page.matchAll(/^([0-9A-F]{4}) {2}(.+)$/gm)) {
    row.split(" ").forEach((item, at) => {
      listed.set(
        parseInt(first, 16) + at,
        item.length > 1 ? parseInt(item.slice(2), 16) : item.charCodeAt(0),
      );
    });
  }
  const isJapanese = (set) => set === 0x24 || set === 0x25 || (set >= 0x30 && set <= 0x74);
  const byRule = (code) => code + (code < 0x80 ? 0 : code < 0x100 ? 0xe000 : 0xf0000);
  const codes = Array.from({ length: 0x10000 }, (_, code) => code).filter(
    (code) => !isJapanese(code >> 8),
  );
  expect(
    codes.filter((code) => xeroxToUnicode(code) !== (listed.get(code) ?? byRule(code))),
  ).toEqual([]);
});
