import { describe, expect, it } from "vitest";
import {
  displaySpans,
  toHtml,
  toMarkdown,
  toPandoc,
  toText,
} from "../../../../src/toolkit/convert/index.js";
import { readDocument, styledText, walk, writeDocument } from "../../../../src/index.js";
import { rootForDialect } from "../../../../src/toolkit/display/shown-text.js";
import { utf8 } from "../../../support/notation.js";
import { textOfPandoc } from "../../../support/pandoc.js";
import {
  cedarOf,
  documentOf,
  f,
  textOfHtml,
  textOfMarkdown,
  withProps,
} from "../../../support/rendering.js";

describe.each([
  ["text", toText],
  ["HTML", (document, options) => textOfHtml(toHtml(document, { ...options, fragment: true }))],
  ["Markdown", (document, options) => textOfMarkdown(toMarkdown(document, options))],
  ["pandoc", (document, options) => textOfPandoc(JSON.parse(toPandoc(document, options)).blocks)],
  [
    "spans",
    (document, options) =>
      displaySpans(document.root.children[0], { ...document, ...options })
        .map(({ text }) => text)
        .join(""),
  ],
])("in %s", (_, render) => {
  const [typed, drawn] = ["for _ in all: pay ¤5", "for ← in all: pay $5"];
  const fresh = documentOf(f("body", typed));
  const shown = (document, options) => render(document, options).trim();
  const stored = (document, dialect) => readDocument(writeDocument(document, { dialect }));

  it("a new document means what it says", () => {
    expect(shown(fresh)).toBe(typed);
    expect(shown(stored(fresh, "tioga2"))).toBe(typed);
    expect(shown(fresh, { arrows: "none" })).toBe(typed);
  });

  it("Cedar's glyphs are for its files, and for a root that it marked", () => {
    expect(shown(stored(fresh, "classic"))).toBe(drawn);
    expect(shown(readDocument(utf8("x _ 1"), { plainText: true }))).toBe("x ← 1");
    for (const props of [{ NewlineDelimiter: "\n" }, { Prefix: "(cedar) style" }]) {
      expect(shown(stored({ root: withProps(fresh.root, props) }, "tioga2"))).toBe(drawn);
    }
  });

  it("the option arrows brings them back", () => {
    expect(shown(fresh, { arrows: "spaced" })).toBe(drawn);
  });

  it("a declaration has its arrow", () => {
    expect(shown(cedarOf({ text: "data: REF_NIL" }))).toBe("data: REF←NIL");
  });

  it("a formula is a placeholder, and a tall bracket is itself", () => {
    const box = (text, name) => ({
      text,
      looks: "",
      props: [
        { name: "Artwork", value: "BoxChar" },
        { name, value: "8" },
      ],
    });
    const node = styledText("x = ", box("(", "reach"), box("xx", "hoboRope"), box(")", "reach"));
    expect(shown(cedarOf(node))).toBe("x = ([Formula][Formula])");
  });
});

describe("an underscore with no blanks round it", () => {
  const shown = (text) => toText(cedarOf({ text })).trimEnd();

  it.each([
    'Wind: PROC [turns: INT←0, key: REF ANY←NIL, name: Rope.ROPE←"a"] RETURNS [BOOL←TRUE];',
    "Set: PROC [mode: Mode←quiet, at: Point←[0, 0], hand: LIST OF Hand←NIL, size: Size←12];",
    "limit: CARD←LAST[CARD]; step: REAL←-0.5; kind: ATOM←$tick; rate: NAT←defaultRate;",
    "face: Face← NEW[FaceRep←[hands: 2]];",
    "late: BOOL ←FALSE,",
  ])("is an arrow in %s", (line) => {
    expect(shown(line.replaceAll("←", "_"))).toBe(line);
  });

  it.each([
    "size_t n; XR_Pointer p = CLOCK_NIL;",
    "limit: INT_MAX, bits: CHAR_BIT, path: LD_LIBRARY_PATH, on: GL_TRUE",
    "pcr: callall _Tick_P60",
    "file: Read_me, and more",
    "Version: Clock_4",
    "frame: Nested_60(5)",
    'Wind: PROC ~ MACHINE CODE {"Clock_Wind"};',
    "MY_REF_NIL and REF_NIL_COUNT",
  ])("stays in %s", (line) => {
    expect(shown(line)).toBe(line);
  });
});

describe.each([
  ["classic", "tioga2"],
  ["tioga2", "classic"],
])("from %s to %s", (from, to) => {
  const converted = async (bytes, dialect) => {
    const document = readDocument(bytes);
    const root = await rootForDialect(document, dialect, () => walk(document.root));
    return writeDocument({ root }, { dialect });
  };
  const fileOf = (text, props = {}) =>
    writeDocument({ root: withProps(documentOf(f("body", text)).root, props) }, { dialect: from });

  it.each([
    ["x _ 1; ¤5", {}],
    ["data: REF_NIL", { Owner: "me" }],
    ["\x01field\x02", {}],
    ["caf\x0be", {}],
    ["x _ 1", { Prefix: "(cedar) style" }],
    ["é _ ¤", { Display: "unicode" }],
    ["x _ 1", { Display: "literal" }],
  ])("%j with %j looks the same, and comes back as the same bytes", async (text, props) => {
    const original = fileOf(text, props);
    const copy = await converted(original, to);
    expect(toText(readDocument(copy))).toBe(toText(readDocument(original)));
    expect(await converted(copy, from)).toEqual(original);
  });

  it("text that looks the same either way gains no property", async () => {
    expect(readDocument(await converted(fileOf("size_t n = $5"), to)).root.props).toBeUndefined();
  });
});
