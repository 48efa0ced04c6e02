import type { Rows } from "../data/rows";

/** Always the same shuffle, so that no row lies on top for its place in the file. */
export function shuffled(rows: number): Uint32Array {
  const order = new Uint32Array(rows);
  let seed = 1;
  for (let i = 0; i < rows; i++) {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    const other = Math.floor((seed / 2 ** 32) * (i + 1));
    order[i] = order[other];
    order[other] = i;
  }
  return order;
}

/** The rows of `order` that have a place, from the lowest layer up, and the selected ones after all others. */
export function stacked(
  order: Uint32Array,
  xyz: Float32Array,
  layers: Uint8Array,
  selection: Rows | null,
): Uint32Array {
  const absent = 512;
  const levels = new Uint16Array(order.length);
  const starts = new Uint32Array(absent + 2);
  for (let row = 0; row < levels.length; row++) {
    levels[row] = Number.isNaN(xyz[3 * row]) ? absent : layers[row] + (selection?.has(row) ? 256 : 0);
    starts[levels[row] + 1]++;
  }
  for (let level = 0; level <= absent; level++) starts[level + 1] += starts[level];
  const sorted = new Uint32Array(order.length);
  for (let i = 0; i < order.length; i++) sorted[starts[levels[order[i]]]++] = order[i];
  return sorted.subarray(0, starts[absent - 1]);
}

/** At most `most` of `rows`, evenly spaced. */
export function thinned(rows: Uint32Array, most: number): Uint32Array {
  if (rows.length <= most) return rows;
  return new Uint32Array(most).map((_, i) => rows[Math.floor((i * rows.length) / most)]);
}
