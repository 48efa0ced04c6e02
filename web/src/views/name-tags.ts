// The names of the classes, each written where its class lies thickest.

import { painter } from "../base/activity";
import { derive, watch, type Watched } from "../base/cell";
import { fill, h, swatch, type Size } from "../base/dom";
import type { Keys, Spot } from "../base/gestures";
import { rangeOf } from "../color/coloring";
import type { State } from "../state";

const SQUARES = 20;
const MOST_TAGS = 40;
const [TAG_HEIGHT, LETTER_WIDTH, MOST_WIDTH] = [20, 6.4, 150];

interface Anchor {
  index: number;
  row: number;
}

/** For each class, largest first, a row in the square where the class most outweighs the others. */
function anchorsOf(rows: Uint32Array, indexes: Int32Array, spotOf: (row: number) => Spot): Anchor[] {
  const spots = Array.from(rows, spotOf);
  const [[left, right], [top, bottom]] = [0, 1].map((axis) => rangeOf(spots.map((spot) => spot[axis])));
  const side = Math.max(right - left, bottom - top, 1e-30) / (SQUARES - 0.5);
  const totals = new Float32Array(SQUARES ** 2);
  const classes = new Map<number, { size: number; counts: Float32Array; rows: Uint32Array }>();
  spots.forEach(([x, y], i) => {
    const [index, square] = [indexes[rows[i]], Math.floor((y - top) / side) * SQUARES + Math.floor((x - left) / side)];
    if (index < 0 || !Number.isFinite(square)) return;
    const own = classes.get(index) ?? { size: 0, counts: totals.map(() => 0), rows: new Uint32Array(totals.length) };
    classes.set(index, own);
    own.size++;
    own.counts[square]++;
    own.rows[square] = rows[i];
    totals[square]++;
  });
  const largest = [...classes].sort((a, b) => b[1].size - a[1].size).slice(0, MOST_TAGS);
  return largest.map(([index, own]) => {
    const pure = own.counts.map((count, square) => count && (count * count) / totals[square]);
    const around = (square: number) =>
      [-1, 1, -SQUARES, SQUARES].reduce((sum, to) => sum + (pure[square + to] || 0), 0);
    const scores = pure.map((score, square) => score && 2 * score + around(square));
    return { index, row: own.rows[scores.indexOf(Math.max(...scores))] };
  });
}

export class NameTags {
  readonly element = h("div", { class: "layer tags" });
  private shown: { index: number; left: number; top: number; width: number }[] = [];

  /** The tags are placed afresh when `layout` changes, and only follow when `view` does.
   * They stand `lift` pixels above their places. */
  constructor(
    private readonly state: State,
    layout: Watched,
    view: Watched<{ size: Size }>,
    spotOf: (row: number) => Spot,
    lift = 0,
  ) {
    const { coloring, sample, moving, named } = state;
    const anchors = derive([coloring, sample, layout], () => {
      const { key } = coloring.value;
      return key.kind === "categories" && key.tagged ? anchorsOf(sample.value, key.indexes, spotOf) : [];
    });
    const paint = painter(() => {
      const [{ key }, { size }] = [coloring.value, view.value];
      this.shown = [];
      fill(this.element);
      if (key.kind !== "categories" || moving.value || !named.value || size.width <= 1) return;
      for (const { index, row } of anchors.value) {
        const [[x, y], { name, tag = name, color }] = [spotOf(row), key.categories[index]];
        const width = Math.min(MOST_WIDTH, LETTER_WIDTH * tag.length + 24);
        const [left, top] = [Math.max(0, Math.min(size.width - width, x - width / 2)), y - TAG_HEIGHT / 2 - lift];
        const clashes = this.shown.some(
          (one) => left < one.left + one.width && one.left < left + width && Math.abs(one.top - top) < TAG_HEIGHT,
        );
        if (clashes || !(x >= 0 && x <= size.width && top >= 0 && top + TAG_HEIGHT <= size.height)) continue;
        this.shown.push({ index, left, top, width });
        const element = h("span", { class: "chip" }, swatch(color), h("span", {}, tag));
        element.style.translate = `calc(${left + width / 2}px - 50%) ${top}px`;
        this.element.append(element);
      }
    });
    watch([anchors, view, moving, named], paint);
  }

  /** Selects the class whose tag lies at the spot, and returns whether there is one. */
  click([x, y]: Spot, keys: Keys): boolean {
    const { key } = this.state.coloring.value;
    const hit = this.shown.find(
      ({ left, top, width }) => x >= left && x < left + width && y >= top && y < top + TAG_HEIGHT,
    );
    if (!hit || key.kind !== "categories") return false;
    this.state.selectClass(key, hit.index, keys);
    return true;
  }
}
