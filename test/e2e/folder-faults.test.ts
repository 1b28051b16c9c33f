import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { writeDocument } from "../../src/index.js";
import { folderWith, tioga } from "../support/command.js";
import { brokenLinks, fileOf, letter, linksIn } from "../support/site.js";

const others = { "in/a": fileOf("See huge.tioga"), "in/y": fileOf("why"), "in/z": fileOf("last") };
const huge = writeDocument({ root: { text: "", children: Array(700_000).fill({ text: "" }) } });
const withHeap = (size) => ({ ...process.env, NODE_OPTIONS: `--max-old-space-size=${size}` });

describe("one file of a folder", () => {
  it("stops no other by exhausting the heap", () => {
    const { cwd, list } = folderWith({ ...others, "in/huge.tioga": huge });
    const env = withHeap(24);
    const { status, stderr } = tioga(
      ["convert", "in", "-o", "out", "-t", "html", "-j2", "--max-bytes=9000000"],
      {
        cwd,
        env,
      },
    );
    expect(status).toBe(1);
    expect(stderr).toMatch(
      /^tioga: in\/huge.tioga: .*memory.*\ntioga: 3 files converted, 1 failed/m,
    );
    expect(list("out").filter((name) => !name.includes("index"))).toEqual([
      "a.html",
      "y.html",
      "z.html",
    ]);
  });

  it("is refused at once if it is far too large for the heap", () => {
    const { cwd } = folderWith({ large: fileOf("word ".repeat(2_000_000)) });
    const { status, stderr } = tioga(["convert", "large", "-t", "html"], {
      cwd,
      env: withHeap(64),
    });
    expect([status, stderr]).toEqual([1, expect.stringMatching(/--max-bytes.*LIMIT_EXCEEDED/)]);
  });

  it("is refused if it has more mail than the heap holds, though attachments don't count", () => {
    const type = 'Content-Type: multipart/mixed; boundary="b"';
    const attached = `--b\nContent-Type: image/png\n\n${"AAAAAAA\n".repeat(100_000)}--b--`;
    const { cwd } = folderWith({
      text: letter("a", "Oil", "Which?\n".repeat(10_000)).repeat(120),
      files: letter("a", "Oil", attached, type).repeat(10),
    });
    const run = (name) => tioga(["convert", name, "--mail"], { cwd, env: withHeap(64) });
    expect(run("text").stderr).toMatch(/--max-bytes.*LIMIT_EXCEEDED/);
    expect(run("files").status).toBe(0);
  });

  it.each(["catalog in", "grep last in", "check in"])("takes no large heap in %s", (line) => {
    const { cwd } = folderWith({ ...others, "in/huge.tioga": huge });
    const { status, stdout } = tioga(line.split(" "), { cwd, env: withHeap(32) });
    expect([status, stdout]).toEqual([0, expect.stringMatching(/in\/z|4 ok/)]);
  });

  it("stops no other by killing its worker, and gets no link", () => {
    // The first pass goes well, so that the other pages have been told of it.
    const killer = `const { send } = process;
      process.send &&= (reply) => {
        if (Buffer.from(reply.result?.result?.[0]?.content ?? []).includes("poison")) process.kill(process.pid, "SIGKILL");
        return send.call(process, reply);
      };`;
    const { cwd } = folderWith({
      ...others,
      "in/huge.tioga": fileOf("poison"),
      "killer.cjs": killer,
    });
    const env = { ...process.env, NODE_OPTIONS: "--require ./killer.cjs" };
    const { status, stderr } = tioga(["convert", "in", "-o", "out", "-t", "html"], { cwd, env });
    expect(status).toBe(1);
    expect(stderr).toMatch(/^tioga: in\/huge.tioga: .*died.*\ntioga: 3 files converted, 1 failed/);
    expect(brokenLinks(join(cwd, "out"))).toEqual([]);
  });
});

describe.runIf(process.platform === "linux")("names that are not UTF-8", () => {
  const inLatin1 = (...parts) => Buffer.from(join(...parts), "latin1");
  function oldArchive() {
    const folder = folderWith({ "in/été/café.tioga": fileOf("new") });
    mkdirSync(inLatin1(folder.cwd, "in/été"));
    writeFileSync(inLatin1(folder.cwd, "in/été/café.tioga"), fileOf("old"));
    writeFileSync(inLatin1(folder.cwd, "in/été/cafè"), fileOf("older than café.tioga"));
    return folder;
  }

  it("are mirrored byte for byte", () => {
    const { cwd, run } = oldArchive();
    expect(run("convert in -o out --to text").status).toBe(0);
    expect(readdirSync(inLatin1(cwd, "out/été"), "latin1")).toEqual(["cafè.txt", "café.txt"]);
    expect(readFileSync(inLatin1(cwd, "out/été/café.txt"), "utf8")).toBe("old\n");
  });

  it("become UTF-8 in a site", () => {
    const { cwd, run, list, text } = oldArchive();
    expect(run("convert in -o out --to html").status).toBe(0);
    expect(list("out/été")).toEqual(["cafè.html", "café.html", "café.tioga.html", "index.html"]);
    expect(linksIn(text("out/index.html"))).toContainEqual(["été", "%C3%A9t%C3%A9/index.html"]);
    expect(brokenLinks(join(cwd, "out"))).toEqual([]);
  });

  it("are checked", () => {
    expect(oldArchive().run("check in")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("3 ok"),
    });
  });

  it.each(["grep old in", "catalog in"])("are shown with escapes by %s", (line) => {
    expect(oldArchive().run(line)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("in/\\xe9t\\xe9/caf\\xe8"),
    });
  });
});
