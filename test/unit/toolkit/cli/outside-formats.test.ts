import { describe, expect, it } from "vitest";
import { sampleDocument } from "../../../../examples/sample-document.js";
import { pendulumPicture } from "../../../../examples/sample-picture.js";
import { toMarkdown, toSvg } from "../../../../src/toolkit/convert/index.js";
import { writeDocument } from "../../../../src/index.js";
import { folderWith } from "../../../support/command.js";
import { picture, withMaster } from "../../../support/masters.js";
import { describeWithPandoc, pandoc } from "../../../support/pandoc.js";
import { documentOf, f, over } from "../../../support/rendering.js";

const square = picture("10 10 20 20 MASKRECTANGLE");
const gallery = documentOf(over(f("head", "Two"), pendulumPicture, square), withMaster("broken"));
const files = {
  "Clock.tioga": writeDocument(sampleDocument),
  "Gallery.tioga": writeDocument(gallery),
};

describe("tioga convert --to svg", () => {
  it("gives the picture at --node, or a document's only one", async () => {
    const { call, text } = folderWith(files);
    expect((await call("convert Gallery.tioga --node 0/1 --to svg")).stdout).toBe(toSvg(square));
    expect((await call("convert Clock.tioga -o clock.svg")).status).toBe(0);
    expect(text("clock.svg")).toBe(toSvg(pendulumPicture));
  });

  it.each([
    ["Gallery.tioga", "choose one with --node: 0/0, 0/1, 1"],
    ["Gallery.tioga --node 0", "choose one with --node: 0/0, 0/1 ("],
    ["Gallery.tioga --node 1", "The picture can't be drawn: "],
    ["Clock.tioga --node 1", "There is no picture"],
  ])("says why it writes nothing for %s", async (input, message) => {
    const { call, list } = folderWith(files);
    expect(await call(`convert ${input} -o a.svg`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(message),
    });
    expect(list(".")).toEqual(Object.keys(files));
  });

  it("is not for a folder", async () => {
    expect((await folderWith(files).call("convert . -o out --to svg")).status).toBe(2);
  });
});

describe("Markdown from the command", () => {
  it("has each picture in a file beside it", async () => {
    const { call, text } = folderWith(files);
    expect((await call("convert Gallery.tioga -o #1.md")).status).toBe(0);
    expect(text("#1.md").match(/(?<=\]\().*(?=\))/g)).toEqual([
      "%231.picture-1.svg",
      "%231.picture-2.svg",
    ]);
    expect(text("#1.md")).toContain("Picture: Interpress");
    expect(text("#1.picture-2.svg")).toBe(toSvg(square));
  });

  it.each(["-", "/dev/null"])("keeps the placeholders in %s", async (output) => {
    const { call, list } = folderWith(files);
    const { status, stdout } = await call(`convert Gallery.tioga --to markdown -o ${output}`);
    expect([status, stdout]).toEqual([0, output === "/dev/null" ? "" : toMarkdown(gallery)]);
    expect(list(".")).toEqual(Object.keys(files));
  });
});

describeWithPandoc("tioga convert --to pandoc | pandoc", () => {
  it("makes a document", async () => {
    const { bytes } = await folderWith(files).call("convert Clock.tioga --to pandoc");
    expect(String(pandoc(bytes, "-f", "json", "-s", "-t", "plain"))).toMatch(/^Keeping Time/);
  });
});
