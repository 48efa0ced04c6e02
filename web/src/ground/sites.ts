// Where the rows of a table were sampled: on a map of the ground, or down the holes of a strip log.

import { Cell } from "../base/cell";
import { blank, h } from "../base/dom";
import { short, ticks } from "../base/format";
import { rangeOf } from "../color/coloring";
import { fromHex, mix, toCss } from "../color/ramps";
import type { Sites } from "../data/types";
import type { State } from "../state";
import type { Frame, Ground } from "./ground";

const MARGIN = 52;
const REACH = 8;
/** The share of the backdrop in the colour of a row that is not selected, in 256ths. */
const FADED = 195;
/** Beyond this many, rows are painted as squares, which is quicker. */
const MOST_DISCS = 20_000;

/** Visits the rows from the lowest up, with their colour set. */
function eachRow(state: State, context: CanvasRenderingContext2D, dims: boolean, draw: (row: number) => void): void {
  const [{ colors, layers }, selection] = [state.coloring.value, state.selection.value];
  const rows = state.mapped.value.list();
  const level = (row: number) => Math.min(1, layers[row]) + (dims && selection?.has(row) ? 2 : 0);
  const backdrop = fromHex(getComputedStyle(context.canvas).getPropertyValue("--wash"));
  for (let pass = 0, last = -1; pass < 4; pass++, last = -1) {
    for (const row of rows) {
      if (level(row) !== pass) continue;
      // Faded rows are opaque, since many clear ones on one spot would add up to the full colour.
      if (colors[row] !== last)
        context.fillStyle = toCss(mix((last = colors[row]), backdrop, dims && pass < 2 ? FADED : 0));
      draw(row);
    }
  }
}

function startAxes(canvas: HTMLCanvasElement, frame: Frame): CanvasRenderingContext2D {
  const context = blank(canvas, frame.size);
  const style = getComputedStyle(canvas);
  context.font = `11px ${style.fontFamily}`;
  context.fillStyle = style.getPropertyValue("--muted");
  context.strokeStyle = style.getPropertyValue("--rule");
  return context;
}

/** Lines of equal value. `unit` is the ground's units for one of the user's. */
function gridLines(context: CanvasRenderingContext2D, frame: Frame, axis: 0 | 1, unit: number): void {
  const { width, height } = frame.size;
  const [low, high] = rangeOf([frame.placeOf([0, 0])[axis] / unit, frame.placeOf([width, height])[axis] / unit]);
  for (const { value } of ticks(low, high, axis === 0 ? width / 110 : height / 80)) {
    const at = Math.round(frame.spotOf(value * unit, value * unit)[axis]) + 0.5;
    if (axis === 0) context.strokeRect(at, -1, 0, height + 2);
    else context.strokeRect(-1, at, width + 2, 0);
    if (axis === 0 && at > MARGIN) context.fillText(String(value), at + 4, height - 6);
    if (axis === 1 && at > 44 && at < height - 20) context.fillText(String(value), 6, at - 4);
  }
}

/** `places` has x and y for each row. */
export function sampleGround(state: State, sites: Sites, places: Float64Array): Ground {
  const [xs, ys] = [0, 1].map((axis) => new Float64Array(state.run.rows).map((_, row) => places[2 * row + axis]));
  const [[west, east], [south, north]] = [rangeOf(xs), rangeOf(ys)];
  // A degree of longitude is shorter than one of latitude.
  const unit = sites.in_degrees ? Math.max(0.05, Math.cos(((south + north) / 2) * (Math.PI / 180))) : 1;
  const least = Math.max((east - west) * unit, north - south) / 1000 || 1;
  const [x, y] = [(row: number) => xs[row] * unit, (row: number) => -ys[row]];
  const digits = Math.max(0, Math.min(8, Math.ceil(-Math.log10(least))));
  return {
    label: "Ground map",
    extent: new Cell({
      left: west * unit,
      top: -north,
      width: (east - west) * unit + least,
      height: north - south + least,
    }),
    margin: MARGIN,
    isLog: false,
    mostScale: 5000 / least,
    controls: h("span", { class: "muted" }, `${sites.x_name} and ${sites.y_name}`),
    sources: [],
    x,
    y,
    rowAt(frame, spot) {
      const [across, down] = frame.placeOf(spot);
      let [best, gap] = [-1, (REACH / frame.scale[0]) ** 2];
      for (const row of state.mapped.value.list()) {
        const square = (x(row) - across) ** 2 + (y(row) - down) ** 2;
        if (square < gap) [best, gap] = [row, square];
      }
      return best < 0 ? null : best;
    },
    describe: ([across, down]) => `${(across / unit).toFixed(digits)}, ${(-down).toFixed(digits)}`,
    paint(canvas, frame, dims) {
      const context = startAxes(canvas, frame);
      gridLines(context, frame, 0, unit);
      gridLines(context, frame, 1, -1);
      const { count } = state.mapped.value;
      const radius = Math.max(1, Math.min(4.5, 13 * count ** -0.2));
      eachRow(state, context, dims, (row) => {
        const [left, top] = frame.spotOf(x(row), y(row));
        if (count > MOST_DISCS) {
          context.fillRect(left - radius, top - radius, 2 * radius, 2 * radius);
          return;
        }
        context.beginPath();
        context.arc(left, top, radius, 0, 2 * Math.PI);
        context.fill();
      });
    },
  };
}

/** The usual step between a depth and the next, which is the thickness of a sample that has no bottom. */
function usualStep(tops: Float64Array): number {
  const steps = tops.map((top, row) => Math.abs(top - tops[row - 1])).filter((step) => step > 0);
  return steps.sort().at(steps.length >> 1) ?? 1;
}

/** `depths` has the hole, the top and the bottom of each row. */
export function stripLog(state: State, sites: Sites, depths: Float64Array): Ground {
  const part = (at: number) => new Float64Array(state.run.rows).map((_, row) => depths[3 * row + at]);
  const [holes, tops] = [part(0), part(1)];
  const step = usualStep(tops);
  const bottoms = part(2).map((bottom, row) => (bottom > tops[row] ? bottom : tops[row] + step));
  const [top, bottom] = [rangeOf(tops)[0], rangeOf(bottoms)[1]];
  const count = Math.max(1, sites.holes.length);
  // Few holes keep to the middle, so that none is drawn as wide as the pane.
  const width = Math.max(count, 2.5);
  return {
    label: "Strip log",
    extent: new Cell({ left: (count - width) / 2, top, width, height: bottom - top || 1 }),
    margin: MARGIN,
    isLog: true,
    mostScale: 40 / step,
    controls: h("span", { class: "muted" }, sites.depth_name),
    sources: [],
    x: (row) => holes[row] + 0.5,
    y: (row) => (tops[row] + bottoms[row]) / 2,
    rowAt(frame, spot) {
      const [across, depth] = frame.placeOf(spot);
      let [best, least] = [-1, 3 / frame.scale[1]];
      for (const row of state.mapped.value.list()) {
        const gap = Math.max(tops[row] - depth, depth - bottoms[row]);
        if (holes[row] === Math.floor(across) && gap < least) [best, least] = [row, gap];
      }
      return best < 0 ? null : best;
    },
    describe: ([across, depth]) =>
      [across >= 0 && sites.holes.at(Math.floor(across)), `depth ${short(depth)}`].filter(Boolean).join(", "),
    paint(canvas, frame, dims) {
      const context = startAxes(canvas, frame);
      gridLines(context, frame, 1, 1);
      const ink = context.fillStyle;
      eachRow(state, context, dims, (row) => {
        const [left, upper] = frame.spotOf(holes[row] + 0.1, tops[row]);
        const thickness = Math.ceil((bottoms[row] - tops[row]) * frame.scale[1]);
        context.fillRect(left, Math.round(upper), 0.8 * frame.scale[0], thickness);
      });
      context.fillStyle = ink;
      if (sites.holes.length > 0) context.clearRect(0, frame.size.height - 22, frame.size.width, 22);
      let free = 0;
      sites.holes.forEach((name, hole) => {
        const length = context.measureText(name).width;
        const left = frame.spotOf(hole + 0.5, 0)[0] - length / 2;
        if (left < free) return;
        context.fillText(name, left, frame.size.height - 7);
        free = left + length + 8;
      });
    },
  };
}
