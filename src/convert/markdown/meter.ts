import { TiogaError } from "../../document/error.js";
import { atFirstStop, mergeTextAsItComes, onEach, watcher } from "./watchers.js";
import type { Construct, Context, Effects, Extension } from "./watchers.js";

// Work is counted in steps, each about what it takes to scan one character.
const FREE_STEPS = 30_000_000;
const STEPS_PER_CHARACTER = 200;
const STEPS_PER_EARLIER_LINE = 5;

// The parser holds about 200 bytes for an event, which is the start or the end of a token.
const MAX_EVENTS = 1_000_000;
const EVENTS_PER_TOKENIZER = 40;

/** Where the marker of a quote or an item may stand. Only nesting moves it right. */
const MAX_MARKER_COLUMN = 400;
/** Of `*`, `_`, `~`, `[`, `]` and `<` in one paragraph. */
const MAX_MARKS = 2500;
const MAX_OPEN_BRACKETS = 50;

const MARKS = "*_~[]<";
const CONTAINER_MARKER = />|(?:[-*+]|\d{1,9}[.)])\s|\[\^/y;
/** A rule, as in `- - -`, is not nesting. */
const MANY_MARKERS = /(?![-* \t]*$)(?:(?:>|(?:[-*+]|\d{1,9}[.)])[ \t]) {0,3}){121}/my;

export function tooComplex(what: string, offset?: number): TiogaError {
  return new TiogaError("LIMIT_EXCEEDED", `The Markdown has ${what}`, { offset });
}

/**
 * Stops the parser once it does far more work than the text's length explains. micromark takes
 * quadratic time or worse on some input, and only micromark knows which `*` is in a paragraph and
 * which in code. So the meter rides along inside it.
 */
export class Meter {
  private stepsLeft: number;
  /** What the parser is reading, and where that starts in the whole text. */
  private window = "";
  private start = 0;
  private eventsHeld = 0;

  constructor(textLength: number) {
    this.stepsLeft = FREE_STEPS + STEPS_PER_CHARACTER * textLength;
  }

  /** For one run of the parser, over a window that starts at `start`. */
  extensions(window: string, start: number): Extension[] {
    Object.assign(this, { window, start, eventsHeld: 0 });
    const container = this.containerWatcher();
    const block = atFirstStop((context, effects) => this.countEvents(context, effects));
    const inline = atFirstStop((context, effects) => {
      this.countEvents(context, effects);
      this.chargeScans(context, effects);
      mergeTextAsItComes(context, effects);
    });
    return [
      { document: block, flow: block, string: block, text: inline },
      {
        document: { ...onEach(">-*+[0123456789", container), null: container },
        text: onEach(`${MARKS}!`, this.markWatcher()),
      },
    ];
  }

  /** Closing a container, or going on lazily in one, passes over everything before it. */
  private containerWatcher(): Construct {
    let chargedLine = 0;
    return watcher((context) => {
      const { line, column, offset } = context.now();
      CONTAINER_MARKER.lastIndex = MANY_MARKERS.lastIndex = offset;
      const isMarker = CONTAINER_MARKER.test(this.window);
      if (isMarker && column > MAX_MARKER_COLUMN) this.refuse("too deep a nesting", context);
      if (line === chargedLine || !(isMarker || context.parser.lazy[line - 1])) return;
      chargedLine = line;
      if (MANY_MARKERS.test(this.window)) this.refuse("too deep a nesting", context);
      this.charge(line * STEPS_PER_EARLIER_LINE, "too long a quote or list item", context);
    });
  }

  /** A mark may pass over all those before it. */
  private markWatcher(): Construct {
    const paragraphs = new WeakMap<Context, { marks: number; brackets: number }>();
    return watcher((context) => {
      const at = context.now().offset;
      const mark = this.window.startsWith("![", at) ? "[" : this.window[at];
      if (!MARKS.includes(mark)) return;
      const seen = paragraphs.get(context) ?? { marks: 0, brackets: 0 };
      paragraphs.set(context, seen);
      let length = 1;
      // The parser takes a run of these in one go.
      if ("*_~".includes(mark)) while (this.window[at + length] === mark) length++;
      seen.marks += length;
      if (mark === "[") seen.brackets++;
      if (mark === "]" && seen.brackets > 0) seen.brackets--;
      if (seen.brackets > MAX_OPEN_BRACKETS) this.refuse("too many open brackets", context);
      if (seen.marks > MAX_MARKS) this.refuse("too many marks in one paragraph", context);
      this.charge(seen.marks * length, "too many marks in its paragraphs", context);
    });
  }

  /** A link, a tag or code may pass over all the text after it, and then not match. */
  private chargeScans(context: Context, effects: Effects): void {
    const { consume } = effects;
    effects.consume = (code) => {
      this.charge(1, "too many unfinished links or tags", context);
      consume(code);
    };
  }

  private countEvents(context: Context, effects: Effects): void {
    const { enter } = effects;
    let counted = -EVENTS_PER_TOKENIZER;
    effects.enter = (type, fields) => {
      this.eventsHeld += context.events.length - counted;
      counted = context.events.length;
      if (this.eventsHeld > MAX_EVENTS) this.refuse("too large a block", context);
      return enter(type, fields);
    };
  }

  private charge(steps: number, cause: string, context: Context): void {
    if ((this.stepsLeft -= steps) < 0) this.refuse(cause, context);
  }

  private refuse(cause: string, context: Context): never {
    throw tooComplex(cause, this.start + context.now().offset);
  }
}
