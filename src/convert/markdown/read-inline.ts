import type * as md from "mdast";
import { runsScript, type TargetKind } from "../../display/links.js";
import { markupProperty } from "../../display/markup.js";
import type { CharPropsRun, Property, TiogaNode } from "../../document/node.js";
import { styledText } from "../../document/edit/styled-text.js";
import { CODE_LOOK, DELIMITED, TAGGED } from "./marks.js";

/** Text with its looks and character properties. */
export interface Piece {
  text: string;
  looks?: string;
  props?: Property[];
}

export type Definitions = ReadonlyMap<string, md.Definition>;

const NO_PROPS: Property[] = [];

/** The pieces of a paragraph, a heading or a cell. */
export function readPhrasing(contents: md.PhrasingContent[], definitions: Definitions): Piece[] {
  const pieces: Piece[] = [];
  const read = (siblings: md.PhrasingContent[], outerLooks: string, props: Property[]): void => {
    const tags = pairedTags(siblings);
    const open = new Set<string>();
    for (const node of siblings) {
      const looks = outerLooks + [...open].join("");
      const add = (text: string, look = "", all = props): void =>
        void pieces.push({ text, looks: looks + look, props: all });
      switch (node.type) {
        case "text":
          add(node.value.replaceAll("\n", " "));
          break;
        case "inlineCode":
          add(node.value.replaceAll("\n", " "), CODE_LOOK);
          break;
        case "break":
          add("\n");
          break;
        case "html": {
          const look = tags.get(node);
          if (/^<br ?\/?>$/i.test(node.value)) add("\n");
          else if (look === undefined) add(node.value, "", [htmlProperty(node.value), ...props]);
          else if (!open.delete(look)) open.add(look);
          break;
        }
        case "footnoteReference":
          pieces.push({ ...footnoteLabel(node), looks: looks + TAGGED.get("sup") });
          break;
        case "link":
        case "linkReference": {
          const target = "url" in node ? node : definitions.get(node.identifier)!;
          const linked = targetProps("Link", target);
          // A property needs characters to sit on.
          if (node.children.length === 0) add(target.url, "", linked);
          else read(node.children, looks, linked);
          break;
        }
        case "image":
        case "imageReference": {
          const target = "url" in node ? node : definitions.get(node.identifier)!;
          const alt = node.alt?.replaceAll("\n", " ");
          add(alt || target.url, "", [...props, ...targetProps("Image", target)]);
          break;
        }
        default:
          read(
            node.children,
            looks + DELIMITED.find(({ type }) => type === node.type)!.look,
            props,
          );
      }
    }
  };
  read(contents, "", NO_PROPS);
  return pieces;
}

export function footnoteLabel({ label, identifier }: md.Association): Piece {
  return { text: `[${label ?? identifier}]`, props: [markupProperty("footnote")] };
}

/** A block of raw HTML, with its comments hidden. One that is never closed runs to the end. */
export function readHtmlBlock(html: string): Piece[] {
  return html
    .split(/(<!--(?:-?>|[^]*?(?:-->|$)))/)
    .map((text, at) => (at % 2 === 0 ? { text } : { text, props: [htmlProperty(text)] }));
}

function htmlProperty(html: string): Property {
  return markupProperty(html.startsWith("<!--") ? "hidden" : "html");
}

/** A node's text, runs and character properties. */
export function textOfPieces(pieces: Piece[]): Pick<TiogaNode, "text" | "runs" | "charProps"> {
  const stretches: CharPropsRun[] = [];
  for (const { text, props = NO_PROPS } of pieces) {
    const last = stretches.at(-1);
    if (last?.props === props) last.length += text.length;
    else if (text !== "") stretches.push({ length: text.length, props });
  }
  const styled = styledText(pieces);
  if (stretches.every(({ props }) => props.length === 0)) return styled;
  const charProps = stretches.map(({ length, props }) => ({ length, props: [...props] }));
  return { ...styled, charProps };
}

function targetProps(kind: TargetKind, { url, title }: md.Resource): Property[] {
  const props: Property[] = [{ name: kind, value: url }];
  if (title) props.push({ name: `${kind}Title`, value: title });
  if (runsScript(url)) props.push(markupProperty("address"));
  return props;
}

/** The look of each tag that has its partner among the siblings. Other HTML stays as it is. */
function pairedTags(siblings: md.PhrasingContent[]): Map<md.Html, string> {
  const looks = new Map<md.Html, string>();
  const openers = new Map<string, md.Html>();
  for (const node of siblings) {
    if (node.type !== "html") continue;
    const [, slash, name = ""] = /^<(\/?)(\w+)>$/.exec(node.value.toLowerCase()) ?? [];
    const look = TAGGED.get(name === "u" ? "ins" : name);
    if (look === undefined) continue;
    const opener = openers.get(look);
    if (!slash) openers.set(look, opener ?? node);
    else if (opener && openers.delete(look)) looks.set(opener, look).set(node, look);
  }
  return looks;
}
