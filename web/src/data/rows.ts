import type { Polygon } from "../base/polygon";

/** Four flags in a word, whose top byte is their sum once it is multiplied by this. */
const SUMMING = 0x01010101;
/** The same for their bits, side by side. */
const PACKING = 0x01020408;

/** A set of rows, with one flag for each row of the run. */
export class Rows {
  readonly flags: Uint8Array;
  readonly count: number;
  private listed?: Uint32Array;
  private packed?: Uint8Array<ArrayBuffer>;

  /** The flags are held in an even number of words, so that sets are counted, joined and packed four rows at a time. */
  private constructor(
    private readonly words: Uint32Array,
    total: number,
  ) {
    this.flags = new Uint8Array(words.buffer, 0, total);
    let count = 0;
    for (let i = 0; i < words.length; i++) count += Math.imul(words[i], SUMMING) >>> 24;
    this.count = count;
  }

  private static filled(total: number, fill: (flags: Uint8Array) => void): Rows {
    const words = new Uint32Array(2 * Math.ceil(total / 8));
    fill(new Uint8Array(words.buffer, 0, total));
    return new Rows(words, total);
  }

  static enclosed(polygon: Polygon, spots: Float32Array | Float64Array): Rows {
    return Rows.filled(spots.length / 2, (flags) => polygon.mark(spots, flags));
  }

  static where(total: number, belongs: (row: number) => boolean): Rows {
    return Rows.filled(total, (flags) => {
      for (let row = 0; row < total; row++) flags[row] = Number(belongs(row));
    });
  }

  static only(total: number, row: number): Rows {
    return Rows.filled(total, (flags) => (flags[row] = 1));
  }

  static unpack(mask: ArrayBuffer, total: number): Rows {
    const bytes = new Uint8Array(mask);
    return Rows.where(total, (row) => ((bytes[row >> 3] >> (row & 7)) & 1) === 1);
  }

  /** One bit a row, as the server takes it. */
  pack(): Uint8Array<ArrayBuffer> {
    if (this.packed) return this.packed;
    const { words } = this;
    const bytes = new Uint8Array(words.length / 2);
    for (let i = 0; i < bytes.length; i++) bytes[i] = Math.imul(words[2 * i] | (words[2 * i + 1] << 4), PACKING) >>> 24;
    return (this.packed = bytes);
  }

  /** Those that are in both. */
  within({ words }: Rows): Rows {
    let strays = 0;
    for (let i = 0; i < words.length; i++) strays |= this.words[i] & ~words[i];
    if (strays === 0) return this;
    const both = this.words.slice();
    for (let i = 0; i < both.length; i++) both[i] &= words[i];
    return new Rows(both, this.flags.length);
  }

  with({ words }: Rows): Rows {
    const either = this.words.slice();
    for (let i = 0; i < either.length; i++) either[i] |= words[i];
    return new Rows(either, this.flags.length);
  }

  without({ words }: Rows): Rows {
    const rest = this.words.slice();
    for (let i = 0; i < rest.length; i++) rest[i] &= ~words[i];
    return new Rows(rest, this.flags.length);
  }

  has(row: number): boolean {
    return this.flags[row] === 1;
  }

  /** The caller must not change it. */
  list(): Uint32Array {
    if (this.listed) return this.listed;
    const { flags } = this;
    const rows = new Uint32Array(this.count);
    for (let row = 0, next = 0; row < flags.length; row++) if (flags[row]) rows[next++] = row;
    return (this.listed = rows);
  }
}
