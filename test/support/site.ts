// A small archive, and ways to look at the site that is made from it.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { writeDocument } from "../../src/index.js";
import { isMesaName } from "../../src/toolkit/cli/formats.js";
import { fromMail } from "../../src/toolkit/convert/mail/from-mail.js";
import { documentPage } from "../../src/toolkit/site/document-page.js";
import { mailPages, surveyMail } from "../../src/toolkit/site/mail-page.js";
import { dataFileName, RECEIVER } from "../../src/toolkit/site/search/files.js";
import { IndexBuilder } from "../../src/toolkit/site/search/index-builder.js";
import { Searcher } from "../../src/toolkit/site/search/searcher.js";
import { Site } from "../../src/toolkit/site/site.js";
import { surveyDocument } from "../../src/toolkit/site/survey.js";
import { n } from "./notation.js";
import { comment, documentOf, f, over } from "./rendering.js";

export const attack = "<img src=x onerror=alert(1)>";

/** A document with a node for each line. A line that starts with `--` is a comment. */
export function linesOf(...lines) {
  const nodeOf = (line) => (line.startsWith("-- ") ? comment(n(line.slice(3))) : n(line));
  return documentOf(...lines.map((line) => (typeof line === "string" ? nodeOf(line) : line)));
}

export const fileOf = (...lines) => writeDocument(linesOf(...lines));

export const archive = {
  "in/gears/Gear.mesa!3": fileOf(
    "-- Gear.mesa",
    "-- A. Maker, March 3, 1987 2:15 pm PST",
    "-- A gear is a wheel with teeth that turns another.",
    "Gear: CEDAR DEFINITIONS = BEGIN",
    "Ratio: TYPE = REAL;",
    "Turn: PROC [by: Ratio];",
    "END.",
  ),
  "in/gears/GearImpl.mesa": fileOf(
    "DIRECTORY Gear USING [Ratio];",
    "GearImpl: CEDAR PROGRAM EXPORTS Gear = BEGIN",
    "Turn: PUBLIC PROC [by: Gear.Ratio] = {};",
    "END.",
  ),
  "in/gears/GearDoc.tioga": fileOf(
    f("title", "Gear"),
    f("authors", "Émile Roue"),
    f("abstract", "Abstract: Wheels that drive each other."),
    f("body", "Call Gear.Turn, from Gear.mesa, and the escapement does the rest."),
  ),
  "in/clock parts/Clock.mesa": fileOf(
    over(n("DIRECTORY"), n("Gear, Spring;")),
    "Clock: CEDAR PROGRAM IMPORTS Gear = {",
    "Tick: PROC = {Gear.Turn[1]; Gear.Oil[]};",
    "-- The escapement lets one tooth go by.",
    "}.",
  ),
  [`in/clock parts/#1 50%?${attack}`]: fileOf(f("title", attack), `</script>${attack} gear`),
};

/** Every link, form and script in the site's pages that leads to no file or to no anchor. */
export function brokenLinks(folder) {
  const names = readdirSync(folder, { recursive: true, withFileTypes: true });
  const files = new Set(
    names.filter((name) => name.isFile()).map((name) => join(name.parentPath, name.name)),
  );
  const pages = [...files].filter((path) => path.endsWith(".html"));
  const idsIn = (path) => valuesOf(readFileSync(path, "utf8"), "id");
  const ids = new Map(pages.map((path) => [path, new Set(idsIn(path))]));
  const reached = new Set([join(folder, "index.html")]);
  const broken = [];
  // The set grows as it is walked.
  for (const path of reached) {
    for (const address of new Set(valuesOf(readFileSync(path, "utf8"), "href|action|src"))) {
      const url = new URL(address, pathToFileURL(path));
      if (url.protocol !== "file:") continue;
      const [target, anchor] = [fileURLToPath(url), decodeURIComponent(url.hash.slice(1))];
      if (!files.has(target) || (anchor && !ids.get(target).has(anchor))) {
        broken.push(`${path}: ${address}`);
      } else if (ids.has(target)) reached.add(target);
    }
  }
  const orphans = pages.filter((path) => !reached.has(path));
  return [...broken, ...orphans.map((path) => `${path}: nothing leads here`)];
}

/** Each link's text and address, in order. */
export function linksIn(html) {
  const links = html.matchAll(/<a [^>]*?href="([^"]*)"[^>]*>(.*?)<\/a>/gs);
  return [...links].map(([, href, text]) => [text.replace(/<[^>]*>/g, ""), href]);
}

function valuesOf(html, attribute) {
  const found = html.matchAll(new RegExp(`<\\w[^<>]*? (?:${attribute})="([^"]*)"`, "g"));
  return [...found].map(([, value]) => value.replaceAll("&amp;", "&"));
}

/** A message in an mbox. `fields` are more lines of its header. */
export const letter = (id, subject, body, ...fields) =>
  [
    "From ann@works Tue Apr  5 11:41:00 1983",
    ...fields,
    ...(fields.some((field) => field.startsWith("From:")) ? [] : ["From: Ann Roe <ann@works>"]),
    ...(fields.some((field) => field.startsWith("Date:"))
      ? []
      : ["Date: Tue, 5 Apr 1983 11:41:00 +0000"]),
    `Message-ID: <${id}@works>`,
    `Subject: ${subject}`,
    `\n${body}\n\n`,
  ].join("\n");

/**
 * The site of some documents, by file name, with no command and no disk. `null` is a failure, and
 * an array is the messages of a mailbox.
 */
export function siteOf(documents) {
  const optionsFor = (file) => ({ source: isMesaName(file) || undefined });
  const builder = new IndexBuilder("");
  const index = [];
  const renderers = new Map();
  const pages = Object.entries(documents).flatMap(([file, content]) => {
    if (!content) return [];
    const isMail = Array.isArray(content);
    const document = isMail ? fromMail(content, { file }) : content;
    const surveys = isMail
      ? surveyMail(document, file, file)
      : [surveyDocument(content, file, optionsFor(file))];
    const parts = surveys.map((_, at) => `${file}${at || ""}.html`);
    return surveys.map(({ facts, words }, at) => {
      const page = { file, path: parts[at], parts, facts };
      index.push(...builder.add(page, words));
      renderers.set(page.path, () =>
        isMail
          ? mailPages(fromMail(content, { file }), site, page, {}, new Map())[at].content
          : documentPage(document, site, page, optionsFor(file)),
      );
      return page;
    });
  });
  const failed = Object.keys(documents).filter((file) => !documents[file]);
  const site = new Site({ name: "Works", pages, failed, taken: pages.map(({ path }) => path) });
  index.push(...builder.finishText(), builder.catalog(site));
  return { site, index, htmlOf: (file) => renderers.get(`${file}.html`)() };
}

/** Searches the site of `documents` as its front page would. */
export function searcherOf(documents) {
  const scripts = new Map(siteOf(documents).index.map(({ path, content }) => [path, content]));
  const loaded = new Map();
  const searcher = new Searcher(async (kind, number) => {
    const name = dataFileName(kind, number);
    if (!loaded.has(name)) {
      new Function(RECEIVER, scripts.get(name))((...pair) => loaded.set(...pair));
    }
    return loaded.get(name);
  });
  const search = async (query) => {
    const { results } = await searcher.search(query);
    return Promise.all(
      results.map(async (each) => ({ ...each, ...(await searcher.detailsOf(each)) })),
    );
  };
  const files = async (query) => (await searcher.search(query)).results.map(({ file }) => file);
  return { search, files, loaded, scripts };
}
