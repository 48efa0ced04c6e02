import type { Spot } from "./gestures";

/** The bounds are cut into this many strips, and each strip into as many squares. */
const STRIPS = 256;
/** With a rim of squares that lie outside. */
const SIDE = STRIPS + 3;
/** A browser compiles a function that is called often better than one that runs long. */
const BATCH = 1024;

const OUTSIDE = 0;
const INSIDE = 1;
const CROSSED = 2;

/** An even-odd test. A square that no edge crosses has one answer for all its points. Elsewhere a point meets only the
 * edges of its strip. */
export class Polygon {
  private readonly left: number;
  private readonly top: number;
  private readonly perAcross: number;
  private readonly perDown: number;
  private readonly squares = new Uint8Array(SIDE * SIDE);
  /** Of each edge in a strip: its upper and lower y, its upper x and its slope. */
  private readonly strips: Float64Array[];

  constructor(corners: readonly Spot[]) {
    const [xs, ys] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
    this.perAcross = STRIPS / (Math.max(...xs) - Math.min(...xs) || 1);
    this.perDown = STRIPS / (Math.max(...ys) - Math.min(...ys) || 1);
    this.left = Math.min(...xs) - 1.5 / this.perAcross;
    this.top = Math.min(...ys) - 1.5 / this.perDown;
    const strips = Array.from({ length: SIDE }, (): number[] => []);
    corners.forEach((from, i) => {
      const to = corners[(i + 1) % corners.length];
      const [first, last] = [from, to].map(([x]) => ((x - this.left) * this.perAcross) | 0).sort((a, b) => a - b);
      const [upper, lower] = from[1] < to[1] ? [from, to] : [to, from];
      const slope = (lower[0] - upper[0]) / (lower[1] - upper[1]);
      for (let strip = this.stripOf(upper[1]); strip <= this.stripOf(lower[1]); strip++) {
        strips[strip].push(upper[1], lower[1], upper[0], slope);
        this.squares.fill(CROSSED, strip * SIDE + first, strip * SIDE + last + 1);
      }
    });
    this.strips = strips.map((edges) => Float64Array.from(edges));
    for (let strip = 0; strip < SIDE; strip++) this.settle(strip);
  }

  /** Sets a flag for each pair of x and y. */
  mark(spots: Float32Array | Float64Array, flags: Uint8Array): void {
    for (let first = 0; first < flags.length; first += BATCH)
      this.markBatch(spots, flags, first, Math.min(flags.length, first + BATCH));
  }

  /** The loop has no branch that is hard to foresee, and calls no closure, for which it would be compiled anew. */
  private markBatch(spots: Float32Array | Float64Array, flags: Uint8Array, first: number, end: number): void {
    const { left, top, perAcross, perDown, squares } = this;
    for (let i = first; i < end; i++) {
      const across = ((spots[2 * i] - left) * perAcross) | 0;
      const down = ((spots[2 * i + 1] - top) * perDown) | 0;
      // All ones beyond the squares. That, like NaN, leads to the rim.
      const beyond = (across | down | (SIDE - 1 - across) | (SIDE - 1 - down)) >> 31;
      const square = squares[(Math.imul(down, SIDE) + across) & ~beyond];
      flags[i] = square === CROSSED ? this.sideOf(spots[2 * i], spots[2 * i + 1]) : square;
    }
  }

  private stripOf(y: number): number {
    return ((y - this.top) * this.perDown) | 0;
  }

  private sideOf(x: number, y: number): number {
    const edges = this.strips[this.stripOf(y)];
    let side = OUTSIDE;
    for (let i = 0; i < edges.length; i += 4) {
      if (y >= edges[i] && y < edges[i + 1] && x < edges[i + 2] + (y - edges[i]) * edges[i + 3]) side ^= INSIDE;
    }
    return side;
  }

  /** Gives each run of squares between two crossed ones the answer of its first. */
  private settle(strip: number): void {
    const squares = this.squares.subarray(strip * SIDE, (strip + 1) * SIDE);
    const y = this.top + (strip + 0.5) / this.perDown;
    for (let first = 0, end = 0; first < SIDE; first = end + 1) {
      end = squares.indexOf(CROSSED, first);
      if (end < 0) return;
      if (end > first) squares.fill(this.sideOf(this.left + (first + 0.5) / this.perAcross, y), first, end);
    }
  }
}
