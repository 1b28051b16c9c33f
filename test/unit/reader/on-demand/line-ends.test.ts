import { expect, it } from "vitest";
import { buildTree, openDocument, writeDocument } from "../../../../src/index.js";

const children = Array.from({ length: 100_100 }, () => ({ text: "tick tock" }));
const withLfs = (root) =>
  writeDocument({ root }, { dialect: "classic" }).map((byte) => (byte === 13 ? 10 : byte));

it.each([
  ["declares", [{ name: "NewlineDelimiter", value: "\n" }]],
  ["does not declare", undefined],
])("streams a large classic file with no CR that %s its LFs in small reads", async (_, props) => {
  const bytes = withLfs({ text: "", props, children });
  let longest = 0;
  const read = async (offset, length) => {
    longest = Math.max(longest, length);
    return bytes.subarray(offset, offset + length);
  };
  const file = await openDocument({ size: bytes.length, read });
  expect((await buildTree(file.nodes())).children).toHaveLength(children.length);
  expect(longest).toBeLessThan(bytes.length / 4);
});

it("notices that a large classic file's CRs became LFs, by its last node", async () => {
  const formats = Array.from({ length: 12 }, (_, at) => ({ text: "", format: `f${at}` }));
  const last = { text: "", format: "f10", children: [{ text: "" }] };
  const file = await openDocument(withLfs({ text: "", children: [...formats, ...children, last] }));
  await expect(buildTree(file.nodes())).rejects.toMatchObject({ code: "LINE_ENDS_CONVERTED" });
});
