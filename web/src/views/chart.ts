// Rows as curves against wavelength, or against the number of the band or column.

import { fill, h, svg, swatch, type Child } from "../base/dom";
import { sentence, short, ticks } from "../base/format";
import { listen, polyline, type Spot } from "../base/gestures";
import { rangeOf } from "../color/coloring";
import type { Run } from "../data/types";
import { columnName, columnNoun, usedColumns } from "../data/wording";

type Values = ArrayLike<number | null>;

export interface Series {
  /** Those without a name stay out of the key. */
  name: string;
  color: string;
  values: Values;
  deviation?: Values;
  dashed?: boolean;
  thin?: boolean;
}

const [WIDTH, HEIGHT] = [408, 184];
const PLOT = { left: 46, right: WIDTH - 6, top: 8, bottom: HEIGHT - 34 };

/** Unbroken runs of columns that have a value, so that dead bands show as gaps. */
function stretches(columns: number[], values: Values): number[][] {
  const runs: number[][] = [];
  for (const column of columns.filter((one) => Number.isFinite(values[one]))) {
    const last = runs.at(-1);
    if (last?.at(-1) === column - 1) last.push(column);
    else runs.push([column]);
  }
  return runs;
}

function edge({ values, deviation }: Series, column: number, side: number): number {
  return (values[column] ?? NaN) + side * (deviation?.[column] ?? 0);
}

export function chart(run: Run, series: Series[]): HTMLElement {
  const columns = usedColumns(run);
  const along = (column: number) => run.wavelengths.at(column) ?? column + 1;
  const [first, last] = rangeOf(columns.map(along));
  const [least, most] = rangeOf(
    series.flatMap((one) => columns.flatMap((column) => [edge(one, column, -1), edge(one, column, 1)])),
  );
  const margin = 0.04 * (most - least || Math.abs(most) || 1);
  const [low, high] = [least - margin, most + margin];
  const x = (value: number) => PLOT.left + ((value - first) / (last - first || 1)) * (PLOT.right - PLOT.left);
  const y = (value: number) => PLOT.bottom - ((value - low) / (high - low)) * (PLOT.bottom - PLOT.top);

  const draw = (one: Series): Child =>
    stretches(columns, one.values).map((stretch) => {
      // A lone band is drawn twice, so that the round ends of the line show it.
      const drawn = stretch.length > 1 ? stretch : [stretch[0], stretch[0]];
      const side = (sign: number) => drawn.map((column): Spot => [x(along(column)), y(edge(one, column, sign))]);
      const style = `curve${one.dashed ? " dashed" : ""}${one.thin ? " thin" : ""}`;
      return [
        one.deviation
          ? svg("polygon", { class: "spread", fill: one.color, points: polyline([...side(1), ...side(-1).reverse()]) })
          : null,
        svg("polyline", { class: style, stroke: one.color, points: polyline(side(0)) }),
      ];
    });
  const cursor = svg("line", { class: "cursor", y1: PLOT.top, y2: PLOT.bottom, visibility: "hidden" });
  const plot = svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}` },
    ticks(low, high, 4).map(({ value, label }) => [
      svg("line", { x1: PLOT.left, x2: PLOT.right, y1: y(value), y2: y(value) }),
      svg("text", { x: PLOT.left - 6, y: y(value) + 4, "text-anchor": "end" }, label),
    ]),
    ticks(first, last, Math.min(6, last - first)).map(({ value, label }) => [
      svg("line", { class: "axis", x1: x(value), x2: x(value), y1: PLOT.bottom, y2: PLOT.bottom + 4 }),
      svg(
        "text",
        { x: Math.min(x(value), WIDTH - 3.5 * label.length), y: PLOT.bottom + 16, "text-anchor": "middle" },
        label,
      ),
    ]),
    svg("line", { class: "axis", x1: PLOT.left, x2: PLOT.right, y1: PLOT.bottom, y2: PLOT.bottom }),
    svg(
      "text",
      { x: (PLOT.left + PLOT.right) / 2, y: HEIGHT - 3, "text-anchor": "middle" },
      run.wavelengths.length > 0 ? "Wavelength (nm)" : sentence(columnNoun(run)),
    ),
    [...series].reverse().map(draw),
    cursor,
  );

  const key = h("figcaption");
  const showKey = (column?: number) => {
    const reading = ({ values, deviation }: Series) =>
      column === undefined ? "" : short(values[column]) + (deviation ? ` ± ${short(deviation[column])}` : "");
    const named = series.filter((one) => one.name !== "");
    fill(
      key,
      named.map((one) =>
        h("span", { class: "chip" }, swatch(one.color), h("span", {}, one.name), h("b", {}, reading(one))),
      ),
    );
    place.textContent = column === undefined ? "" : columnName(run, column);
    cursor.setAttribute("visibility", column === undefined ? "hidden" : "visible");
    for (const end of ["x1", "x2"]) cursor.setAttribute(end, String(x(along(column ?? 0))));
  };
  const place = h("span", { class: "place" });
  const surface = h("div", { class: "plot" }, plot, place);
  listen(surface, {
    press: () => ({}),
    hover(at) {
      const gap = (column: number) => Math.abs(x(along(column)) - ((at?.[0] ?? 0) * WIDTH) / surface.clientWidth);
      showKey(at ? columns.reduce((best, column) => (gap(column) < gap(best) ? column : best)) : undefined);
    },
  });
  showKey();
  return h("figure", { class: "chart" }, surface, key);
}
