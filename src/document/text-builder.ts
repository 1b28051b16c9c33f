const PIECES_PER_JOIN = 4096;

/**
 * Joins stretches of a source, and new text between them. Neighbours are cut out as one, and the
 * pieces are joined in batches, since `+=` keeps 32 bytes for each piece until the string is read.
 */
export class TextBuilder {
  private text = "";
  private readonly pieces: string[] = [];
  private from = 0;
  private to = 0;

  constructor(private readonly source: { slice(from: number, to: number): string } = "") {}

  keep(from: number, to: number): void {
    if (from !== this.to) this.skipTo(from);
    this.to = to;
  }

  add(piece: string): void {
    this.skipTo(this.to);
    this.push(piece);
  }

  finish(): string {
    const last = this.source.slice(this.from, this.to);
    return this.text + (this.pieces.length === 0 ? last : this.pieces.join("") + last);
  }

  private skipTo(from: number): void {
    if (this.to > this.from) this.push(this.source.slice(this.from, this.to));
    this.from = from;
  }

  private push(piece: string): void {
    if (this.pieces.push(piece) === PIECES_PER_JOIN) this.text += this.pieces.splice(0).join("");
  }
}
