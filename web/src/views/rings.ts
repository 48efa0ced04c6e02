// Rings around the rows of a small selection, which would otherwise be lost among the rest.

import { svg, type Child } from "../base/dom";
import type { Spot } from "../base/gestures";
import type { Rows } from "../data/rows";

/** More rings than this hide what they should show. */
const MOST_RINGS = 150;
const SPACING = 7;

/** The places of `rows`, one for those that lie together. Null unless they are few, and a small part of the `total`. */
export function ringSpots(rows: Rows | null, total: number, spotOf: (row: number) => Spot): Spot[] | null {
  if (!rows || rows.count > Math.max(3, total / 50)) return null;
  const spots = new Map<number, Spot>();
  for (const row of rows.list()) {
    const spot = spotOf(row);
    const square = Math.floor(spot[0] / SPACING) * 2 ** 24 + Math.floor(spot[1] / SPACING);
    if (Number.isFinite(square) && !spots.has(square)) spots.set(square, spot);
    if (spots.size > MOST_RINGS) return null;
  }
  return [...spots.values()];
}

export function rings(spots: Spot[] | null, r = 6): Child {
  return ["halo", "ring"].map((kind) => (spots ?? []).map(([cx, cy]) => svg("circle", { class: kind, cx, cy, r })));
}
