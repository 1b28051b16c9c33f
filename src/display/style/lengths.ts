const MILLIMETRES = new Map([
  ["mm", 1],
  ["cm", 10],
  ["in", 25.4],
  ["pt", 25.4 / 72.27],
  ["bp", 25.4 / 72],
]);

/** In millimetres, the length that a property such as "1.2 in tabStops" gives to `name`. */
export function lengthBefore(name: string, value = ""): number | undefined {
  if (!value.includes(name)) return undefined;
  const words = value.trim().split(/\s+/);
  const at = words.indexOf(name);
  const length = Number(words[at - 2]) * (MILLIMETRES.get(words[at - 1]) ?? NaN);
  return Number.isFinite(length) ? length : undefined;
}
