import type { Vector } from "./camera";

export interface Box {
  low: Vector;
  high: Vector;
}

/** The rows as points in the three axes on view. Those that are not on the map are NaN. */
export interface Cloud extends Box {
  xyz: Float32Array;
  count: number;
}

const GOLDEN = 0.6180339887;

/** `axes` names the coordinate for x, for y and, in 3-D, for z. A map of one coordinate is spread into a band. */
export function cloudOf(coordinates: Float32Array, rows: number, axes: number[]): Cloud {
  const dims = coordinates.length / rows;
  const xyz = new Float32Array(3 * rows);
  const low: [number, number, number] = [0, 0, 0];
  const high: [number, number, number] = [0, 0, 0];
  axes.forEach((from, axis) => {
    let [least, most] = [Infinity, -Infinity];
    const band = (high[0] - low[0]) / 8;
    for (let row = 0; row < rows; row++) {
      const value = from < dims ? coordinates[row * dims + from] : band * (((row * GOLDEN) % 1) - 0.5);
      xyz[3 * row + axis] = value;
      if (value < least) least = value;
      if (value > most) most = value;
    }
    if (least <= most) [low[axis], high[axis]] = [least, most];
  });
  let count = 0;
  for (let row = 0; row < rows; row++) if (!Number.isNaN(xyz[3 * row])) count++;
  return { xyz, count, low, high };
}

export function pointOf({ xyz }: Cloud, row: number): Vector {
  return [xyz[3 * row], xyz[3 * row + 1], xyz[3 * row + 2]];
}

/** The cloud's box, but without a few strays that lie so far out that the rest would be drawn small. `rows` are a sample. */
export function bulkOf({ xyz, low, high }: Cloud, rows: Uint32Array): Box {
  const [x, y, z] = [0, 1, 2].map((axis) => {
    const sample = new Float32Array(rows.length).map((_, i) => xyz[3 * rows[i] + axis]);
    const sorted = sample.filter(Number.isFinite).sort();
    const tail = Math.floor(sorted.length / 500);
    const [least, most] = [sorted[tail], sorted[sorted.length - 1 - tail]];
    const span = most - least;
    if (!(span > 0)) return [low[axis], high[axis]];
    return [
      least - low[axis] > span / 2 ? least - span / 10 : low[axis],
      high[axis] - most > span / 2 ? most + span / 10 : high[axis],
    ];
  });
  return { low: [x[0], y[0], z[0]], high: [x[1], y[1], z[1]] };
}

/** Bit `i` of a corner's index is set at the high end of axis `i`. */
export function cornersOf({ low, high }: Box): Vector[] {
  return Array.from({ length: 8 }, (_, i) => [
    (i & 1 ? high : low)[0],
    (i & 2 ? high : low)[1],
    (i & 4 ? high : low)[2],
  ]);
}
