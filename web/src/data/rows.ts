/** A set of rows, with one flag for each row of the run. */
export class Rows {
  private listed?: Uint32Array;
  private packed?: Uint8Array<ArrayBuffer>;

  private constructor(
    readonly flags: Uint8Array,
    readonly count: number,
  ) {}

  static where(total: number, belongs: (row: number) => boolean): Rows {
    const flags = new Uint8Array(total);
    let count = 0;
    for (let row = 0; row < total; row++) {
      if (!belongs(row)) continue;
      flags[row] = 1;
      count++;
    }
    return new Rows(flags, count);
  }

  static only(total: number, row: number): Rows {
    return new Rows(new Uint8Array(total).fill(1, row, row + 1), 1);
  }

  static unpack(mask: ArrayBuffer, total: number): Rows {
    const bytes = new Uint8Array(mask);
    return Rows.where(total, (row) => ((bytes[row >> 3] >> (row & 7)) & 1) === 1);
  }

  /** One bit a row, as the server takes it. */
  pack(): Uint8Array<ArrayBuffer> {
    if (this.packed) return this.packed;
    const { flags } = this;
    const bytes = new Uint8Array(Math.ceil(flags.length / 8));
    for (let row = 0; row < flags.length; row++) bytes[row >> 3] |= flags[row] << (row & 7);
    return (this.packed = bytes);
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
