import { expect, it } from "vitest";
import { documentTags, monthTag, senderTag } from "../../../../src/toolkit/site/tags.js";
import { linksIn, linesOf, searcherOf, siteOf } from "../../../support/site.js";

it.each([
  ["Ann Roe", ["Ann Roe"]],
  ["Ann Roe, Bo Lund, and Cy Day.", ["Ann Roe", "Bo Lund", "Cy Day."]],
  ["Ann Roe with Sandy Anders et al.", ["Ann Roe", "Sandy Anders"]],
  ["Ann Roe (& others) <Roe.pa>", ["Ann Roe"]],
  ["Ann Roe, Clock WORKS, 12 Main Street, Leeds", ["Ann Roe"]],
  ["", []],
])("finds the authors in %j", (line, names) => {
  expect(documentTags(line, []).map(({ label }) => label)).toEqual(names);
});

it.each([
  ["ROE@MIT-MC", "Roe@SCRC-TENEX.ARPA", true],
  ["Roe.pa", "Roe.PA@PARC-MAXC", true],
  ["ann@example.org", "Ann@Example.org", true],
  ["info@one.example", "info@two.example", false],
  ["a.b@example.org", "a-b@example.org", false],
  ["山田", "田中", false],
])("takes %s and %s for one sender: %s", (a, b, same) => {
  expect(senderTag(a, a).id === senderTag(b, b).id).toBe(same);
});

it("names a tag's page safely, whatever its label", () => {
  const tags = [monthTag("1983-03-31"), ...documentTags("", ["../C++", "C", "c", "x".repeat(999)])];
  expect(tags[0]).toEqual({ kind: "month", id: "month-1983-03", label: "March 1983" });
  expect(tags.map(({ id }) => /^[a-z][a-z\d.-]{1,60}$/.test(id))).toEqual(Array(4).fill(true));
});

const modules = {
  "MobLoad.mesa": linesOf("MobLoad: CEDAR DEFINITIONS = {", "Load: PROC;", "}."),
  "Cord.mesa": linesOf("Cord: CEDAR DEFINITIONS = {", "CORD: TYPE = REF;", "Tie: PROC;", "}."),
};

it.each([
  ["MobLoad.Load", "MobLoad.mesa", "Load", "Load: PROC;"],
  ["Cord.CORD", "Cord.mesa", "CORD", "CORD: TYPE = REF;"],
  ["cord.cord", "Cord.mesa", "CORD", "CORD: TYPE = REF;"],
  ["Cord.Tie", "Cord.mesa", "Tie", "Tie: PROC;"],
])("opens the search %s at its declaration", async (query, file, anchor, line) => {
  const [first] = await searcherOf(modules).search(query);
  expect(first).toMatchObject({ file, anchor, line });
});

it("links a qualified name to a declaration that is nested under another", () => {
  const nested = { text: "Fault: ERROR;", children: [{ text: "NameOf: PROC;" }] };
  const { htmlOf } = siteOf({
    "Pipe.mesa": linesOf("Pipe: CEDAR DEFINITIONS = {", nested, "}."),
    "Use.mesa": linesOf("DIRECTORY Pipe;", "Use: CEDAR PROGRAM = {", "Pipe.NameOf[];", "}."),
  });
  expect(linksIn(htmlOf("Use.mesa"))).toContainEqual(["Pipe.NameOf", "Pipe.mesa.html#NameOf"]);
});
