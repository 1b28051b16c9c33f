import type { Options } from "mdast-util-from-markdown";
import { TiogaError } from "../../document/error.js";

export type Extension = NonNullable<Options["extensions"]>[number];
type Construct = Exclude<NonNullable<Extension["text"]>[string], unknown[] | undefined>;
type Context = ThisParameterType<Construct["tokenize"]>;
type Effects = Parameters<Construct["tokenize"]>[0];

// Work is counted in steps, each about what it takes to scan one character.
const FREE_STEPS = 30_000_000;
const STEPS_PER_CHARACTER = 200;
const STEPS_PER_EARLIER_LINE = 5;

/** Where the marker of a quote or an item may stand. Only nesting moves it right. */
const MAX_MARKER_COLUMN = 400;
/** Of `*`, `_`, `~`, `[`, `]` and `<` in one paragraph. */
const MAX_MARKS = 2500;
const MAX_OPEN_BRACKETS = 50;

const MARKS = "*_~[]<";
const CONTAINER_MARKER = />|(?:[-*+]|\d{1,9}[.)])\s|\[\^/y;
/** A rule, as in `- - -`, is not nesting. */
const MANY_MARKERS = /(?![-* \t]*$)(?:(?:>|(?:[-*+]|\d{1,9}[.)])[ \t]) {0,3}){121}/my;
/** How micromark codes LF. */
const LINE_END = -4;
const BACKTICK = 0x60;

export function tooComplex(what: string, offset?: number): TiogaError {
  return new TiogaError("LIMIT_EXCEEDED", `The Markdown has ${what}`, { offset });
}

/**
 * Stops the parser once it does far more work than the text's length explains. micromark takes
 * quadratic time or worse on some input, and only micromark knows which `*` is in a paragraph and
 * which in code. So the meter rides along as constructs that look and never match.
 */
export class Meter {
  private stepsLeft: number;

  constructor(private readonly text: string) {
    this.stepsLeft = FREE_STEPS + STEPS_PER_CHARACTER * text.length;
  }

  /** For one run of the parser over the part of the text that starts at `start`. */
  extension(start: number): Extension {
    const container = this.containerWatcher(start);
    const inline = this.inlineWatcher(start);
    return {
      document: { ...onEach(">-*+[0123456789", container), null: container },
      // A bare address starts with h or w.
      text: {
        ...onEach(`${MARKS}!&\\hHwW`, inline),
        [LINE_END]: inline,
        // Stopping inside a run of backticks would let code start there.
        [BACKTICK]: { ...inline, previous: (code) => code !== BACKTICK },
      },
    };
  }

  /** Closing a container, or going on lazily in one, passes over everything before it. */
  private containerWatcher(start: number): Construct {
    let chargedLine = 0;
    return watcher((context) => {
      const { line, column, offset } = context.now();
      const at = (CONTAINER_MARKER.lastIndex = start + offset);
      const isMarker = CONTAINER_MARKER.test(this.text);
      if (isMarker && column > MAX_MARKER_COLUMN) throw tooComplex("too deep a nesting", at);
      if (line === chargedLine || !(isMarker || context.parser.lazy[line - 1])) return;
      chargedLine = line;
      MANY_MARKERS.lastIndex = at;
      if (MANY_MARKERS.test(this.text)) throw tooComplex("too deep a nesting", at);
      this.charge(line * STEPS_PER_EARLIER_LINE, at, "too long a quote or list item");
    });
  }

  /** A mark may pass over all those before it, and a link or a tag over all the text after it. */
  private inlineWatcher(start: number): Construct {
    const paragraphs = new WeakMap<Context, { stops: number; marks: number; brackets: number }>();
    return watcher((context, effects) => {
      const at = start + context.now().offset;
      let seen = paragraphs.get(context);
      if (!seen) {
        paragraphs.set(context, (seen = { stops: 0, marks: 0, brackets: 0 }));
        const { consume } = effects;
        effects.consume = (code) => {
          this.charge(1, at, "too many unfinished links or tags");
          consume(code);
        };
      }
      this.charge(++seen.stops / 10, at, "too long a paragraph");
      const mark = this.text.startsWith("![", at) ? "[" : this.text[at];
      if (!MARKS.includes(mark)) return;
      let length = 1;
      // The parser takes a run of these in one go.
      if ("*_~".includes(mark)) while (this.text[at + length] === mark) length++;
      seen.marks += length;
      if (mark === "[") seen.brackets++;
      if (mark === "]" && seen.brackets > 0) seen.brackets--;
      if (seen.brackets > MAX_OPEN_BRACKETS) throw tooComplex("too many open brackets", at);
      if (seen.marks > MAX_MARKS) throw tooComplex("too many marks in one paragraph", at);
      this.charge(seen.marks * length, at, "too many marks in its paragraphs");
    });
  }

  private charge(steps: number, offset: number, cause: string): void {
    if ((this.stepsLeft -= steps) < 0) throw tooComplex(cause, offset);
  }
}

/** A construct that calls `look` and leaves the text to the others. */
export function watcher(look: (context: Context, effects: Effects) => void): Construct {
  return {
    tokenize(effects, _match, noMatch) {
      look(this, effects);
      return noMatch;
    },
  };
}

function onEach(characters: string, construct: Construct): Record<number, Construct> {
  return Object.fromEntries(
    [...characters].map((character) => [character.charCodeAt(0), construct]),
  );
}
