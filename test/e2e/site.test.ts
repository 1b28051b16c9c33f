import {
  cpSync,
  linkSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { folderWith, scratchFolder, tioga } from "../support/command.js";
import { describeWith } from "../support/real-files.js";
import { isSampled } from "../support/sampling.js";
import { archive, brokenLinks, fileOf, letter, linksIn } from "../support/site.js";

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

    run("convert in -o two --to html -j 2");
    expect(list("two")).toEqual(list("out"));
    for (const name of list("out")) expect(text(`two/${name}`)).toBe(text(`out/${name}`));
  });

  it("has plain source code, mail and copies of the originals too", () => {
    const long = "line\n".repeat(15_000);
    const files = {
      ...archive,
      "in/Spring.mesa": "Spring: DEFINITIONS = BEGIN\n  Wind: PROC;\n  END.\n",
      "in/box": letter("a", "One", long) + letter("b", "Two", long),
      "in/box.part-2": fileOf("in the way"),
      "in/index.html": letter("c", "Three", "<script>alert(1)</script>"),
      "in/loose/1.eml": letter("d", "Oil", "See Spring.Wind."),
      "in/loose/2.eml": letter("e", "Re: Oil", "Thin."),
    };
    const { cwd, run, text, read } = folderWith(files);
    expect(run("convert in -o out --to html --mail --originals").status).toBe(0);
    expect(brokenLinks(join(cwd, "out"))).toEqual([]);
    const linksOn = (page) => linksIn(text(`out/${page}.html`));
    expect(linksOn("clock parts/Clock.mesa")).toContainEqual(["Spring", "../Spring.mesa.html"]);
    expect(linksOn("box")).toContainEqual(["Next part →", "box.part-2~2.html"]);
    expect(linksOn("index.html")).toContainEqual(["index.html", "index.html.original"]);
    expect(linksOn("gears/Gear.mesa!3")).toContainEqual(["Gear.mesa!3", "Gear.mesa!3"]);
    expect(read("out/gears/Gear.mesa!3")).toEqual(read("in/gears/Gear.mesa!3"));
    expect(linksOn("loose/messages")).toEqual(
      expect.arrayContaining([
        ["Spring.Wind", "../Spring.mesa.html#Wind"],
        ["From loose/2.eml at offset 0", "2.eml"],
      ]),
    );
  });

  it("is made of one mailbox, but not of a pipe", () => {
    const box = letter("a", "Oil", "Which?");
    const { run, text } = folderWith({ box });
    expect(run("convert box -o out --to html --mail").status).toBe(0);
    expect(linksIn(text("out/index.html"))).toContainEqual(["box", "box.html"]);
    expect(run("convert - -o out --to html --mail", box).stderr).toMatch(
      /not a pipe\ntioga: 0 files converted, 1 failed\n$/,
    );
    expect(linksIn(text("out/index.html"))).toContainEqual(["box", "box.html"]);
    expect(run("convert . -o bare --to text").stderr).toContain("give --mail");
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
    const secrets = Array.from({ length: 6000 }, (_, at) => `secret${at}`).join(" ");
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
    const input = scratchFolder();
    const files = readdirSync(corpus, { recursive: true })
      .sort()
      .filter((name, at) => isSampled(name, at) || /^more\/(io|rope)\//.test(name));
    for (const name of files.filter((name) => statSync(join(corpus, name)).isFile())) {
      cpSync(join(corpus, name), join(input, name));
    }
    expect(tioga(["convert", input, "-o", site, "--to", "html"]).status).toBe(0);
    expect(brokenLinks(site)).toEqual([]);
    expect(statSync(join(site, "index.html")).size).toBeLessThan(150_000);
    const links = linksIn(readFileSync(join(site, "more/io/IO.mesa.html"), "utf8"));
    expect(links).toContainEqual(["Rope", "../rope/Rope.mesa.html"]);
    expect(links).toContainEqual(["Rope.ROPE", "../rope/Rope.mesa.html#ROPE"]);
  });
});

describeWith("TIOGA_MAIL_ARCHIVES", "real mailboxes as a site", (archives) => {
  it("have no broken link or anchor", () => {
    const site = scratchFolder();
    expect(tioga(["convert", archives, "-o", site, "--to", "html", "--mail"]).status).toBe(0);
    expect(brokenLinks(site)).toEqual([]);
    expect(readFileSync(join(site, "index.html"), "utf8")).toMatch(/[\d,]{3,} messages/);
  });
});
