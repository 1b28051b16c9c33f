// The built-in words of the style language.

import { CHOICES, COLORS, NUMBERS, type Machine, type Word } from "./machine.js";

const MAX_STOPS = 32;

/** In points. */
const UNITS = { pt: 1, bp: 1.00375, pc: 12, in: 72.27, cm: 28.45, mm: 2.845 };
const STRETCHES = { fil: 1e4, fill: 1e8 };
/** As parts of the font's size. */
const FONT_UNITS = { em: 1, en: 0.5, sp: 0.4 };

const ALIGNMENTS = ["flushLeft", "flushRight", "centered", "justified"];

const FACES = new Map<string, { bold?: boolean; italic?: boolean }>([
  ["regular", { bold: false, italic: false }],
  ["bold", { bold: true, italic: false }],
  ["italic", { bold: false, italic: true }],
  ["bold+italic", { bold: true, italic: true }],
  ["+bold", { bold: true }],
  ["-bold", { bold: false }],
  ["+italic", { italic: true }],
  ["-italic", { italic: false }],
]);

const MODIFIERS = ["the", "bigger", "smaller", "percent", "IF", "THEN", "ELSE"];
const VALUES = ["none", "all", "visible", "letters+digits", ...ALIGNMENTS, ...FACES.keys()];

export const WORDS = new Map<string, Word>([
  [".add", arithmetic((a, b) => a + b)],
  [".sub", arithmetic((a, b) => a - b)],
  [".mul", arithmetic((a, b) => a * b)],
  [".div", arithmetic((a, b) => a / b)],
  [".dup", duplicate],
  ["FI", conditional],
  ["isPrint", (machine) => machine.push(false)],
  ["isComment", (machine) => machine.push(machine.subject.comment)],
  ["nestingLevel", (machine) => machine.push(machine.subject.depth)],

  ["StyleRule", definition("any")],
  ["ScreenRule", definition("screen")],
  ["PrintRule", definition("print")],
  ["BeginStyle", () => true],
  ["EndStyle", () => true],
  // Whatever style is named, it is the standard one.
  ["AttachStyle", (machine) => machine.popName() !== undefined],
  ["style", (machine) => machine.popName() !== undefined],
  ["standard", (machine) => machine.reset()],

  ["face", face],
  ["tabStop", tabStop],
  ["clearTabStops", clearTabStops],
]);

for (const text of MODIFIERS) WORDS.set(text, pushing(text));
for (const text of VALUES) {
  // Tioga's manual spells them with a capital, as in `FlushLeft`.
  WORDS.set(text, pushing(text)).set(text[0].toUpperCase() + text.slice(1), pushing(text));
}
for (const [name, points] of Object.entries({ ...UNITS, ...STRETCHES })) {
  WORDS.set(name, (machine) => multiply(machine, points));
}
for (const [name, part] of Object.entries(FONT_UNITS)) {
  WORDS.set(name, (machine) => multiply(machine, part * machine.parameters.numbers.size));
}
for (const name of keysOf(NUMBERS)) {
  const set: Word = (machine) =>
    adjust(machine, machine.parameters.numbers[name], (value) => {
      machine.parameters.numbers[name] = value;
    });
  WORDS.set(name, set);
  WORDS.set(`${name}Glue`, (machine) => popNumbers(machine, 2) !== undefined && set(machine));
}
for (const name of keysOf(CHOICES)) WORDS.set(name, (machine) => choose(machine, name));
for (const name of keysOf(COLORS)) {
  WORDS.set(`${name}Color`, (machine) => color(machine, name));
  ["Hue", "Saturation", "Brightness"].forEach((part, at) => {
    WORDS.set(name + part, (machine) => colorPart(machine, name, at));
  });
}

function keysOf<T extends object>(record: T): (keyof T)[] {
  return Object.keys(record) as (keyof T)[];
}

function pushing(text: string): Word {
  return (machine) => machine.push({ kind: "word", text });
}

/** In the order that they were pushed. */
function popNumbers(machine: Machine, count: number): number[] | undefined {
  const numbers = Array.from({ length: count }, () => machine.popNumber());
  return numbers.every((number) => number !== undefined) ? numbers.reverse() : undefined;
}

function arithmetic(operate: (left: number, right: number) => number): Word {
  return (machine) => {
    const operands = popNumbers(machine, 2);
    return operands !== undefined && machine.push(operate(operands[0], operands[1]));
  };
}

function multiply(machine: Machine, factor: number): boolean {
  const number = machine.popNumber();
  return number !== undefined && machine.push(number * factor);
}

function duplicate(machine: Machine): boolean {
  const top = machine.pop();
  return top !== undefined && machine.push(top) && machine.push(top);
}

/** `IF condition THEN {…} ELSE {…} FI`, read backwards. */
function conditional(machine: Machine): boolean {
  const last = machine.popBlock();
  const [then, otherwise] = machine.popWord("ELSE") ? [machine.popBlock(), last] : [last];
  if (!last || !then || !machine.popWord("THEN")) return false;
  const condition = machine.pop();
  if (typeof condition !== "boolean" || !machine.popWord("IF")) return false;
  return machine.call((condition ? then : otherwise)?.tokens ?? []);
}

/** `(name) "remark" {body}`. */
function definition(medium: "any" | "screen" | "print"): Word {
  return (machine) => {
    const [body, remark, name] = [machine.popBlock(), machine.popName(), machine.popName()];
    if (!body || remark === undefined || name === undefined) return false;
    if (medium === "print") return true;
    machine.define(name, { tokens: body.tokens, isForScreen: medium === "screen" });
    return true;
  };
}

/** A number's word reads it after `the`, and otherwise sets it, as in `10 percent bigger size`. */
function adjust(machine: Machine, current: number, store: (value: number) => void): boolean {
  if (machine.popWord("the")) return machine.push(current);
  const direction = machine.popWord("bigger", "smaller");
  const isPercent = machine.popWord("percent") !== undefined;
  const number = machine.popNumber();
  if (number === undefined) return false;
  const amount = isPercent ? (current * number) / 100 : number;
  const value = direction ? current + (direction === "bigger" ? amount : -amount) : amount;
  if (!Number.isFinite(value)) return false;
  store(value);
  return true;
}

function choose(machine: Machine, name: keyof typeof CHOICES): boolean {
  const { choices } = machine.parameters;
  if (machine.popWord("the")) return machine.push({ kind: "string", text: choices[name] });
  const text = machine.popName();
  if (text !== undefined) choices[name] = text;
  return text !== undefined;
}

function color(machine: Machine, name: keyof typeof COLORS): boolean {
  const { colors } = machine.parameters;
  if (machine.popWord("the")) return colors[name].every((part) => machine.push(part));
  const parts = popNumbers(machine, 3);
  if (parts) colors[name] = parts;
  return parts !== undefined;
}

function colorPart(machine: Machine, name: keyof typeof COLORS, at: number): boolean {
  const { colors } = machine.parameters;
  return adjust(machine, colors[name][at], (value) => {
    colors[name] = colors[name].with(at, value);
  });
}

function face(machine: Machine): boolean {
  const change = FACES.get(machine.popName() ?? "");
  Object.assign(machine.parameters, change);
  return change !== undefined;
}

/** Cedar drew every stop as flush left. */
function tabStop(machine: Machine): boolean {
  machine.popWord(...ALIGNMENTS);
  const stop = machine.popNumber();
  if (stop === undefined) return false;
  const { parameters } = machine;
  parameters.stops = [...parameters.stops, stop].sort((a, b) => a - b);
  if (parameters.stops.length > MAX_STOPS) machine.isOverLimit = true;
  return true;
}

function clearTabStops(machine: Machine): boolean {
  machine.parameters.stops = [];
  return true;
}
