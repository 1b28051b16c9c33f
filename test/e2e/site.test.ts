import { linkSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { folderWith, scratchFolder, tioga } from "../support/command.js";
import { describeWith } from "../support/real-files.js";
import { archive, brokenLinks, fileOf, linksIn } from "../support/site.js";

describe("a folder converted to HTML", () => {
  it("has no broken link and no page out of reach, whatever the names", () => {
    const odd = [
      "index",
      "a/index.tioga",
      "a/Index!2",
      "b/index.html/c",
      "search-index/d",
      "e:f",
      "g&amp;h",
    ];
    const { cwd, run, list, text } = folderWith({
      ...archive,
      ...Object.fromEntries(
        odd.map((name) => [`in/${name}`, fileOf("See Gear.Turn in Gear.mesa.")]),
      ),
    });
    expect(run("convert in -o out --to html").status).toBe(0);
    expect(brokenLinks(join(cwd, "out"))).toEqual([]);
    expect(text("out/a/index.html")).toContain("<article");
    expect(linksIn(text("out/a/index.html"))).toContainEqual(["a", "index~2.html"]);
    expect(list("out/search-index")).toEqual(["d.html", "index.html"]);
  });

  it.each([
    [
      "read",
      (cwd) => writeFileSync(join(cwd, "in/gears/Gear.mesa!3"), fileOf("cut short").slice(0, -9)),
    ],
    [
      "written",
      (cwd) => {
        mkdirSync(join(cwd, "out/gears"), { recursive: true });
        linkSync(join(cwd, "in/gears/GearDoc.tioga"), join(cwd, "out/gears/Gear.mesa!3.html"));
      },
    ],
  ])("has no link to a file that could not be %s", (_, spoil) => {
    const { cwd, run, list, text } = folderWith(archive);
    spoil(cwd);
    const { status, stderr } = run("convert in -o out --to html");
    expect(status).toBe(1);
    expect(stderr).toContain("4 files converted, 1 failed");
    rmSync(join(cwd, "out/gears/Gear.mesa!3.html"), { force: true });
    expect(brokenLinks(join(cwd, "out"))).toEqual([]);
    for (const name of list("out")) expect(text(`out/${name}`)).not.toContain("!3.html");
  });

  it("leaves fragments as they are for one file", () => {
    const { run, text } = folderWith(archive);
    run("convert in -o out --to html --fragment");
    const alone = run("convert in/gears/GearImpl.mesa --to html --fragment").stdout;
    expect(text("out/gears/GearImpl.mesa.html")).toBe(alone);
  });

  it("keeps no text of a file that has gone since the last run", () => {
    const secrets = Array.from({ length: 20_000 }, (_, at) => `secret${at}`).join(" ");
    const { cwd, run, list, text } = folderWith({
      "in/a": fileOf("kept"),
      "in/b": fileOf(secrets),
    });
    run("convert in -o out --to html");
    rmSync(join(cwd, "in/b"));
    run("convert in -o out --to html");
    for (const name of list("out/search-index")) {
      expect(text(`out/search-index/${name}`)).not.toContain("secret");
    }
  });
});

describeWith("TIOGA_CORPUS", "the real files as a site", (corpus) => {
  it("has no broken link or anchor, and a small front page", { timeout: 600_000 }, () => {
    const site = scratchFolder();
    expect(tioga(["convert", corpus, "-o", site, "--to", "html"]).status).toBe(0);
    expect(brokenLinks(site)).toEqual([]);
    expect(statSync(join(site, "index.html")).size).toBeLessThan(150_000);
    const links = linksIn(readFileSync(join(site, "more/io/IO.mesa.html"), "utf8"));
    expect(links).toContainEqual(["Rope", "../rope/Rope.mesa.html"]);
    expect(links).toContainEqual(["Rope.ROPE", "../rope/Rope.mesa.html#ROPE"]);
  });
});
