import type * as md from "mdast";
import type { CharPropsRun, Property, TiogaNode } from "../../document/node.js";
import { styledText } from "../../document/styled-text.js";
import type { TargetKind } from "../../display/links.js";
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
          if (look === undefined) add(/^<br ?\/?>$/i.test(node.value) ? "\n" : node.value);
          else if (!open.delete(look)) open.add(look);
          break;
        }
        case "footnoteReference":
          add(footnoteLabel(node), TAGGED.get("sup"));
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

export function footnoteLabel({ label, identifier }: md.Association): string {
  return `[${label ?? identifier}]`;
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
  const address = { name: kind, value: url };
  return title ? [address, { name: `${kind}Title`, value: title }] : [address];
}

/** The look of each tag that has its partner among the siblings. Other HTML stays text. */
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
