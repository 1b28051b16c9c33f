import { describe, expect, it } from "vitest";
import { parseMessage, splitDigest } from "../../../../src/mail/index.js";

const RULE = "-".repeat(30);
const note = (text) => `Date: 5 Apr 83 11:41 PST\nFrom: ann@example.org\n\n${text}\n`;
const split = (subject, body) =>
  splitDigest(parseMessage(Buffer.from(`Subject: ${subject}\n\n${body}`, "latin1"))).map(
    ({ text }) => text,
  );
const between = (rule, ...notes) => notes.map((each) => `${rule}\n\n${each}\n`).join("");

describe("splitDigest", () => {
  const two = between(RULE, note("a"), note("b"));

  it.each([
    [
      "RFC 1153",
      "Cooks Digest V1 #2",
      `Today's Topics:\n\n${two}${RULE}\n\nEnd of Cooks Digest\n****\n`,
    ],
    ["bare CRs", "Cooks Digest", `Soup\n${two}`.replaceAll("\n", "\r")],
    ["topics and no end", "Cooks", `Topics for today:\n Soup\n${two}`],
    ["an end line and no last rule", "Cooks", `${two}End of the digest\n`],
    ["a mailer's own last rule", "Cooks", `${two}${RULE}\n-------\n`],
    [
      "Mailman's footer",
      "Cooks Digest",
      `${two}${RULE}\n\nSubject: Digest Footer\n\nCooks list\n\n${RULE}\n\nEnd of Cooks Digest\n`,
    ],
    [
      "its older footer",
      "Cooks",
      `${two}${RULE}\n\n${"_".repeat(47)}\nCooks list\n\nEnd of Digest\n`,
    ],
    [
      "RFC 934",
      "Two notes",
      `------- Forwarded Messages\n\n${note("a")}\n------- Message 2\n${note("b")}\n------- End of Forwarded Messages\n`,
    ],
    [
      "headers of ITS",
      "Cooks Digest",
      between("---", "ABR@MIT-AI 04/05/78 11:41:35\na\n", "BO@MIT-AI 04/05/78 11:42:35\nb\n"),
    ],
  ])("splits one with %s", (_, subject, body) => {
    expect(split(subject, body)).toEqual(["a\n", "b\n"]);
  });

  it("keeps hyphens that no header follows, and undoes their stuffing", () => {
    const text = `a\n${RULE}\nNote: this\n\n- item\n- ${RULE}\n${note("quoted")}`;
    const body = `${between(RULE, note(text))}${RULE}\nEnd of Digest\n`;
    expect(split("Cooks", body)).toEqual([text.replace("- -", "-")]);
  });

  it("reads each message in its own charset", () => {
    const russian = `Content-Type: text/plain; charset=koi8-r\n${note("\xcd\xc9\xd2")}`;
    expect(split("Digest", between(RULE, russian, note("\xc3\xa9")))).toEqual(["мир\n", "é\n"]);
  });

  it("finds a multipart/digest among other parts", () => {
    const digest = `Content-Type: multipart/digest; boundary=d\n\n--d\n\n${note("a")}\n--d--`;
    const message = parseMessage(
      `Content-Type: multipart/mixed; boundary=b\n\n--b\n\nTopics\n--b\n${digest}\n--b--`,
    );
    expect(splitDigest(message).map(({ text }) => text)).toEqual(["a\n"]);
  });

  it.each([
    ["rules in prose", "Digest", `a\n${RULE}\nb\n${RULE}\nSubject: c\n\nd\n${RULE}\n`],
    ["one forwarded message", "Topics", `From the digest:\n${between(RULE, note("a"))}${RULE}\n`],
    ["a quote from a digest", "Re: Cooks Digest", `${between(RULE, note("a"))}${RULE}\n`],
    ["a chain of quotes", "Re: Soup", `Yes.\n${two}`],
    ["labelled quotes", "Digest", between("-----Original Message-----", note("a"), note("b"))],
  ])("leaves a message with %s", (_, subject, body) => {
    expect(split(subject, body)).toEqual([]);
  });
});
