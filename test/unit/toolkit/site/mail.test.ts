import { describe, expect, it } from "vitest";
import { readMailbox } from "../../../../src/mail/index.js";
import { indexPages } from "../../../../src/toolkit/site/indexes.js";
import { MAX_PAGE_BYTES } from "../../../../src/toolkit/site/split-mailbox.js";
import { f } from "../../../support/rendering.js";
import { attack, letter, linesOf, linksIn, searcherOf, siteOf } from "../../../support/site.js";

async function mailbox(...letters) {
  const messages = [];
  for await (const message of readMailbox(Buffer.from(letters.join("")))) messages.push(message);
  return messages;
}
const replyTo = (id) => `In-Reply-To: <${id}@works>`;
const anchorsIn = (html) => [...html.matchAll(/ id="(m-[^"]*)"/g)].map(([, id]) => id);

function pagesOf(box, others = {}) {
  const { site, htmlOf } = siteOf({ box, ...others });
  return site.byPath.get("box.html").parts.map((path) => htmlOf(path.replace(".html", "")));
}

const letters = [
  letter("a", "Oil", "Which oil is best for the\nescapement?"),
  letter("b", "Keys", `Roue has the key. x _ 1 costs ¤5 ${attack}`),
  letter("c", "Re: Oil", "Thin oil. See Gear.mesa.", replyTo("a"), "From: Emile Roue <er@works>"),
];
const box = await mailbox(...letters);
const gear = { "Gear.mesa": linesOf("-- Roue", "Gear: DEFINITIONS = {}.") };

describe("a mailbox in a site", () => {
  it("has its threads, as text, with links to the documents that they name", () => {
    const [html] = pagesOf(box, gear);
    expect(html).toMatch(/escapement\?.*Thin oil.*<\/section>\s*<\/details><\/section>.*the key/s);
    expect(html).toContain("x _ 1 costs ¤5 &lt;img");
    expect(html).toContain(`box at offset ${letters[0].length}`);
    expect(linksIn(html)).toContainEqual(["Gear.mesa", "Gear.mesa.html"]);
  });

  it("keeps each message's anchor when others come before it", async () => {
    const anchors = anchorsIn(pagesOf(box)[0]);
    expect(new Set(anchors).size).toBe(3);
    const grown = await mailbox(letter("new", "Oil", "More."), ...letters.toReversed());
    expect(anchorsIn(pagesOf(grown)[0])).toEqual(expect.arrayContaining(anchors));
  });

  it("is listed beside the documents", () => {
    const [{ content: text }] = indexPages(siteOf({ box, ...gear }).site);
    expect(text).toMatch(/3 messages, 1 source file.*<h2>Mail.*3 messages, 1983-04-05</s);
  });

  it("is searched a message at a time", async () => {
    const paper = linesOf(f("title", "Cogs"), f("authors", "E. Roue"));
    const { search } = searcherOf({ box, paper, ...gear });
    const found = async (query) =>
      (await search(query)).map(({ message, file }) => message?.subject ?? file);
    expect(await found("roue")).toEqual(["paper", "Re: Oil", "Keys", "Gear.mesa"]);
    expect(await found("escapement thin")).toEqual([]);
    const [{ message, line }] = await search('"the escapement"');
    expect(line).toBe("Which oil is best for the escapement?");
    expect(message.byline).toBe("Ann Roe <ann@works> · 1983-04-05");
    expect(await found(message.anchor)).toEqual(["Oil"]);
  });
});

describe("a large mailbox", () => {
  const lines = (count, line = "x") => `${line}\n`.repeat(count);
  const many = (count, make) => Array.from({ length: count }, (_, at) => make(at));

  it("is cut between threads", async () => {
    const threads = many(4, (at) => [
      letter(at, `Topic ${at}`, lines(4000)),
      letter(`r${at}`, `Re: Topic ${at}`, lines(4000), replyTo(at)),
    ]);
    const pages = pagesOf(await mailbox(...threads.flat()));
    expect(pages.map((html) => anchorsIn(html).length)).toEqual([6, 2]);
    expect(linksIn(pages[0])).toContainEqual(["Next part →", "box1.html"]);
  });

  it.each([
    ["one thread", many(45, (at) => letter(at, "Re: x", lines(900, "¶"), replyTo(at - 1))), 40_500],
    ["one message", [letter("a", "x", lines(40_000, "¶"))], 40_000],
    ["one line", [letter("a", "x", '"""""""""¶'.repeat(20_000))], 20_000],
    [
      "one list of names",
      [letter("a", "x", "", `To: ${'"&&&&&&&&&&&&¶"@b,'.repeat(15_000)}`)],
      15_000,
    ],
    ["links", [letter("a", "x", lines(2500, `${"Gear.mesa ".repeat(10)}¶`))], 2500],
  ])("has no page over 1 MB and loses nothing, though it is %s", async (_, letters, marks) => {
    const pages = pagesOf(await mailbox(...letters), gear);
    for (const html of pages) expect(Buffer.byteLength(html)).toBeLessThan(MAX_PAGE_BYTES);
    expect(pages.join("").split("¶").length - 1).toBe(marks);
  });
});
