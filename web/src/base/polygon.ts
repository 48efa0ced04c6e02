import type { Spot } from "./gestures";

const STRIPS = 256;

const [UNKNOWN, OUTSIDE, INSIDE, CROSSED] = [0, 1, 2, 3];

/** An even-odd test. The bounds are cut into squares, and one that no edge crosses has one answer for all its points.
 * Elsewhere a point meets only the edges of its strip. */
export function insideOf(corners: readonly Spot[]): (x: number, y: number) => boolean {
  const xs = corners.map((corner) => corner[0]);
  const ys = corners.map((corner) => corner[1]);
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const perUnit = STRIPS / (bottom - top || 1);
  const perUnitAcross = STRIPS / (right - left || 1);
  const squares = new Uint8Array((STRIPS + 1) ** 2);
  const strips = Array.from({ length: STRIPS + 1 }, (): number[] => []);
  corners.forEach((from, i) => {
    const to = corners[(i + 1) % corners.length];
    const [first, last] = [from, to].map(([x]) => ((x - left) * perUnitAcross) | 0).sort((a, b) => a - b);
    const [upper, lower] = from[1] < to[1] ? [from, to] : [to, from];
    const slope = (lower[0] - upper[0]) / (lower[1] - upper[1]);
    for (let strip = ((upper[1] - top) * perUnit) | 0; strip <= (lower[1] - top) * perUnit; strip++) {
      strips[strip].push(upper[1], lower[1], upper[0], slope);
      squares.fill(CROSSED, strip * (STRIPS + 1) + first, strip * (STRIPS + 1) + last + 1);
    }
  });

  return (x, y) => {
    if (!(x >= left && x <= right && y >= top && y < bottom)) return false;
    const strip = ((y - top) * perUnit) | 0;
    const square = strip * (STRIPS + 1) + (((x - left) * perUnitAcross) | 0);
    if (squares[square] === INSIDE || squares[square] === OUTSIDE) return squares[square] === INSIDE;
    const edges = strips[strip];
    let inside = false;
    for (let i = 0; i < edges.length; i += 4) {
      if (y >= edges[i] && y < edges[i + 1] && x < edges[i + 2] + (y - edges[i]) * edges[i + 3]) inside = !inside;
    }
    if (squares[square] === UNKNOWN) squares[square] = inside ? INSIDE : OUTSIDE;
    return inside;
  };
}

/** A flag for each pair of `spots`. One plain loop is several times quicker than a call for each from afar. */
export function enclosed(corners: readonly Spot[], spots: Float32Array): Uint8Array {
  const [inside, flags] = [insideOf(corners), new Uint8Array(spots.length / 2)];
  for (let i = 0; i < flags.length; i++) flags[i] = Number(inside(spots[2 * i], spots[2 * i + 1]));
  return flags;
}
