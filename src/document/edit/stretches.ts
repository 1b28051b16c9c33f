/**
 * What holds for each stretch of a text, such as its looks. The list is always in its shortest
 * form: no stretch is empty, and neighbours differ.
 */
export class Stretches<Value> {
  private readonly ends: number[] = [];
  readonly values: Value[] = [];

  constructor(private readonly same: (a: Value, b: Value) => boolean) {}

  add(length: number, value: Value): void {
    if (length === 0) return;
    const count = this.values.length;
    const index = count > 0 && this.same(this.values[count - 1], value) ? count - 1 : count;
    this.ends[index] = this.startOf(count) + length;
    // Of two equal values keep the later: it is likely to come again, and then compares at once.
    this.values[index] = value;
  }

  /** Adds what `source` has between two positions, or what `change` makes of it. */
  copy(source: Stretches<Value>, from: number, to: number, change?: (old: Value) => Value): void {
    for (let index = source.indexAt(from); from < to; index++) {
      const end = Math.min(source.endOf(index), to);
      const value = source.values[index];
      this.add(end - from, change ? change(value) : value);
      from = end;
    }
  }

  /** The stretch that holds the character at `position`. */
  indexAt(position: number): number {
    let [low, high] = [0, this.ends.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.ends[middle] <= position) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  startOf(index: number): number {
    return index === 0 ? 0 : this.ends[index - 1];
  }

  endOf(index: number): number {
    return this.ends[index];
  }

  map<Item>(make: (length: number, value: Value) => Item): Item[] {
    return this.values.map((value, index) => make(this.endOf(index) - this.startOf(index), value));
  }

  equals({ ends, values }: Stretches<Value>): boolean {
    return (
      ends.length === this.ends.length &&
      ends.every((end, at) => end === this.ends[at] && this.same(values[at], this.values[at]))
    );
  }
}
