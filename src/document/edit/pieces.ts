// A node keeps its text, its runs and its character properties apart. An edit is simpler on one
// list of pieces that each have all three, so it takes the node apart and puts it together again.

import type { CharPropsRun, Property, Run, TiogaNode } from "../node.js";
import { copyProps, sameProps } from "../property.js";

/** What a character has besides its code. */
export interface Style {
  /** In ascending order. */
  readonly looks: string;
  readonly props: readonly Property[];
}

export interface Piece extends Style {
  readonly text: string;
}

export type TextFields = Pick<TiogaNode, "text" | "runs" | "charProps">;

export const PLAIN: Style = { looks: "", props: [] };

export function sortedLooks(looks = ""): string {
  return looks?.length === 1 ? looks : [...new Set(looks)].sort().join("");
}

/** Keeps a list in its shortest form: no piece is empty, and neighbours differ in style. */
export function append(pieces: Piece[], text: string, { looks, props }: Style): void {
  if (text === "") return;
  const last = pieces.at(-1);
  if (last?.looks === looks && sameProps(last.props, props)) {
    pieces[pieces.length - 1] = { text: last.text + text, looks, props };
  } else {
    pieces.push({ text, looks, props });
  }
}

export function piecesOf({ text, runs = [], charProps = [] }: TextFields): Piece[] {
  const pieces: Piece[] = [];
  let [run, runEnd, propsRun, propsEnd] = [-1, 0, -1, 0];
  for (let from = 0, to; from < text.length; from = to) {
    // A node with no runs has one endless run.
    while (runEnd <= from) runEnd += runs[++run]?.length ?? Infinity;
    while (propsEnd <= from) propsEnd += charProps[++propsRun]?.length ?? Infinity;
    to = Math.min(runEnd, propsEnd);
    append(pieces, text.slice(from, to), {
      looks: sortedLooks(runs[run]?.looks),
      props: charProps[propsRun]?.props ?? PLAIN.props,
    });
  }
  return pieces;
}

export function textOf(pieces: readonly Piece[]): string {
  return pieces.map(({ text }) => text).join("");
}

/** Undefined when no piece has looks. */
export function runsOf(pieces: readonly Piece[]): Run[] | undefined {
  if (pieces.every(({ looks }) => looks === "")) return undefined;
  const runs: Run[] = [];
  for (const { text, looks } of pieces) {
    const last = runs.at(-1);
    if (last?.looks === looks) last.length += text.length;
    else runs.push({ length: text.length, looks });
  }
  return runs;
}

/** Undefined when no piece has properties. */
export function charPropsOf(pieces: readonly Piece[]): CharPropsRun[] | undefined {
  if (pieces.every(({ props }) => props.length === 0)) return undefined;
  const runs: CharPropsRun[] = [];
  for (const { text, props } of pieces) {
    const last = runs.at(-1);
    if (last && sameProps(last.props, props)) last.length += text.length;
    else runs.push({ length: text.length, props: copyProps(props) });
  }
  return runs;
}

export function samePieces(a: readonly Piece[], b: readonly Piece[]): boolean {
  return (
    a.length === b.length &&
    a.every(
      ({ text, looks, props }, at) =>
        text === b[at].text && looks === b[at].looks && sameProps(props, b[at].props),
    )
  );
}
