const PIECES_PER_JOIN = 4096;

/**
 * Joins stretches of a source. Neighbours are cut out as one, and the pieces are joined in batches,
 * since `+=` keeps 32 bytes for each piece until the string is read.
 */
export class TextBuilder {
  private text = "";
  private pieces: string[] = [];
  private from = 0;
  private to = 0;

  constructor(private readonly source: { slice(from: number, to: number): string }) {}

  keep(from: number, to: number): void {
    if (from !== this.to) {
      if (this.to > this.from) this.pieces.push(this.source.slice(this.from, this.to));
      if (this.pieces.length === PIECES_PER_JOIN) this.text += this.pieces.splice(0).join("");
      this.from = from;
    }
    this.to = to;
  }

  finish(): string {
    const last = this.source.slice(this.from, this.to);
    return this.text + (this.pieces.length === 0 ? last : this.pieces.join("") + last);
  }
}
