import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { folderWith } from "../../../support/command.js";
import { MAILBOXES } from "../../../support/mail.js";

const file = (name, content = "x", fields = "") =>
  `--b\n${fields}Content-Disposition: attachment; filename*=utf-8''${encodeURIComponent(name)}\n\n${content}\n`;
const message = (...files) =>
  `From: ann@example.org\nContent-Type: multipart/mixed; boundary=b\n\n${files.join("")}--b--\n`;

describe("tioga attachments", () => {
  it("keeps every name inside the folder, and replaces nothing", async () => {
    const names = {
      "../../../../up.txt": "up.txt",
      "/tmp/top": "top",
      "C:\\dos\\run.bat": "run.bat",
      "C:drive": "drive",
      "a\0b\x1b:c": "a_b__c",
      "\u202egpj.exe": "_gpj.exe",
      "CON.tar.gz": "_CON.tar.gz",
      "nul. ": "_nul",
      ".profile": "_.profile",
      "-rf": "_-rf",
      "..": "attachment.txt",
      [`${"é".repeat(300)}.pdf`]: `${"é".repeat(100)}~.pdf`,
      "old.txt": "old-2.txt",
      "a/old.txt": "old-3.txt",
      link: "link-2",
    };
    const input = message(...Object.keys(names).map((name) => file(name)));
    const { cwd, call, list, text } = folderWith({
      "in.eml": input,
      "a/out/old.txt": "old",
      target: "kept",
    });
    symlinkSync(join(cwd, "target"), join(cwd, "a/out/link"));
    const saved = Object.values(names).map((name) => `a/out/${name}`);
    expect(await call("attachments in.eml -o a/out")).toMatchObject({
      status: 0,
      stdout: `${saved.join("\n")}\n`,
      stderr: "",
    });
    expect(list(".")).toEqual([...saved, "a/out/link", "a/out/old.txt", "in.eml", "target"].sort());
    expect([text("a/out/old.txt"), text("target"), text(saved[0])]).toEqual(["old", "kept", "x"]);
  });

  it("warns of damage, and goes on after a message that it cannot read", async () => {
    const cut = message(file("cut", "YWJjY", "Content-Transfer-Encoding: base64\n"));
    const deep = "Content-Type: message/rfc822\n\n".repeat(300);
    const old = "To: bo\n\nbegin 644 uu\n#86)C\nend\n";
    const { cwd, call, text } = folderWith({ "mail/box": MAILBOXES.mbox([cut, deep, old]) });
    mkdirSync(join(cwd, "mail/out"));
    const { status, stderr } = await call("attachments mail -o mail/out");
    expect(stderr).toMatch(
      /warning: .*BAD_ENCODING at offset \d+.*\n.*LIMIT_EXCEEDED at offset \d+/,
    );
    expect([status, text("mail/out/cut"), text("mail/out/uu")]).toEqual([1, "abc", "abc"]);
  });
});
