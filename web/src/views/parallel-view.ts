// Parallel coordinates: an axis for each column and a line for each row. Dragging along axes selects.

import { painter, serial } from "../base/activity";
import { Cell, derive, watch } from "../base/cell";
import { blank, button, fill, h, sizeOf, svg, type Child } from "../base/dom";
import { counted, short, whole } from "../base/format";
import { listen, polyline, type Gesture, type Spot } from "../base/gestures";
import { rangeOf } from "../color/coloring";
import { INK, newPointColor, toCss } from "../color/ramps";
import { dark } from "../color/theme";
import type { Rows } from "../data/rows";
import { rowNoun, usedColumns } from "../data/wording";
import { thinned } from "../map/draw-order";
import type { State } from "../state";
import { pager } from "./pager";

const LEAST_SPACING = 40;
const MOST_LINES = 600;
const MARGIN = { side: 44, top: 36, bottom: 22 };
const LETTER_WIDTH = 8.5;

interface Axis {
  column: number;
  values: Float32Array;
  low: number;
  high: number;
  logarithmic: boolean;
}

interface Brush {
  axis: Axis;
  low: number;
  high: number;
}

/** A unit is the first to go. A number at the end is kept, since it is often all that tells two names apart. */
function abridged(name: string, room: number): string {
  if (name.length <= room) return name;
  const withoutUnit = /^(.+?)[_ ]+(\(.*\)|\[.*\]|pp[mbt]|pct|wt%?|%)$/i.exec(name)?.[1];
  if (withoutUnit) return abridged(withoutUnit, room);
  const number = /\d*$/.exec(name)?.[0].slice(1 - room) ?? "";
  return `${name.slice(0, room - 1 - number.length)}…${number}`;
}

/** Whether nine values in ten would crowd into the lowest tenth of an even axis, as a trace element's do. */
function suitsLogarithms(values: Float32Array, sample: Uint32Array, low: number, high: number): boolean {
  const known = Array.from(sample, (row) => values[row]).filter(Number.isFinite);
  return low > 0 && known.filter((value) => value < low + (high - low) / 10).length > 0.9 * known.length;
}

/** From 0 at the low end of the axis to 1 at the high one. */
function shareOf({ low, high, logarithmic }: Axis, value: number): number {
  return logarithmic ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

function valueAtShare({ low, high, logarithmic }: Axis, share: number): number {
  if (share <= 0 || share >= 1) return share <= 0 ? low : high;
  return logarithmic ? low * (high / low) ** share : low + share * (high - low);
}

export class ParallelView {
  readonly element: HTMLElement;
  /** The lines of all rows, which fade while there is a selection, and those of the selected rows. */
  private readonly canvases = [h("canvas", { class: "layer" }), h("canvas", { class: "layer" })];
  private readonly marks = svg("svg", { class: "layer parallel-marks" });
  private readonly surface = h(
    "div",
    { class: "surface", role: "img", "aria-label": "Parallel coordinates" },
    this.canvases,
    this.marks,
  );
  private readonly size = sizeOf(this.surface);
  private readonly perPage = derive([this.size], () =>
    Math.max(2, 1 + Math.floor((this.size.value.width - 2 * MARGIN.side) / LEAST_SPACING)),
  );
  private readonly open = new Cell(true);
  private readonly first = new Cell(0);
  private readonly axes = new Cell<Axis[]>([]);
  private readonly brushes = new Cell<Brush[]>([]);
  /** The selection that the brushes made. They are dropped when another takes its place. */
  private brushed: Rows | null = null;
  private readonly drawn;

  constructor(private readonly state: State) {
    const { map, mapped, selection, coloring, hovered, picked, answer } = state;
    const all = derive([mapped], () => thinned(mapped.value.list(), MOST_LINES));
    const selected = derive([selection], () => selection.value && thinned(selection.value.list(), MOST_LINES));
    this.drawn = derive([all, selected], () => selected.value ?? all.value);
    const heading = h("div", { class: "bar" });
    this.element = h("section", { class: "parallel" }, heading, this.surface);

    const wanted = derive([map, this.first, this.perPage], () =>
      usedColumns(state.run).slice(this.first.value, this.first.value + this.perPage.value),
    );
    let loaded: number[] = [];
    watch(
      [wanted],
      serial(async () => {
        if (wanted.value !== loaded && this.size.value.width > 1) await this.load((loaded = wanted.value));
      }),
    );
    watch([selection], () => {
      this.canvases[0].classList.toggle("faded", selection.value !== null);
      if (selection.value !== this.brushed) this.brushes.value = [];
    });
    watch([this.drawn, wanted, this.open, this.axes], () => {
      const open = this.open.value;
      this.surface.hidden = !open;
      const [shown, total] = [this.drawn.value.length, (selection.value ?? mapped.value).count];
      const logs = this.axes.value.some((axis) => axis.logarithmic) ? " Dashed axes are logarithmic." : "";
      const thinning =
        shown < total ? ` Lines are drawn for ${whole(shown)} of ${counted(total, rowNoun(state.run))}.` : "";
      fill(
        heading,
        h(
          "span",
          { class: "muted" },
          open ? `Drag along an axis to select a range; click it to let go.${logs}${thinning}` : "Parallel coordinates",
        ),
        open &&
          pager(
            this.first.value,
            this.perPage.value,
            usedColumns(state.run).length,
            (first) => (this.first.value = first),
          ),
        button(open ? "Hide" : "Show", () => (this.open.value = !open), { class: "quiet" }),
      );
    });
    [all, selected].forEach((rows, i) => {
      watch(
        [this.axes, this.size, rows, coloring],
        painter(() => this.paintLines(this.canvases[i], rows.value ?? new Uint32Array())),
      );
    });
    watch(
      [this.axes, this.size, this.brushes, hovered, picked, answer, dark],
      painter(() => this.paintMarks()),
    );
    listen(this.surface, { press: (at) => this.brush(at), hover: (at) => (hovered.value = at && this.rowAt(at)) });
  }

  private async load(columns: number[]): Promise<void> {
    const load = async (column: number) => {
      const values = await this.state.source.column(column);
      const bounds = this.state.run.search?.bounds[column];
      const [low, high] = bounds ?? rangeOf(values);
      if (low >= high) return { column, values, low: low - 1, high: high + 1, logarithmic: false };
      return {
        column,
        values,
        low,
        high,
        logarithmic: !bounds && suitsLogarithms(values, this.state.sample.value, low, high),
      };
    };
    this.axes.value = await Promise.all(columns.map(load));
  }

  private get spacing(): number {
    return (this.size.value.width - 2 * MARGIN.side) / Math.max(1, this.axes.value.length - 1);
  }

  private get length(): number {
    return this.size.value.height - MARGIN.top - MARGIN.bottom;
  }

  private x(place: number): number {
    return MARGIN.side + place * this.spacing;
  }

  private y(axis: Axis, value: number): number {
    return MARGIN.top + (1 - shareOf(axis, value)) * this.length;
  }

  private line(valueOn: (axis: Axis) => number): Spot[] {
    return this.axes.value
      .map((axis, place): Spot => [this.x(place), this.y(axis, valueOn(axis))])
      .filter(([, y]) => Number.isFinite(y));
  }

  private paintLines(canvas: HTMLCanvasElement, rows: Uint32Array): void {
    const context = blank(canvas, this.size.value);
    const { colors, layers } = this.state.coloring.value;
    context.globalAlpha = Math.min(0.85, 6 / Math.sqrt(rows.length));
    for (const row of rows.slice().sort((a, b) => layers[a] - layers[b])) {
      context.strokeStyle = toCss(colors[row]);
      context.beginPath();
      for (const spot of this.line((axis) => axis.values[row])) context.lineTo(...spot);
      context.stroke();
    }
  }

  private axisMarks(axis: Axis, place: number): Child {
    const x = this.x(place);
    const name = this.state.run.column_names[axis.column];
    const room = Math.max(
      3,
      Math.floor(
        Math.min(this.spacing, place % (this.axes.value.length - 1) ? Infinity : 2 * MARGIN.side) / LETTER_WIDTH,
      ),
    );
    const figure = (value: number) => short(this.spacing < 60 ? Number(value.toPrecision(3)) : value);
    const brush = this.brushes.value.find((one) => one.axis.column === axis.column);
    const [top, bottom] = brush ? [this.y(axis, brush.high), this.y(axis, brush.low)] : [0, 0];
    return svg(
      "g",
      { class: "parallel-axis" },
      svg("line", {
        class: axis.logarithmic ? "logarithmic" : "",
        x1: x,
        x2: x,
        y1: MARGIN.top,
        y2: MARGIN.top + this.length,
      }),
      svg("text", { class: "name", x, y: 14 }, abridged(name, room), svg("title", {}, name)),
      svg("text", { x, y: MARGIN.top - 6 }, figure(brush?.high ?? axis.high)),
      svg("text", { x, y: MARGIN.top + this.length + 15 }, figure(brush?.low ?? axis.low)),
      brush ? svg("rect", { class: "brush", x: x - 7, y: top, width: 14, height: bottom - top }) : null,
    );
  }

  private paintMarks(): void {
    const { hovered, picked, answer } = this.state;
    const curve = (stroke: string, kind: string, valueOn: (axis: Axis) => number) =>
      svg("polyline", { class: kind, stroke, points: polyline(this.line(valueOn)) });
    const points = answer.value?.points ?? [];
    fill(
      this.marks,
      points.map((point, i) =>
        curve(
          newPointColor(i, points.length),
          points.length > 1 ? "new thin" : "new",
          (axis) => point.values[axis.column],
        ),
      ),
      [picked.value, hovered.value].map((row) => row !== null && curve(INK, "one", (axis) => axis.values[row])),
      this.axes.value.map((axis, place) => this.axisMarks(axis, place)),
    );
  }

  private rowAt([x, y]: Spot): number | null {
    const along = (x - MARGIN.side) / this.spacing;
    if (!(along >= 0 && along < this.axes.value.length - 1)) return null;
    const [left, right] = this.axes.value.slice(Math.floor(along));
    let [best, least] = [-1, 4];
    for (const row of this.drawn.value) {
      const gap = Math.abs(
        this.y(left, left.values[row]) * (1 - (along % 1)) + this.y(right, right.values[row]) * (along % 1) - y,
      );
      if (gap < least) [best, least] = [row, gap];
    }
    return best < 0 ? null : best;
  }

  private brush(start: Spot): Gesture {
    const place = Math.max(
      0,
      Math.min(this.axes.value.length - 1, Math.round((start[0] - MARGIN.side) / this.spacing)),
    );
    const axis = this.axes.value.at(place);
    if (!axis) return {};
    const others = this.brushes.value.filter((brush) => brush.axis.column !== axis.column);
    const valueAt = (y: number) => valueAtShare(axis, 1 - (y - MARGIN.top) / this.length);
    const apply = (brushes: Brush[]) => {
      this.brushes.value = brushes;
      this.state.select(
        (row) =>
          brushes.length > 0 &&
          brushes.every(({ axis, low, high }) => axis.values[row] >= low && axis.values[row] <= high),
      );
      this.brushed = this.state.selection.value;
    };
    return {
      drag: (to) =>
        apply([...others, { axis, low: valueAt(Math.max(start[1], to[1])), high: valueAt(Math.min(start[1], to[1])) }]),
      click: () => {
        const row = this.rowAt(start);
        if (others.length < this.brushes.value.length) apply(others);
        else if (row !== null) this.state.pick(row);
      },
    };
  }
}
