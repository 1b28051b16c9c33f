// Ways to ride along in micromark, as constructs that look and never match.
import type { Options } from "mdast-util-from-markdown";

export type Extension = NonNullable<Options["extensions"]>[number];
export type Construct = Exclude<NonNullable<Extension["text"]>[string], unknown[] | undefined>;
/** One of the parser's tokenizers. Each paragraph and each cell has its own. */
export type Context = ThisParameterType<Construct["tokenize"]>;
export type Effects = Parameters<Construct["tokenize"]>[0];

type Look = (context: Context, effects: Effects) => void;

/** ASCII, and the negative codes of line ends and tabs. */
const CODES = Array.from({ length: 133 }, (_, index) => index - 5);

export function watcher(look: Look): Construct {
  return {
    tokenize(effects, _match, noMatch) {
      look(this, effects);
      return noMatch;
    },
  };
}

export function onEach(characters: string, construct: Construct): Record<number, Construct> {
  return Object.fromEntries(
    [...characters].map((character) => [character.charCodeAt(0), construct]),
  );
}

/** Looks once at each tokenizer, when it first tries a construct. */
export function atFirstStop(look: Look): Record<string, Construct> {
  const seen = new WeakSet<Effects>();
  const construct = watcher((context, effects) => {
    if (!seen.has(effects)) look(context, effects);
    seen.add(effects);
  });
  // It causes no stop itself.
  construct.previous = () => false;
  return Object.fromEntries([...CODES, null].map((code) => [String(code), construct]));
}

/**
 * The parser ends its text token at each word, and would join the pieces at the paragraph's end,
 * in quadratic time.
 */
export function mergeTextAsItComes({ events }: Context, effects: Effects): void {
  const { exit } = effects;
  effects.exit = (type) => {
    const token = exit(type);
    const before = type === "data" ? events.at(-3)?.[1] : undefined;
    if (before?.type !== "data") return token;
    before.end = token.end;
    events.length -= 2;
    return before;
  };
}
