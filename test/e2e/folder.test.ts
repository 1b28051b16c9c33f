import {
  chmodSync,
  existsSync,
  mkdirSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { pendulumPicture } from "../../examples/sample-picture.js";
import { toSvg } from "../../src/toolkit/convert/index.js";
import { readDocument, writeDocument } from "../../src/index.js";
import { folderWith } from "../support/command.js";
import { expectSameBytes, n } from "../support/notation.js";
import { comment, documentOf, f } from "../support/rendering.js";
import { letter } from "../support/site.js";

const file = (...children) => writeDocument(documentOf(...children), { dialect: "classic" });
const manual = file(
  f("title", "Clocks"),
  f("authors", "A. Maker"),
  f("abstract", "Abstract: Time, kept."),
  f("abstract", "Keywords: pendulums, gears"),
);
const archive = {
  "in/Doc.tioga!2": file(n("second")),
  "in/Doc.tioga!10": file(n("tenth")),
  "in/src/Rope.mesa": file(comment(n("Ropes of text")), n("x _ 1;")),
  "in/src/notes.txt": "not Tioga\n",
  "in/Manual": manual,
};

describe("tioga convert FOLDER", () => {
  it("mirrors the Tioga files, which it knows by content", () => {
    const { run, list, text } = folderWith(archive);
    expect(run("convert in -o out --to text")).toMatchObject({
      status: 0,
      stderr: "tioga: 4 files converted, 0 failed; passed over 1 file of other kinds\n",
    });
    expect(list("out")).toEqual(["Doc!10.txt", "Doc!2.txt", "Manual.txt", "src/Rope.mesa.txt"]);
    expect(text("out/src/Rope.mesa.txt")).toBe("-- Ropes of text\nx ← 1;\n");
    expect(run("convert in/src/Rope.mesa").stdout).toBe(text("out/src/Rope.mesa.txt"));
  });

  it("puts Markdown's pictures beside it, and never in the place of an input", () => {
    const pictured = file(pendulumPicture);
    const { run, list, text } = folderWith({ "in/a/Doc.tioga": pictured, "in/b": pictured });
    expect(run("convert in -o out --to markdown").status).toBe(0);
    expect(list("out")).toEqual(["a/Doc.md", "a/Doc.picture-1.svg", "b.md", "b.picture-1.svg"]);
    expect(text("out/a/Doc.md")).toContain("](Doc.picture-1.svg)");
    expect(text("out/b.picture-1.svg")).toBe(toSvg(pendulumPicture));

    const inPlace = folderWith({ "in/b": pictured, "in/b.picture-1.svg": "mine" });
    expect(inPlace.run("convert in -o in --to markdown").status).toBe(1);
    expect(inPlace.text("in/b.picture-1.svg")).toBe("mine");
  });

  it("writes pandoc's JSON as for one file", () => {
    const { run, text } = folderWith(archive);
    expect(run("convert in -o out --to pandoc").status).toBe(0);
    expect(text("out/Manual.json")).toBe(run("convert in/Manual --to pandoc").stdout);
  });

  it("takes only the highest version with --latest, and goes on past a bad file", () => {
    const { run, list, text } = folderWith({ ...archive, "in/Cut": manual.slice(0, -9) });
    const { status, stderr } = run("convert in -o out --to text --latest");
    expect(status).toBe(1);
    expect(stderr).toMatch(/in\/Cut: .*TRUNCATED.*3 files converted, 1 failed/s);
    expect(list("out")).toEqual(["Doc.txt", "Manual.txt", "src/Rope.mesa.txt"]);
    expect(text("out/Doc.txt")).toBe("tenth\n");
  });

  it("writes logs and reads them, an unfinished one only when asked", () => {
    const { cwd, run, read, text } = folderWith({ "in/a.tioga": manual });
    expect(run("convert in -o logs --to log").status).toBe(0);
    const log = read("logs/a.tiogalog");
    expect(readDocument(log).root).toEqual(readDocument(manual).root);
    writeFileSync(join(cwd, "logs/torn"), Buffer.concat([log, log.slice(0, 9)]));
    expect(run("convert logs -o out --to text").stderr).toMatch(/torn: .*1 failed/s);
    expect(run("convert logs -o out --to text --unfinished").status).toBe(0);
    expect(text("out/torn.txt")).toBe(text("out/a.txt"));
    const listed = JSON.parse(run("catalog logs --json --unfinished").stdout);
    expect(listed.map(({ title }) => title)).toEqual(["Clocks", "Clocks"]);
  });

  it("with --mail makes one file of each mailbox and of each maildir", () => {
    const [oil, reply] = [letter("a", "Oil", "Which?"), letter("b", "Re: Oil", "Thin.")];
    const { run, list, text } = folderWith({
      "in/Manual": manual,
      "in/box": oil + reply,
      "in/notes.txt": "not mail\n",
      "in/Inbox/cur/1:2,S": oil.replace(/.*\n/, ""),
      "in/Inbox/new/2": reply.replace(/.*\n/, ""),
      "in/Inbox/tmp/3": letter("c", "Half", "delivered"),
    });
    expect(run("convert in -o out --to markdown --mail").status).toBe(0);
    expect(list("out")).toEqual(["Inbox/messages.md", "Manual.md", "box.md"]);
    expect(text("out/box.md")).toMatch(/^## Oil.*Which\?.*^### Re: Oil.*box at offset [1-9]/ms);
    expect(text("out/Inbox/messages.md")).toMatch(/^# Inbox.*^### Re: Oil.*Inbox\/new\/2/ms);
  });

  it("gives each input an output of its own, apart from the index", () => {
    const names = ["index.tioga", "a", "a.tioga", "A.tioga", "a.tioga2", "a.html/b"];
    const inputs = names.map((name, at) => [`in/${name}`, file(n(`number ${at}`))]);
    const { run, list, text } = folderWith(Object.fromEntries(inputs));
    expect(run("convert in -o out --to html").status).toBe(0);
    const pages = list("out").filter((name) => /(?<!(^|\/)index)\.html$/.test(name));
    expect(new Set(pages.map((name) => name.toLowerCase())).size).toBe(names.length);
    const numbers = pages.map((name) => /number (\d)/.exec(text(`out/${name}`))[1]);
    expect(numbers.sort().join("")).toBe("012345");
  });

  it("never replaces an input, by any path", () => {
    const original = writeDocument(documentOf(n("original")));
    const { cwd, run, read, text } = folderWith({
      "in/a.tioga": original,
      "in/a.txt": "mine",
      "linked/keep": "",
    });
    symlinkSync(join(cwd, "in/a.tioga"), join(cwd, "linked/a.md"));
    for (const rest of ["in --to classic", "in --to text", "linked --to markdown"]) {
      expect(run(`convert in -o ${rest}`).status, rest).toBe(1);
    }
    expectSameBytes(read("in/a.tioga"), original);
    expect(text("in/a.txt")).toBe("mine");
  });

  it.each(["in -o out", "in --to html", "in -o out --to html --node 1"])(
    "calls convert %s bad usage",
    (line) => expect(folderWith(archive).run(`convert ${line}`).status).toBe(2),
  );
});

describe("a second run", () => {
  const published = ({ list, text }) =>
    list("out")
      .map((name) => name + text(`out/${name}`))
      .join();

  it("withdraws the page, the original and the words of what has gone", () => {
    const folder = folderWith({ "in/a": file(n("stays")), "in/secret/b": file(n("secret")) });
    const { cwd, run, text } = folder;
    run("convert in -o out --to html --originals");
    writeFileSync(join(cwd, "out/CNAME"), "mine");
    rmSync(join(cwd, "in/secret"), { recursive: true });
    expect(run("convert in -o out --to html --originals").stderr).toMatch(/removed \d+ files/);
    expect(published(folder) + text("out/.tioga-outputs")).not.toContain("secret");
    expect([existsSync(join(cwd, "out/secret")), text("out/CNAME")]).toEqual([false, "mine"]);
  });

  it("keeps what the user edited, and takes an empty output for its own", () => {
    const names = ["edited", "edited-gone", "empty", "empty-gone"];
    const { cwd, run, list, text } = folderWith(
      Object.fromEntries(names.map((name) => [`in/${name}`, file(n("first"))])),
    );
    run("convert in -o out --to text");
    for (const name of names) {
      writeFileSync(join(cwd, `out/${name}.txt`), name.startsWith("edited") ? "mine" : "");
      if (name.endsWith("gone")) rmSync(join(cwd, "in", name));
    }
    expect(run("convert in -o out --to text").stderr).toMatch(/would replace out.edited.txt/);
    expect(list("out").map((name) => `${name} ${text(`out/${name}`)}`)).toEqual([
      "edited-gone.txt mine",
      "edited.txt mine",
      "empty.txt first\n",
    ]);
  });

  it("keeps what may be the last copy: of a damaged file, or of one converted in place", () => {
    const { cwd, run, list } = folderWith({ "in/a.tioga": manual });
    run("convert in -o out --to tioga2");
    run("convert in -o in --to markdown");
    writeFileSync(join(cwd, "in/a.tioga"), manual.slice(0, -9));
    expect(run("convert in -o out --to tioga2").status).toBe(1);
    rmSync(join(cwd, "in/a.tioga"));
    run("convert in -o in --to markdown");
    expect([list("out"), list("in")]).toEqual([["a.tioga2"], ["a.md"]]);
  });

  it.each(["text", "html"])("to %s changes nothing, and fails, if it finds no input", (to) => {
    const { run, list } = folderWith({ "in/box": letter("a", "Oil", "Which?") });
    run(`convert in -o out --to ${to} --mail`);
    const names = list("out");
    const { status, stderr } = run(`convert in -o out --to ${to}`);
    expect([status, stderr, list("out")]).toEqual([1, expect.stringContaining("--mail"), names]);
  });

  it("keeps the outputs in another format, and those of files that it now passes over", () => {
    const { cwd, run, list } = folderWith({
      "in/a": manual,
      "in/cut": manual,
      "in/gone": manual,
      "in/box": letter("a", "Oil", "Which?"),
    });
    run("convert in -o out --to tioga2");
    run("convert in -o out --to text --mail");
    writeFileSync(join(cwd, "in/cut"), manual.slice(0, 9));
    rmSync(join(cwd, "in/gone"));
    run("convert in -o out --to text");
    expect(list("out").join(" ")).toBe("a.tioga2 a.txt box.txt cut.tioga2 cut.txt gone.tioga2");
  });

  it.each([0, 9])("keeps the output of a .tioga file that was cut to %d bytes", (length) => {
    const { cwd, run, text } = folderWith({ "in/a.tioga": manual, "in/b.tioga": "only text\n" });
    run("convert in -o out --to text");
    const whole = text("out/a.txt");
    writeFileSync(join(cwd, "in/a.tioga"), manual.slice(0, length));
    const { status, stderr } = run("convert in -o out --to text");
    expect([status, text("out/a.txt")]).toEqual([1, whole]);
    expect(stderr).toMatch(/a.tioga: .*earlier output stays.*1 file converted, 1 failed/s);
  });

  it("withdraws deleted mail and drafts, and the originals that hold them", () => {
    const marked = (subject, field) =>
      letter(subject, subject, "secret").replace("\n", `\n${field}\n`);
    const folder = folderWith({
      "in/box": letter("a", "Oil", "Which?") + marked("b", "X-Mozilla-Status: 0009"),
      "in/trash": marked("c", "X-Status: D"),
      "in/Inbox/new/1": letter("d", "Gears", "Brass.").replace(/.*\n/, ""),
      "in/Inbox/cur/2:2,D": letter("e", "Draft", "secret").replace(/.*\n/, ""),
    });
    const line = "convert in -o out --to html --mail --originals";
    expect(folder.run(`${line} --deleted`).status).toBe(0);
    expect(published(folder)).toContain("secret");
    const { status, stderr } = folder.run(line);
    expect([status, stderr.match(/Left out 1 /g).length]).toEqual([0, 3]);
    expect(published(folder)).not.toContain("secret");
    expect(folder.list("out")).toContain("Inbox/new/1");
  });
});

it("publishes no mail from a folder for trash or drafts", () => {
  const hidden = [
    "Trash",
    "Drafts.mbox",
    "Trash.sbd/Old",
    "Deleted Items/1.eml",
    ".Drafts/cur/1",
    ".Trash.Old/new/1",
  ];
  const { run, list, text } = folderWith({
    ...Object.fromEntries(hidden.map((name) => [`in/${name}`, letter("a", "secret", "secret")])),
    "in/.Drafts/new/2": letter("b", "secret", "secret"),
    "in/.Trash.Old/cur/2": letter("b", "secret", "secret"),
    "in/Trashcans": letter("c", "Bins", "Shown."),
  });
  expect(run("convert in -o out --to html --mail --originals").status).toBe(0);
  for (const name of list("out")) expect(text(`out/${name}`), name).not.toContain("secret");
  expect(text("out/Trashcans.html")).toContain("Shown.");

  expect(run("mbox in -o all.mbox").status).toBe(0);
  expect(run("grep --mail secret all.mbox").status).toBe(1);
  expect(run("grep --mail --deleted secret all.mbox").status).toBe(0);
});

it("makes no output more readable than its input, and a site than any of them", () => {
  const large = file(n("word ".repeat(200_000)));
  const files = { "in/open": manual, "in/own": manual, "in/large": large, "in/shut/a": manual };
  const { cwd, run, list } = folderWith(files);
  const modes = {
    in: 0o755,
    "in/open": 0o644,
    "in/own": 0o600,
    "in/large": 0o600,
    "in/shut": 0o700,
  };
  for (const [name, mode] of Object.entries(modes)) chmodSync(join(cwd, name), mode);
  const readable = (folder) =>
    list(folder).filter((name) => statSync(join(cwd, folder, name)).mode & 0o044);
  run("convert in -o out --to text");
  expect(readable("out")).toEqual(["open.txt"]);
  expect(run("convert in -o site --to html --originals").stderr).toContain("chmod");
  expect(readable("site")).toEqual([]);
  chmodSync(join(cwd, "in/open"), 0o600);
  run("convert in -o out --to text");
  expect(readable("out")).toEqual([]);
});

it("converts a folder of JSON back with --from, and says so without it", () => {
  const { run, read } = folderWith({ "in/a/Manual.tioga": manual });
  run("convert in -o json --to json");
  expect(run("convert json -o back --to classic")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("--from"),
  });
  expect(run("convert json -o back --to classic --from json").status).toBe(0);
  expectSameBytes(read("back/a/Manual.tioga"), manual);
});

it.each([
  ["grep oil mail", "--mail"],
  ["convert cut.tioga", "tioga recover"],
  ["check empty.tioga", "--from text"],
])("%s advises %s", async (line, advice) => {
  const { call } = folderWith({
    "mail/box": letter("a", "Oil", "oil"),
    "cut.tioga": manual.slice(0, -9),
    "empty.tioga": "",
  });
  const { stdout, stderr } = await call(line);
  expect(stdout + stderr).toContain(advice);
});

describe("an output folder within the input", () => {
  it("keeps the user's files, those that were edited since among them", () => {
    const { cwd, run, text } = folderWith({
      "in/Doc.tioga": file(n("doc")),
      "in/Edited.tioga": file(n("first")),
      "in/Fresh.tioga": file(n("first")),
      "in/Same.tioga": file(n("same")),
      "in/sub/Linked.tioga": file(n("linked")),
      "in/notes/Doc.txt": "mine",
      "in/notes/Same.txt": "same\n",
      "elsewhere/Linked.txt": "mine too",
    });
    symlinkSync(join(cwd, "elsewhere"), join(cwd, "in/notes/sub"));
    const { status, stderr } = run("convert in -o in/notes --to text");
    expect([status, stderr]).toEqual([1, expect.stringContaining("in/notes/Doc.txt")]);

    writeFileSync(join(cwd, "in/notes/Edited.txt"), "edited");
    for (const name of ["Edited", "Fresh", "Same"]) {
      writeFileSync(join(cwd, `in/${name}.tioga`), file(n("second")));
    }
    expect(run("convert in -o in/notes --to text").stderr).toContain("1 file converted, 4 failed");
    const names = ["Doc", "sub/Linked", "Edited", "Same", "Fresh"];
    expect(names.map((name) => text(`in/notes/${name}.txt`))).toEqual([
      "mine",
      "mine too",
      "edited",
      "same\n",
      "second\n",
    ]);
  });

  it.each([
    ["in --to html --originals", "in/a.html"],
    ["in/site --to html --originals", "in/site/a.html"],
    ["in --to tioga2", "in/a.tioga2"],
  ])("is refreshed by convert in -o %s", (rest, output) => {
    const { cwd, run, list, text } = folderWith({ "in/a.tioga": file(n("first")) });
    run(`convert in -o ${rest}`);
    const names = list("in");
    writeFileSync(join(cwd, "in/a.tioga"), file(n("second")));
    expect(run(`convert in -o ${rest}`).status).toBe(0);
    expect(list("in")).toEqual(names);
    expect(text(output)).toContain("second");
  });
});

it.each(["check in", "catalog in", "convert in -o out --to text"])(
  "%s names each link that leads nowhere",
  (line) => {
    const { cwd, run } = folderWith({ "in/a": manual });
    mkdirSync(join(cwd, "in/sub"));
    symlinkSync("missing", join(cwd, "in/sub/gone"));
    symlinkSync("loop", join(cwd, "in/loop"));
    const { status, stderr } = run(line);
    expect(status).toBe(1);
    expect(stderr).toMatch(/in\/loop: .*leads nowhere.*\n.*in\/sub\/gone: .*missing leads nowhere/);
  },
);

describe("tioga catalog", () => {
  it("prints JSON or a table", () => {
    const { run } = folderWith(archive);
    expect(JSON.parse(run("catalog in --json --latest").stdout)).toEqual([
      { file: "in/Doc.tioga!10", title: "Doc.tioga!10", authors: "", keywords: [], abstract: "" },
      {
        file: "in/Manual",
        title: "Clocks",
        authors: "A. Maker",
        keywords: ["pendulums", "gears"],
        abstract: "Time, kept.",
      },
      expect.objectContaining({ file: "in/src/Rope.mesa" }),
    ]);
    expect(run("catalog in").stdout).toMatch(
      /^in\/Manual +Clocks +A. Maker +pendulums, gears +Time/m,
    );
  });

  it("fails on a folder that isn't there", () => {
    expect(folderWith({}).run("catalog nowhere").status).toBe(1);
  });
});

describe("tioga grep", () => {
  it.each([
    ["-i ROPES|tioga in", "in/src/Rope.mesa:0:Ropes of text\n"],
    ["← in", "in/src/Rope.mesa:1:x ← 1;\n"],
    ["_ in", "in/src/Rope.mesa:1:x _ 1;\n"],
    ["-l ^[st] in", "in/Doc.tioga!10\nin/Doc.tioga!2\n"],
    ["-F t. in", "in/Manual:2:Abstract: Time, kept.\n"],
  ])("finds %s", (line, stdout) => {
    expect(folderWith(archive).run(`grep ${line}`)).toMatchObject({ status: 0, stdout });
  });

  it("has grep's exit statuses", () => {
    const { run } = folderWith({ ...archive, bad: manual.slice(0, -9) });
    expect(run("grep absent in")).toMatchObject({ status: 1, stdout: "" });
    expect(run("grep ( in").status).toBe(2);
    expect(run("grep Clocks bad nowhere in")).toMatchObject({
      status: 2,
      stdout: "in/Manual:0:Clocks\n",
    });
  });
});

it("lets no control character in a name or a text reach the terminal", () => {
  const { run } = folderWith({
    "in/\x1b[31m\n.tioga": file(f("title", "\x1b]0;x\x07 red")),
    "in/\x1b[2J.tioga": manual.slice(0, -9),
  });
  for (const line of [
    "grep red in",
    "catalog in",
    "catalog in --json",
    "convert in -o o -t html",
  ]) {
    const { stdout, stderr } = run(line);
    expect(stderr).toContain("\\x1b[2J");
    expect(stdout + stderr).not.toMatch(/(?!\n)\p{Cc}/u);
  }
});
