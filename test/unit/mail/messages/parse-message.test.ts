import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { flattenAddresses, parseAddressList, parseMessage } from "../../../../src/mail/index.js";
import { FROM_LINE, readAll } from "../../../support/mail.js";

const cases = JSON.parse(readFileSync(new URL("message-cases.json", import.meta.url), "utf8"));

const bytes = (text) => Buffer.from(text, "latin1");
const latin1 = (content) => Buffer.from(content).toString("latin1");
const parse = (text, options?) => parseMessage(bytes(text), options);
const codes = ({ problems }) => problems.map(({ code }) => code);
const files = ({ attachments }) =>
  attachments.map(({ filename, type, content }) => ({ filename, type, content: latin1(content) }));

const multipart = (subtype, boundary, ...parts) =>
  `Content-Type: multipart/${subtype}; boundary="${boundary}"\n\n` +
  `${parts.map((part) => `--${boundary}\n${part}\n`).join("")}--${boundary}--\n`;
const mixed = (...parts) => multipart("mixed", "b", ...parts);
const html = (text) => `Content-Type: text/html\n\n${text}`;
const encoded = (name, body) => `Content-Transfer-Encoding: ${name}\n\n${body}`;

describe("parseMessage", () => {
  it.each(cases)("reads $name", ({ input, text, html, attachments }) => {
    const message = parse(input);
    expect([message.text, message.html, files(message)]).toEqual([text, html, attachments]);
  });

  it.each([
    ["blanks after a delimiter", mixed("\na", "\nb").replaceAll("--b\n", "--b \t\n"), "a\nb", []],
    ["bare CRs", mixed("\na\nb").replaceAll("\n", "\r"), "a\nb", []],
    ["a doubled delimiter", mixed("\na").replace("--b\n", "--b\n--b\n"), "a", []],
    ["a line that only starts like one", mixed("\n--bb\n --b"), "--bb\n --b", []],
    ["a boundary used again inside", mixed(mixed("\na"), "\nb"), "a\nb", []],
    ["an empty boundary", multipart("mixed", "", "\na"), "a", []],
    ["a boundary that ends in hyphens", multipart("mixed", "b--", "\na"), "a", []],
    [
      "an unclosed inner part",
      mixed(multipart("mixed", "c", "\na").slice(0, -7), "\nb"),
      "a\nb",
      ["BAD_BOUNDARY"],
    ],
    [
      "a boundary that never comes",
      "Content-Type: multipart/mixed; boundary=b\n\na",
      "a",
      ["BAD_BOUNDARY"],
    ],
    ["no boundary", "Content-Type: multipart/mixed\n\na", "a", ["BAD_BOUNDARY"]],
    [
      "an empty multipart",
      mixed(multipart("mixed", "c").slice(0, -6), "\na"),
      "a",
      ["BAD_BOUNDARY"],
    ],
    ["parts after the end", `${mixed("\na")}--b\n\nb\n--b--`, "a", ["BAD_BOUNDARY"]],
    ["a part in the epilogue", `${mixed("\na")}${html("b")}`, "a", ["BAD_BOUNDARY"]],
    ["HTML with no markup", html(" a \n b "), "a b", []],
    ["no blank line before a delimiter", mixed("\na").replace("\n\n", "\n"), "a", ["NOT_A_FIELD"]],
    ["a part with no header or blank line", mixed("  a\nb"), "  a\nb", ["NO_BLANK_LINE"]],
    [
      "a first line that touches the header",
      mixed("A: b\nOne.\n\nTwo."),
      "One.\n\nTwo.",
      ["NOT_A_FIELD"],
    ],
    [
      "a multipart in base64",
      `Content-Type: multipart/mixed; boundary=b\n${encoded("base64", btoa("--b\n\na\n--b--"))}`,
      "a",
      [],
    ],
    ["base64 with no padding", encoded("BASE64", "YW\nJj YQ"), "abca", []],
    ["a stray in base64", encoded("base64", "YW!Jj"), "abc", ["BAD_ENCODING"]],
    ["cut base64", encoded("base64", "YWJjY"), "abc", ["BAD_ENCODING"]],
    [
      "padded quoted-printable",
      encoded("quoted-printable", "a \t\nb=20\nc =\n\n=c3=a9="),
      "a\nb \nc \né",
      [],
    ],
    ["a stray =", encoded("Quoted-Printable;", "1 = 1=Z"), "1 = 1=Z", ["BAD_ENCODING"]],
    ["an unknown encoding", encoded("rot13", "n"), "n", ["UNKNOWN_ENCODING"]],
    ["text that is not uuencoded", encoded("uuencode", "plain"), "plain", ["BAD_ENCODING"]],
    [
      "an unknown charset",
      "Content-Type: text/plain; charset=no\n\n\xe9",
      "é",
      ["UNKNOWN_CHARSET"],
    ],
    ["bad UTF-8", "Content-Type: text/plain; charset=utf-8\n\n\xe9", "\ufffd", ["BAD_TEXT"]],
    ["UTF-8 called ASCII", "Content-Type: text/plain; charset=us-ascii\n\n\xc3\xa9", "é", []],
    [
      "UTF-16",
      `Content-Type: text/plain; charset=utf-16\n${encoded("base64", btoa("\xff\xfea\0\r\0\n\0"))}`,
      "a\n",
      [],
    ],
    ["a type with no subtype", "Content-Type: text\n\na", "a", ["BAD_MEDIA_TYPE"]],
    [
      "flowed quotes",
      "Content-Type: text/plain; format=Flowed\n\n> a \n> b \n>> c\n From \nd \n",
      "> a b \n>> c\nFrom d \n",
      [],
    ],
    ["DelSp", "Content-Type: text/plain; format=flowed; delsp=yes\n\nab \nc  \nd", "abc d", []],
    ["nothing", "", "", []],
  ])("reads %s", (_, input, text, problems) => {
    const message = parse(input);
    expect([message.text, codes(message)]).toEqual([text, problems]);
  });

  it("keeps in a problem the text that it leaves out, and says where the part's body is", () => {
    const input = mixed("\na", encoded("base64", "YQ==\nTo leave, write to us."));
    const [{ text, offset }] = parse(input).problems;
    expect([text.trim(), offset]).toEqual(["To leave, write to us.", input.indexOf("YQ==")]);
  });

  it("sorts parts as RFC 8621 does", () => {
    const named = (name) => `Content-Type: text/plain; name=${name}\n\n${name}`;
    const message = parse(
      mixed(
        named("first"),
        multipart(
          "alternative",
          "c",
          "\nplain",
          multipart("mixed", "d", html("page"), "\naside"),
          "Content-Type: text/enriched\n\nrich",
        ),
        multipart("related", "e", html("root"), html("frame")),
        named("second"),
        "\nfooter",
      ),
    );
    expect([message.text, message.html]).toEqual([
      "first\nplain\nroot\nfooter",
      "<pre>first</pre>\npage\nroot\n<pre>footer</pre>",
    ]);
    expect(files(message).map(({ content }) => content)).toEqual([
      "aside",
      "rich",
      "frame",
      "second",
    ]);
  });

  it("starts a multipart/related where it says", () => {
    const input = multipart(
      "related",
      "b",
      "Content-Type: image/gif\nContent-ID: <i>\n\nGIF",
      `Content-ID: <p>\n${html("a")}`,
    );
    const message = parse(input.replace(";", '; start="<p>";'));
    expect(message.html).toBe("a");
    expect(message.attachments).toMatchObject([{ contentId: "i", inline: true }]);
  });

  it("opens an attached message, encoded or not", () => {
    const inner = `Subject: In\n${multipart("mixed", "c", "\ninner")}`;
    const attached = (rest) => `Content-Type: message/rfc822\n${rest}`;
    const { attachments } = parse(
      mixed(attached(`\n${inner}`), attached(encoded("base64", btoa(inner)))),
    );
    const found = attachments.map(({ part, content }) => [part.message.text, latin1(content)]);
    expect(found).toEqual(Array(2).fill(["inner", inner]));
  });

  it("finds uuencoded files only in mail with no MIME type", () => {
    const body = "begin 100 yards on\nturn left\nbegin 644 a b.txt\n#86)C\n\nend\nBye\n";
    const message = parse(`To: a\n\n${body}`);
    expect(message.text).toBe(body);
    expect(files(message)).toMatchObject([{ filename: "a b.txt", content: "abc" }]);
    expect(files(parse(`Content-Type: text/plain\n\n${body}`))).toEqual([]);
    expect(codes(parse(`To: a\n\nbegin 644 cut\nM${"86)C".repeat(15)}\n`))).toEqual([
      "BAD_ENCODING",
    ]);
  });

  it("reads old mail in the fallback charset, which a mailbox's message remembers", async () => {
    const input = "To: a\r\r\xcd\xc9\xd2\r";
    const options = { fallbackCharset: "koi8-r" };
    const [stored] = await readAll(bytes(input), options);
    const texts = [parse(input), parse(input, options), parseMessage(stored)].map(
      ({ text }) => text,
    );
    expect(texts).toEqual(["ÍÉÒ\n", "мир\n", "мир\n"]);
  });

  it("takes the characters of a string or of UTF-16 as decoded", async () => {
    const input = "Subject: é\nContent-Type: text/plain; charset=koi8-r\n\nмир";
    const utf16 = Buffer.from(`\ufeff${input}`, "utf16le");
    for (const each of [input, utf16, ...(await readAll(utf16))]) {
      expect(parseMessage(each).text).toBe("мир");
    }
  });

  it("undoes the escapes of an mbox, and of nothing else", async () => {
    const input = "To: a\n\n>From a\n>>From b\n> From c >From d\n";
    const [stored] = await readAll(bytes(FROM_LINE + input));
    expect(parseMessage(stored).text).toBe("From a\n>From b\n> From c >From d\n");
    expect(parse(input).text).toBe(input.slice(7));
  });

  it.each([
    ["This is MIME.\n", []],
    [" --b\n\nlost\n", ["BAD_BOUNDARY"]],
    ["-b\nContent-Type: text/plain\n\nlost\n", ["BAD_BOUNDARY"]],
  ])("reports a part in the preamble %j", (preamble, expected) => {
    const message = parse(mixed("\na").replace("\n\n", `\n\n${preamble}`));
    expect([message.text, codes(message)]).toEqual(["a", expected]);
  });

  it("reads up to its limits, and refuses more", () => {
    const nested = (depth) =>
      `${"Content-Type: multipart/mixed; boundary=b\n\n--b\n".repeat(depth)}\na`;
    expect(parse(nested(256)).text).toBe("a");
    expect(parse(mixed("\na\n--b\n".repeat(9999))).root.parts).toHaveLength(10_000);
    const attached = "Content-Type: message/rfc822\n";
    for (const input of [
      nested(257),
      `${attached}\n`.repeat(10_000),
      (attached + encoded("quoted-printable", "")).repeat(10),
      mixed("--b\n".repeat(100_001)),
    ]) {
      expect(() => parse(input)).toThrow(expect.objectContaining({ code: "LIMIT_EXCEEDED" }));
    }
  });

  it.each([[null], [7], [{}]])("refuses %j", (input) => {
    expect(() => parseMessage(input)).toThrow(expect.objectContaining({ code: "BAD_ARGUMENT" }));
  });
});

it("flattens groups", () => {
  const list = flattenAddresses(parseAddressList("a@x, G: b@x, c@x;, None:;, d@x"));
  expect(list.map(({ address }) => address)).toEqual(["a@x", "b@x", "c@x", "d@x"]);
});
