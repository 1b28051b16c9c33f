import { describe, expect, it } from "vitest";
import {
  fromMail,
  toHtml,
  toJson,
  toMarkdown,
  toPandoc,
  toText,
} from "../../../../src/toolkit/convert/index.js";
import { getProp, readDocument, walk, writeDocument } from "../../../../src/index.js";
import { parseMessage } from "../../../../src/mail/index.js";
import { MAILBOXES, readAll } from "../../../support/mail.js";

const LUNCH = "From: Ann Roe <ann@x>\nDate: 5 Apr 83 11:41 PST\nSubject: Lunch\n\nNoon?\n";
const REPLY = "From: bo@x\nDate: 6 Apr 83 09:00 PST\nSubject: Re: Lunch\n\nYes.\n";

const documentOf = (...texts) => fromMail(texts.map((text) => parseMessage(text)));
const mailbox = (format, ...texts) => readAll(Buffer.from(MAILBOXES[format](texts)));
const nodesOf = ({ root }, format) => [...walk(root)].filter(({ node }) => node.format === format);
const textsOf = (document, format) => nodesOf(document, format).map(({ node }) => node.text);
const outline = (document) =>
  nodesOf(document, "head").map(({ node, depth }) => `${depth} ${getProp(node, "Subject")}`);
const anchorsOf = (document) =>
  nodesOf(document, "head").map(({ node }) => getProp(node, "Anchor"));

describe("fromMail", () => {
  it("shows each message with its origin, and its replies under it", async () => {
    const messages = await mailbox("its", REPLY, LUNCH);
    const document = fromMail(messages, { title: "Cooks", file: "cooks.mail" });
    const [title, { text, children }] = document.root.children;
    expect([title.text, text]).toEqual(["Cooks", "Lunch — Ann Roe, 5 Apr 1983 11:41"]);
    expect(children.map((child) => child.text)).toEqual([
      "From: Ann Roe <ann@x>\nDate: 5 Apr 83 11:41 PST",
      "Noon?",
      `From cooks.mail at offset ${messages[1].offset}`,
      "Re: Lunch — bo@x, 6 Apr 1983 09:00",
    ]);
    expect(outline(fromMail(messages, { threads: false }))).toEqual(["1 Re: Lunch", "1 Lunch"]);
  });

  it("keeps an anchor wherever the message stands, and gives a copy its own", async () => {
    const [anchor] = anchorsOf(documentOf(LUNCH));
    expect(anchor).toMatch(/^m-19830405-[\da-f]{8}$/);
    const later = fromMail(await mailbox("mbox", REPLY, LUNCH, LUNCH), { threads: false });
    expect(anchorsOf(later).slice(1)).toEqual([anchor, `${anchor}-2`]);
    expect(toHtml(later)).toContain(` id="${anchor}"`);
  });

  it.each([
    ["Message-ID: <[AI].1 2.BO>", "Message-ID: <%5BAI%5D.1%202.BO@unknown.invalid>"],
    ["From: Roe", "From: Roe@unknown.invalid"],
    ["From: Ann Roe at X", 'From: "Ann Roe"@X'],
  ])("keeps an anchor when %s is modernized", (...fields) => {
    const [old, modern] = fields.map((field) => anchorsOf(documentOf(`${field}\n\nYes.`)));
    expect(modern).toEqual(old);
  });

  it("keeps an anchor when another author has written the same", () => {
    const [ann, bo] = ["From: ann@x\n\nYes.", "From: bo@x\n\nYes."];
    expect(anchorsOf(documentOf(ann, bo))).toContain(anchorsOf(documentOf(bo))[0]);
    expect(anchorsOf(documentOf(bo))).not.toEqual(anchorsOf(documentOf(ann)));
  });

  it("opens a digest, and shows no text twice", () => {
    const document = documentOf(
      `Subject: Digest\n\nTopics\n---\n${LUNCH}---\n${REPLY}---\nEnd of Digest`,
    );
    expect(outline(document)).toEqual(["1 Digest", "2 Lunch", "3 Re: Lunch"]);
    expect(textsOf(document, "ascii")).toEqual(["Topics\n---\nEnd of Digest", "Noon?", "Yes."]);
  });

  it("lists attachments, opens attached messages, and leaves out uuencoded digits", () => {
    const document = documentOf(
      `Content-Type: message/rfc822; name="a\tb"\n\n${LUNCH}begin 644 c\n#86)C\nend\nBye`,
    );
    expect(textsOf(document, "item")).toEqual([
      "•\tAttachment: a b (message/rfc822, 94 bytes)",
      "•\tAttachment: c (application/octet-stream, 3 bytes)",
    ]);
    expect(textsOf(document, "ascii")).toEqual(["Noon?\nbegin 644 c\nBye"]);
  });

  it("keeps only the words of HTML", () => {
    const html = `<style>p{}</style><p>a &lt;\n<b>b</b><br>c<script>d("<p>")</script><td>e<pre> f\n g</pre>`;
    const document = documentOf(`Content-Type: text/html\n\n${html}`);
    expect(textsOf(document, "ascii")).toEqual(["a < b\nc e\n\n f\n g"]);
  });

  it("leaves text as text in every exporter, also after a classic file", () => {
    const lines = ["DIRECTORY", "x _ y^2 ¤", "a\tb", "c\td", "```", "<script>1</script>", "# no"];
    const written = documentOf(`Subject: <i>*a* _ b\n\n${lines.join("\n")}`);
    for (const document of [
      written,
      readDocument(writeDocument(written, { dialect: "classic" })),
    ]) {
      expect(toHtml(document, { fragment: true })).not.toMatch(/<script|<i>|<table|[←↑$]/);
      expect(toMarkdown(document)).toContain(lines.join("\n"));
      expect(toText(document)).toContain(lines.join("\n  "));
      expect(JSON.stringify(toPandoc(document))).toContain("x _ y^2 ¤");
    }
  });

  it("shows an HTML body before the plain footer of a list", () => {
    const parts = "--b\nContent-Type: text/html\n\n<p>Body</p>\n--b\n\nFooter\n--b--";
    const document = documentOf(`Content-Type: multipart/mixed; boundary=b\n\n${parts}`);
    expect(textsOf(document, "ascii")).toEqual(["Body\nFooter"]);
  });

  it("gives the sender, and the day on the writer's clock", () => {
    const [{ node }] = nodesOf(documentOf(LUNCH.replace("11:41", "23:41")), "head");
    expect([getProp(node, "Sender"), getProp(node, "Day")]).toEqual(["ann@x", "1983-04-05"]);
  });

  it.each(
    Object.entries({
      maxBytes: LUNCH.length + REPLY.length,
      maxNodes: 9,
      maxDepth: 3,
      maxValueBytes: 46,
    }),
  )("obeys %s", async (name, enough) => {
    const messages = await mailbox("its", LUNCH, REPLY);
    expect(() => fromMail(messages, { [name]: enough })).not.toThrow();
    expect(() => fromMail(messages, { [name]: enough - 1 })).toThrow(name);
  });

  it("shows a message past the limits as it is stored", async () => {
    const deep = `${"Content-Type: message/rfc822\n\n".repeat(300)}the core\n`;
    const text = toText(fromMail(await mailbox("mbox", deep, LUNCH)));
    expect(text).toMatch(/256 levels[^]*the core[^]*Noon\?/);
  });

  it("writes and exports a very deep thread", () => {
    const count = 1500;
    const chain = Array.from(
      { length: count },
      (_, i) => `Message-ID: <${i + 1}@x>\nReferences: <${i}@x>\n\nword${i}`,
    );
    const document = documentOf(...chain);
    const stored = readDocument(writeDocument(document));
    expect(nodesOf(stored, "head").at(-1).depth).toBe(count);
    for (const exporter of [
      toHtml,
      toMarkdown,
      toText,
      toJson,
      (each) => JSON.stringify(toPandoc(each)),
    ]) {
      expect(exporter(document).match(/word\d+/g)).toHaveLength(count);
    }
  }, 60_000);

  it.each([[7], [["text"]], [[null]], [(async function* () {})()]])("refuses %s", (messages) => {
    expect(() => fromMail(messages)).toThrow(expect.objectContaining({ code: "BAD_ARGUMENT" }));
  });
});
