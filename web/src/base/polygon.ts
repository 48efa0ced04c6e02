import type { Spot } from "./gestures";

const STRIPS = 256;

/** An even-odd test. Edges are sorted into horizontal strips, so that a point meets only the few at its height. */
export function insideOf(corners: readonly Spot[]): (x: number, y: number) => boolean {
  const xs = corners.map((corner) => corner[0]);
  const ys = corners.map((corner) => corner[1]);
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const perUnit = STRIPS / (bottom - top);
  const strips = Array.from({ length: STRIPS + 1 }, (): number[] => []);
  corners.forEach((from, i) => {
    const to = corners[(i + 1) % corners.length];
    if (from[1] === to[1]) return;
    const [upper, lower] = from[1] < to[1] ? [from, to] : [to, from];
    const slope = (lower[0] - upper[0]) / (lower[1] - upper[1]);
    for (let strip = ((upper[1] - top) * perUnit) | 0; strip <= (lower[1] - top) * perUnit; strip++) {
      strips[strip].push(upper[1], lower[1], upper[0], slope);
    }
  });

  return (x, y) => {
    if (!(x >= left && x <= right && y >= top && y < bottom)) return false;
    const edges = strips[((y - top) * perUnit) | 0];
    let inside = false;
    for (let i = 0; i < edges.length; i += 4) {
      if (y >= edges[i] && y < edges[i + 1] && x < edges[i + 2] + (y - edges[i]) * edges[i + 3]) inside = !inside;
    }
    return inside;
  };
}
