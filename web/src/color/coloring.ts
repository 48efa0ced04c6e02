// Gives every row a colour, and says what the colours mean.

import { short } from "../base/format";
import type { Category } from "../data/types";
import { fromHex, PLAIN } from "./ramps";
import { dark, grey, legible } from "./theme";

export interface CategoryStyle {
  /** The name of the rows without a class. */
  otherwise: string;
  meaning?: string;
  /** Later classes lie on top. */
  stacked?: boolean;
  /** The names are written on the map and on the ground. */
  tagged?: boolean;
}

export interface Categories extends CategoryStyle {
  kind: "categories";
  categories: Category[];
  indexes: Int32Array;
}

export type Key =
  | Categories
  | { kind: "ramp"; ramp: Uint32Array; low: number; high: number; clipped: [boolean, boolean]; gaps: boolean }
  | { kind: "none" };

export interface Coloring {
  colors: Uint32Array;
  /** Rows are drawn from layer 0 up. Those without a value lie in layer 0. */
  layers: Uint8Array;
  key: Key;
  meaning: string;
  describe(row: number): string;
}

const RANGE_SAMPLE = 50_000;

export function byColors(colors: Uint32Array, meaning: string): Coloring {
  return { colors, layers: new Uint8Array(colors.length).fill(1), key: { kind: "none" }, meaning, describe: () => "" };
}

export function plain(rows: number, meaning = ""): Coloring {
  return byColors(new Uint32Array(rows).fill(fromHex(dark.value ? "#3d9bd6" : PLAIN)), meaning);
}

export function byCategory(indexes: Int32Array, given: Category[], style: CategoryStyle): Coloring {
  const { otherwise, stacked, meaning = "" } = style;
  const categories = given.map((category) => ({ ...category, color: legible(category.color) }));
  const palette = categories.map((category) => fromHex(category.color));
  const colors = new Uint32Array(indexes.length).fill(fromHex(grey()));
  const layers = new Uint8Array(indexes.length);
  for (let row = 0; row < indexes.length; row++) {
    if (indexes[row] < 0) continue;
    colors[row] = palette[indexes[row]];
    layers[row] = stacked ? Math.min(indexes[row] + 1, 255) : 1;
  }
  const describe = (row: number) =>
    indexes[row] < 0 ? otherwise : categories[indexes[row]].name.replace(/^\d+$/, "Class $&");
  return { colors, layers, key: { kind: "categories", categories, indexes, ...style }, meaning, describe };
}

export function rangeOf(values: ArrayLike<number | null>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    const value = values[i] ?? NaN;
    if (value < low && value > -Infinity) low = value;
    if (value > high && value < Infinity) high = value;
  }
  return low <= high ? [low, high] : [0, 1];
}

/** The range without its outer hundredths, so that a few extremes do not take the whole ramp. */
export function bulkOf(values: Float32Array): [number, number] | null {
  const step = Math.ceil(values.length / RANGE_SAMPLE);
  const sample: number[] = [];
  for (let row = 0; row < values.length; row += step) if (Number.isFinite(values[row])) sample.push(values[row]);
  const sorted = Float32Array.from(sample).sort();
  const tail = Math.floor(sorted.length / 100);
  const [low, high] = [sorted[tail], sorted[sorted.length - 1 - tail]];
  return high > low ? [low, high] : null;
}

export interface ValueStyle {
  title: string;
  ramp: Uint32Array;
  meaning?: string;
  /** The reader looks for the lowest values, so they lie on top and the ramp starts at the very least. */
  lowFirst?: boolean;
  /** The same for the highest. */
  highFirst?: boolean;
}

export function byValue(values: Float32Array, style: ValueStyle): Coloring {
  const { title, ramp, meaning = "", lowFirst = false, highFirst = false } = style;
  const [least, most] = rangeOf(values);
  const bulk = bulkOf(values) ?? [least, most];
  const [low, high] = [lowFirst ? least : bulk[0], highFirst ? Math.min(most, 3 * bulk[1] - 2 * bulk[0]) : bulk[1]];
  const perUnit = high > low ? 255 / (high - low) : 0;
  const colors = new Uint32Array(values.length).fill(fromHex(grey()));
  const layers = new Uint8Array(values.length);
  let gaps = false;
  for (let row = 0; row < values.length; row++) {
    const level = Math.max(0, Math.min(255, Math.round((values[row] - low) * perUnit)));
    if (Number.isNaN(level)) {
      gaps = true;
      continue;
    }
    colors[row] = ramp[level];
    layers[row] = lowFirst ? 64 - (level >> 2) : highFirst ? 1 + (level >> 2) : 1;
  }
  const key: Key = { kind: "ramp", ramp, low, high, clipped: [least < low, most > high], gaps };
  return { colors, layers, key, meaning, describe: (row) => `${title}: ${short(values[row])}` };
}
