import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { walk } from "../../src/index.js";
import { projectRoot } from "../support/command.js";

const example = join(projectRoot, "examples/find-a-bug.js");
const node = (args, input?) =>
  execFileSync(process.execPath, args, { cwd: projectRoot, encoding: "utf8", input });

it.each(["1", "2", "3"])("finds the planted bug and shrinks it, with seed %s", (seed) => {
  const output = node([example, seed]);
  const { root } = JSON.parse(output.match(/^\{.*\}$/m)[0]);
  const nodes = [...walk(root)].map(({ node }) => node);
  const text = nodes.map((node) => node.text).join("");
  expect(output).toContain("broke the property");
  expect(nodes.length).toBeLessThanOrEqual(2);
  expect(text).toMatch(/[\u{10000}-\u{10ffff}]/u);
  expect(text.length).toBeLessThan(12);
});

it("passes once the bug is fixed as its comment says", () => {
  const fixed = readFileSync(example, "utf8")
    .replace("[...node.text]", 'node.text.split("")')
    .replace("10_000", "1000");
  expect(node(["--input-type=module", "-", "1"], fixed)).toContain("held for 1000 documents");
});
