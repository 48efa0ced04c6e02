// Puts the map together: its layers and tools.

import type { ControlEditor } from "../actions/controls";
import { Cell, watch } from "../base/cell";
import { h, iconButton, iconSwitch, sizeOf } from "../base/dom";
import { counted, whole } from "../base/format";
import { listen, type Spot } from "../base/gestures";
import { ownRows, rowNoun } from "../data/wording";
import type { State } from "../state";
import { NameTags } from "../views/name-tags";
import { gridLayer } from "./grid-layer";
import { marksLayer } from "./marks-layer";
import { pointsLayer } from "./points-layer";
import { ThumbnailLayer } from "./thumbnail-layer";
import { hintFor, toolbar } from "./toolbar";
import { Tools } from "./tools";
import { tooltip } from "./tooltip";
import { Viewport } from "./viewport";

const REACH = 8;
/** A small group would be hidden under its own name. */
const TAG_LIFT = 15;

/** Says how many points are drawn, and why if that is not all. */
function tally(state: State, viewport: Viewport, thumbnails: ThumbnailLayer | null): HTMLElement {
  const element = h("span", { class: "tally" });
  watch([viewport.cloud, viewport.camera, ...(thumbnails ? [thumbnails.layout] : [])], () => {
    const { run } = state;
    const drawn = viewport.cloud.value.count;
    const all = counted(run.mapped, rowNoun(run));
    const layout = thumbnails?.layout.value;
    const parts = [drawn < run.mapped ? `${whole(drawn)} of ${all} while the map moves` : all];
    const leftOut = ownRows(run) - run.mapped;
    if (leftOut > 0 && run.trail[0].current) parts.push(`${whole(leftOut)} left out`);
    const outside = viewport.isFramed && !state.moving.value ? viewport.outside : 0;
    if (outside > 0) parts.push(`${whole(outside)} beyond the edge`);
    if (layout?.rows.length) parts.push(`${whole(layout.rows.length)} pictured`);
    element.textContent = parts.join(" · ");
  });
  return element;
}

export function mapView(state: State, editor: ControlEditor): HTMLElement {
  const surface = h("div", { class: "layer surface", role: "img", "aria-label": "Map" });
  const viewport = new Viewport(state, sizeOf(surface));
  const points = pointsLayer(state, viewport);
  const thumbnails = state.atlas && new ThumbnailLayer(state, viewport, state.atlas);
  const lasso = new Cell<Spot[]>([]);
  const rowAt = (spot: Spot) => thumbnails?.rowAt(spot) ?? viewport.nearest(spot, REACH);
  const tags = new NameTags(state, viewport.cloud, viewport.camera, (row) => viewport.spotOfRow(row), TAG_LIFT);
  const tools = new Tools(state, viewport, editor, lasso, rowAt, tags);
  surface.append(
    gridLayer(state, viewport),
    points,
    thumbnails?.element ?? "",
    tags.element,
    marksLayer(state, viewport, lasso, thumbnails),
  );
  listen(surface, {
    press: (at, event) => tools.press(at, event),
    hover: (at) => (state.hovered.value = at && !state.moving.value ? rowAt(at) : null),
    zoom: (at, factor) => viewport.zoomBy(factor, at),
  });

  const hint = h("span", { class: "hint" });
  watch([state.tool, state.map, state.hovered, viewport.solid], () => {
    hint.textContent = hintFor(state, state.tool.value, viewport.isSolid);
    surface.dataset.tool = state.tool.value;
    surface.classList.toggle("over-point", state.hovered.value !== null);
  });
  if (thumbnails) watch([viewport.thumbnails], () => points.classList.toggle("behind", viewport.thumbnails.value));
  // The projection is written out, so that a script can aim the mouse at a point.
  watch([viewport.camera], () => {
    const { center, scale, right, up } = viewport.camera.value;
    surface.dataset.view = JSON.stringify({ center, scale, right, up });
  });

  const zoom = h(
    "div",
    { class: "zoom" },
    iconSwitch("tag", "Show the names of classes", state.named),
    iconButton("plus", "Zoom in", () => viewport.zoomBy(1.6)),
    iconButton("minus", "Zoom out", () => viewport.zoomBy(1 / 1.6)),
    iconButton("fit", "Show the whole map", () => viewport.showAll()),
  );
  const status = h("div", { class: "status" }, hint, tally(state, viewport, thumbnails));
  const stage = h("div", { class: "stage" }, surface, status, zoom, tooltip(state, viewport));
  return h("section", { class: "map" }, toolbar(state, viewport), stage);
}
