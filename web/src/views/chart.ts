// Rows as curves against wavelength, or against the number of the band or column.

import { button, fill, h, svg, swatch, type Child } from "../base/dom";
import { sentence, short, ticks } from "../base/format";
import { listen, polyline, type Spot } from "../base/gestures";
import { rangeOf } from "../color/coloring";
import { columnName, columnNoun, hasSpectra, usedColumns } from "../data/wording";
import type { State } from "../state";
import { continuumOf, stretcher, type Values } from "./curves";

export interface Series {
  /** Those without a name stay out of the key. */
  name: string;
  color: string;
  values: Values;
  deviation?: Values;
  dashed?: boolean;
  thin?: boolean;
}

const [WIDTH, HEIGHT] = [360, 168];
const PLOT = { left: 46, right: WIDTH - 6, top: 8, bottom: HEIGHT - 34 };

function withoutContinuum(one: Series, columns: number[], along: (column: number) => number): Series {
  const continuum = continuumOf(one.values, columns, along);
  const divided = (values: Values) => continuum.map((height, column) => (values[column] ?? NaN) / height);
  return { ...one, values: divided(one.values), deviation: one.deviation && divided(one.deviation) };
}

function edge({ values, deviation }: Series, column: number, side: number): number {
  return (values[column] ?? NaN) + side * (deviation?.[column] ?? 0);
}

/** Whoever shows one draws it again when `continuum` changes. */
export function chart({ run, continuum }: State, given: Series[]): HTMLElement {
  const columns = usedColumns(run);
  const along = (column: number) => run.wavelengths.at(column) ?? column + 1;
  const series = continuum.value && hasSpectra(run) ? given.map((one) => withoutContinuum(one, columns, along)) : given;
  const stretches = stretcher(run, columns);
  const [first, last] = rangeOf(columns.map(along));
  const [least, most] = rangeOf(
    series.flatMap((one) => columns.flatMap((column) => [edge(one, column, -1), edge(one, column, 1)])),
  );
  const margin = 0.04 * (most - least || Math.abs(most) || 1);
  const [low, high] = [least - margin, most + margin];
  const x = (value: number) => PLOT.left + ((value - first) / (last - first || 1)) * (PLOT.right - PLOT.left);
  const y = (value: number) => PLOT.bottom - ((value - low) / (high - low)) * (PLOT.bottom - PLOT.top);

  const draw = (one: Series): Child =>
    stretches(one.values).map((stretch) => {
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
  const surface = h("div", { class: "plot", role: "img", "aria-label": "Chart" }, plot, place);
  const switcher = button("Remove continuum", () => (continuum.value = !continuum.value), {
    class: "chip switch",
    "aria-pressed": String(continuum.value),
    title: "Divide each spectrum by its upper hull, which shows its absorptions",
  });
  listen(surface, {
    press: () => ({}),
    hover(at) {
      const gap = (column: number) => Math.abs(x(along(column)) - ((at?.[0] ?? 0) * WIDTH) / surface.clientWidth);
      showKey(at ? columns.reduce((best, column) => (gap(column) < gap(best) ? column : best)) : undefined);
    },
  });
  showKey();
  return h("figure", { class: "chart" }, surface, hasSpectra(run) && switcher, key);
}
