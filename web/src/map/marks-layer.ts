// What is drawn over the points: control points, new points, the picked and the hovered row, and the lasso.

import { attempt, painter, serial } from "../base/activity";
import { Cell, watch, type Watched } from "../base/cell";
import { fill, svg, type Child } from "../base/dom";
import { short } from "../base/format";
import { polyline, type Spot } from "../base/gestures";
import { newPointColor, toCss } from "../color/ramps";
import { dark } from "../color/theme";
import { parse } from "../data/source";
import type { Landmark } from "../data/types";
import type { State } from "../state";
import { rings, ringSpots } from "../views/rings";
import type { ThumbnailLayer } from "./thumbnail-layer";
import type { Viewport } from "./viewport";

function circle([cx, cy]: Spot, r: number, attributes: Record<string, string | number>): Child {
  return Number.isFinite(cx + cy) && svg("circle", { cx, cy, r, ...attributes });
}

function controlMarks({ controls, coloring, tool, selection }: State, viewport: Viewport): Child {
  const active = tool.value === "controls";
  return (controls.value?.rows ?? []).map((row, i) =>
    circle(viewport.spotOf(controls.value?.positions[i] ?? []), active ? 7 : 5.5, {
      class: active ? "control active" : "control",
      fill: toCss(coloring.value.colors[row]),
      opacity: active || (selection.value?.has(row) ?? true) ? 1 : 0.25,
      "data-row": row,
    }),
  );
}

function probeMarks({ probe, answer }: State, viewport: Viewport): Child {
  if (!probe.value) return null;
  const { shape, outline } = probe.value;
  const spots = outline.map((position) => viewport.spotOf(position));
  const points = answer.value?.shape === shape ? answer.value.points : [];
  if (shape === "point") {
    const far = points.at(0)?.far ?? false;
    const [x, y] = spots[0];
    const beside = x < viewport.camera.value.size.width - 140 ? { x: x + 16 } : { x: x - 16, "text-anchor": "end" };
    return [
      circle(spots[0], 10, { class: far ? "probe far" : "probe" }),
      circle(spots[0], 4, { class: "new-point", fill: newPointColor(0, 1) }),
      far && svg("text", { class: "far", ...beside, y: y + 4 }, "Far from the data"),
    ];
  }
  return [
    svg(shape === "curve" ? "polyline" : "polygon", { class: "probe", points: polyline(spots) }),
    points.map(({ position, far }, i) => {
      const [[x, y], r] = [viewport.spotOf(position), points.length > 50 ? 4.5 : 7];
      const diamond = polyline([
        [x - r, y],
        [x, y - r],
        [x + r, y],
        [x, y + r],
      ]);
      return svg("polygon", {
        class: far ? "new-point far" : "new-point",
        fill: newPointColor(i, points.length),
        points: diamond,
      });
    }),
  ];
}

/** Lines from the picked row to its neighbours in the data. Long ones show a tear. */
function ties({ picked, details, tab }: State, viewport: Viewport): Child {
  if (tab.value !== "Point" || details.value?.row !== picked.value) return null;
  const from = viewport.spotOfRow(details.value.row);
  return details.value.neighbors
    .map(({ row }) => viewport.spotOfRow(row))
    .filter((to) => Number.isFinite(to[0] + from[0]))
    .map((to) => [svg("polyline", { class: "tie", points: polyline([from, to]) }), circle(to, 2, { class: "tie" })]);
}

/** The label stands at the left edge, since the points around the best are those that the user wants to see. */
function bestMark([x, y]: Spot, value: number): Child {
  const label = `Best ${short(value)}`;
  const [left, width] = [Math.min(44, x - 130), 7.5 * label.length + 10];
  return [
    svg("polyline", {
      class: "best",
      points: polyline([
        [left, y],
        [x - 9, y],
      ]),
    }),
    circle([x, y], 9, { class: "best" }),
    svg("rect", { class: "tag", x: left, y: y - 10, width, height: 20, rx: 4 }),
    svg("text", { class: "best-value", x: left + width / 2, y: y + 4, "text-anchor": "middle" }, label),
  ];
}

/** The row of a search with the least value. */
function bestOf(state: State): Watched<{ row: number; value: number } | null> {
  const best = new Cell<{ row: number; value: number } | null>(null);
  watch([state.map], () => {
    if (!state.run.search) return;
    attempt(async () => {
      const values = new Float32Array(await state.source.bytes("layers/value"));
      const row = values.reduce((least, value, i) => (value < values[least] ? i : least), 0);
      best.value = { row, value: values[row] };
    });
  });
  return best;
}

/** Where the materials of the library lie. They are looked for only once they would be shown. */
function landmarksOf({ run, source, map, coloring, named }: State): Watched<Landmark[]> {
  const shown = new Cell<Landmark[]>([]);
  let known: { map: unknown; landmarks: Landmark[] } | undefined;
  const update = serial(async () => {
    const [{ key }, now] = [coloring.value, map.value];
    const wanted = run.can.match && named.value && !(key.kind === "categories" && key.tagged);
    if (wanted && known?.map !== now)
      known = { map: now, landmarks: parse(await source.bytes("landmarks")) as Landmark[] };
    shown.value = wanted && known ? known.landmarks : [];
  });
  watch([map, coloring, named], update);
  return shown;
}

function landmark({ material, position }: Landmark, viewport: Viewport): Child {
  const [x, y] = viewport.spotOf(position);
  return [circle([x, y], 3, { class: "tie" }), svg("text", { x: x + 7, y: y + 4 }, material)];
}

export function marksLayer(
  state: State,
  viewport: Viewport,
  lasso: Watched<Spot[]>,
  thumbnails: ThumbnailLayer | null,
): SVGElement {
  const element = svg("svg", { class: "layer marks" });
  const group = (sources: Watched[], marks: () => Child) => {
    const part = element.appendChild(svg("g"));
    watch(
      [viewport.camera, viewport.cloud, ...sources],
      painter(() => fill(part, !state.moving.value?.ownUnits && marks())),
    );
  };
  const best = bestOf(state);
  group([state.controls, state.coloring, state.tool, state.selection], () => controlMarks(state, viewport));
  group([state.selection], () =>
    rings(
      ringSpots(state.selection.value, state.run.mapped, (row) => viewport.spotOfRow(row)),
      7,
    ),
  );
  const landmarks = landmarksOf(state);
  group([landmarks], () => landmarks.value.map((one) => landmark(one, viewport)));
  group([best], () => best.value && bestMark(viewport.spotOfRow(best.value.row), best.value.value));
  const ring = (row: number | null, kind: string): Child => {
    if (row === null) return null;
    const [x, y] = viewport.spotOfRow(row);
    const layout = thumbnails?.layout.value;
    if (!layout?.rows.includes(row)) return ["halo", kind].map((name) => circle([x, y], 7.5, { class: name }));
    const [width, height] = [layout.width + 4, layout.height + 4];
    return svg("rect", { class: kind, x: x - width / 2, y: y - height / 2, width, height, rx: 2 });
  };
  const pictured = thumbnails ? [thumbnails.layout] : [];
  group([state.picked, state.details, state.tab, ...pictured], () => [
    ties(state, viewport),
    ring(state.picked.value, "picked"),
  ]);
  group([state.probe, state.answer, dark], () => probeMarks(state, viewport));
  group([state.hovered], () => ring(state.hovered.value, "hovered"));
  group([lasso], () => lasso.value.length > 0 && svg("polygon", { class: "lasso", points: polyline(lasso.value) }));
  return element;
}
